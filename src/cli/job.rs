//! Runs the compiler on a bundle and delivers what it gives.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::path::{Path, PathBuf};

use byte2js::{Diagnostic, Input, Output, SourceMap};

use super::args::CommonArgs;
use super::bundle::{Bundle, Role};
use super::settings::Format;
use super::{file_script, loading, output, sources, terminal};
use crate::system;

/// Where the output goes without `-o`: beside `input`, with the format's extension.
pub fn default_destination(input: &Path, format: Option<Format>) -> PathBuf {
    if input == Path::new("-") {
        return input.to_owned();
    }
    input.with_extension(match format {
        Some(Format::Esm) => "mjs",
        Some(Format::Cjs) => "cjs",
        _ => "js",
    })
}

pub fn compile_to(destination: &Path, bundle: Bundle, args: &CommonArgs) -> Result<(), Diagnostic> {
    if args.dts && is_stream(destination) {
        return Err(
            Diagnostic::error("--dts writes beside the output, which is not a file").with_hint("name a file with -o")
        );
    }
    let (compiled, file_script) = compile_with_files_apart(destination, &bundle, args)?;
    let (map_path, declarations_path) = (map_path(destination), declarations_path(destination));
    let report = compiled.analysis.as_ref().map(|analysis| &analysis.html);
    // The output comes last, so that a watcher of it finds the others ready.
    let files = [
        Some(&*map_path).zip(compiled.source_map.as_ref()),
        Some(&*declarations_path).zip(compiled.declarations.as_ref()),
        args.analyze.as_deref().zip(report),
        args.file_script.as_deref().zip(file_script.as_ref()),
        Some((destination, &compiled.code)),
    ];
    let files = files.into_iter().flatten();
    let files: Vec<_> = files.map(|(path, text)| (path, text.as_bytes())).collect();
    if let Some(report) = &args.analyze {
        let is_report = |path: &Path| system::absolute(path) == system::absolute(report);
        if files.iter().filter(|(path, _)| is_report(path)).count() > 1 {
            return Err(Diagnostic::error("the report would replace another output")
                .with_hint("give --analyze a name of its own, such as report.html")
                .in_file(report.to_string_lossy()));
        }
    }
    output::write_all(&files, &bundle.paths)?;
    if let Some(analysis) = &compiled.analysis {
        terminal::write(&analysis.summary);
    }
    Ok(())
}

/// Compiles for `destination` without writing it, and prints warnings and what else was asked for.
pub fn compile(destination: &Path, bundle: &Bundle, args: &CommonArgs) -> Result<Output, Diagnostic> {
    Ok(compile_with_files_apart(destination, bundle, args)?.0)
}

/// Also gives the script that holds the embedded files, if they were asked for apart.
fn compile_with_files_apart(
    destination: &Path,
    bundle: &Bundle,
    args: &CommonArgs,
) -> Result<(Output, Option<String>), Diagnostic> {
    let mut inputs = Vec::new();
    let mut embedded = BTreeMap::new();
    for entry in &bundle.entries {
        let (name, contents) = (&entry.name, &entry.contents);
        match entry.role {
            Role::Bytecode => inputs.push(
                Input::bytecode(name, contents)
                    .archived(entry.archived)
                    .link_all(entry.link_all || bundle.settings.toplevel),
            ),
            Role::Stubs => inputs.push(Input::stubs(name, contents)),
            Role::Interface => {}
            Role::Embedded => _ = embedded.insert(name.clone(), contents.clone()),
        }
    }

    let mut options = bundle.settings.to_options();
    options.files = embedded.into_iter().collect();
    options.pretty = args.pretty;
    options.dump_ir = args.dump_ir.clone();
    options.source_map = source_map(destination, args);
    // Without a map, the engine's stack could name no line.
    options.backtraces |= options.record_backtraces && options.source_map == SourceMap::Off;
    options.backtraces_if_used = args.backtraces_if_used;
    options.dts = args.dts;
    options.analyze = args.analyze.is_some();
    let mut folder = Path::new(".");
    if !output::is_standard_output(destination) {
        options.output_name = Some(file_name(destination));
        folder = destination.parent().unwrap_or(folder);
    }
    if options.source_map != SourceMap::Off {
        options.omit_source_texts = bundle.settings.source_map_no_source;
        let main = bundle.bytecode().last().map_or("", |entry| &entry.name);
        let finder = sources::finder(Path::new(main), folder, &args.include);
        options.source_finder = Some(finder);
    }

    let warnings = loading::prepare(bundle, &args.include, &mut options)?;
    let file_script = args.file_script.is_some().then(|| file_script::write(&std::mem::take(&mut options.files)));
    let compiled = byte2js::compile(&inputs, &options)?;
    for dump in &compiled.ir_dumps {
        terminal::write(dump);
    }
    if !bundle.settings.quiet {
        warnings.iter().chain(&compiled.warnings).for_each(terminal::report);
    }
    if args.timings {
        terminal::write(&compiled.timings.to_string());
    }
    Ok((compiled, file_script))
}

/// A stream or a device has nothing beside it.
fn is_stream(destination: &Path) -> bool {
    output::is_standard_output(destination) || system::metadata(destination).is_ok_and(|found| !found.is_file())
}

fn source_map(destination: &Path, args: &CommonArgs) -> SourceMap {
    if args.no_source_map || !(args.source_map || args.source_map_inline) {
        SourceMap::Off
    } else if args.source_map_inline || is_stream(destination) {
        SourceMap::Inline
    } else {
        let url = url_escaped(&file_name(&map_path(destination)));
        SourceMap::File { url }
    }
}

/// dune expects the last extension to be replaced.
fn map_path(destination: &Path) -> PathBuf {
    match destination.extension() {
        Some(extension) if extension == "map" => destination.with_extension("map.map"),
        _ => destination.with_extension("map"),
    }
}

/// Where TypeScript looks.
fn declarations_path(destination: &Path) -> PathBuf {
    match destination.extension().and_then(|text| text.to_str()) {
        Some("mjs") => destination.with_extension("d.mts"),
        Some("cjs") => destination.with_extension("d.cts"),
        Some("js") => destination.with_extension("d.ts"),
        _ => destination.with_file_name(format!("{}.d.ts", file_name(destination))),
    }
}

fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

fn url_escaped(name: &str) -> String {
    let mut url = String::new();
    for byte in name.bytes() {
        if byte.is_ascii_alphanumeric() || b"-._~".contains(&byte) {
            url.push(byte.into());
        } else {
            let _ = write!(url, "%{byte:02X}");
        }
    }
    url
}
