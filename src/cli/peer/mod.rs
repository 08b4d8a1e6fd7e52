//! The command line under the name `js_of_ocaml`, as dune and makefiles use it.
//!
//! Compiling a unit and building the runtime only write containers. `link` unpacks them all and
//! compiles the whole program.

mod containers;
mod flags;

use std::ffi::OsString;
use std::path::PathBuf;

use byte2js::{Diagnostic, FileKind};
use clap::Parser;
use clap::error::ErrorKind;

use super::bundle::{Bundle, Entry, Role};
use super::{FAILURE, Outcome, SUCCESS, embed, file_script, job, output, paths};
use crate::system;
use flags::PeerArgs;

pub const NAME: &str = "js_of_ocaml";

/// dune chooses its command lines by this. From 6.1 it would rebuild every unit whose
/// dependencies change, which does us no good.
const VERSION: &str = concat!("6.0.1+byte2js.", env!("CARGO_PKG_VERSION"));

/// js_of_ocaml's exit code for a flag with a bad value.
const BAD_VALUE: u8 = 124;

#[derive(Clone, Copy, PartialEq)]
enum Step {
    Compile,
    Link,
    BuildRuntime,
    BuildFs,
}

pub fn main(arguments: &[OsString]) -> Outcome {
    let (step, arguments) = match arguments.first().and_then(|word| word.to_str()) {
        Some("compile") => (Step::Compile, &arguments[1..]),
        Some("link") => (Step::Link, &arguments[1..]),
        Some("build-runtime") => (Step::BuildRuntime, &arguments[1..]),
        Some("build-fs") => (Step::BuildFs, &arguments[1..]),
        Some(name @ ("check-runtime" | "print-standard-runtime")) => {
            return Err(flags::refusal(&format!("the command `{name}`"))
                .with_hint("the commands are `compile`, `link`, `build-runtime` and `build-fs`"));
        }
        _ => (Step::Compile, arguments),
    };
    let mut args = match PeerArgs::try_parse_from(arguments) {
        Ok(args) => args,
        Err(error) => return Ok(report_usage(&error)),
    };
    if args.version {
        output::print(format!("{VERSION}\n").as_bytes())?;
    } else if args.build_config {
        output::print(format!("effects={}\n", args.configure()?).as_bytes())?;
    } else {
        args.configure()?;
        perform(if args.runtime_only { Step::BuildRuntime } else { step }, args)?;
    }
    Ok(SUCCESS)
}

fn report_usage(error: &clap::Error) -> u8 {
    system::print_usage(error);
    match error.kind() {
        ErrorKind::DisplayHelp => SUCCESS,
        ErrorKind::InvalidValue | ErrorKind::ValueValidation => BAD_VALUE,
        _ => FAILURE,
    }
}

fn perform(step: Step, args: PeerArgs) -> Result<(), Diagnostic> {
    check_combination(step, &args)?;
    if args.inputs.is_empty() && matches!(step, Step::Compile | Step::Link) {
        return Err(Diagnostic::error("there is no input file")
            .with_hint(format!("the usage is `{NAME} [STUBS.js]... prog.byte -o prog.js`")));
    }
    let mut bundle = Bundle::default();
    for (index, input) in args.inputs.iter().enumerate() {
        let role = match step {
            Step::Compile if index == args.inputs.len() - 1 => Role::Bytecode,
            Step::Compile | Step::BuildRuntime => Role::Stubs,
            Step::Link => Role::guess(input),
            Step::BuildFs => {
                embed::add_files(&mut bundle, &input.to_string_lossy(), &args.common.include)?;
                continue;
            }
        };
        bundle.add_argument(input, role)?;
    }
    args.common.apply_to(&mut bundle)?;
    // dune marks its development profile by this flag, which it gives to the steps before the link.
    bundle.settings.development |= args.common.pretty && (step != Step::Compile || !holds_executable(&bundle)?);

    let destination = match (&args.output, args.inputs.last()) {
        (Some(path), _) => path.clone(),
        (None, Some(input)) if step == Step::Compile => job::default_destination(input, bundle.settings.format),
        (None, _) => PathBuf::from("-"),
    };
    match step {
        Step::BuildFs => {
            let script = file_script::write(&bundle.take_embedded());
            output::write_all(&[(&destination, script.as_bytes())], &bundle.paths)
        }
        Step::Link if args.archive => {
            // A library that holds a program would fail only at the last link.
            for entry in bundle.entries.iter_mut().filter(|entry| entry.role == Role::Bytecode) {
                if kind_of(entry)? == FileKind::Executable {
                    let error = Diagnostic::error("this is a linked program, so it cannot go in a library");
                    return Err(error.with_hint("give `link -a` compiled .cmo files").in_file(&entry.name));
                }
                entry.archived = true;
            }
            containers::write_one(&destination, bundle, &args)
        }
        Step::Link => job::compile_to(&destination, bundle, &args.common),
        Step::Compile if holds_executable(&bundle)? => job::compile_to(&destination, bundle, &args.common),
        Step::Compile if args.keep_unit_names => containers::write_each_unit(&destination, bundle, &args),
        Step::Compile | Step::BuildRuntime => containers::write_one(&destination, bundle, &args),
    }
}

fn check_combination(step: Step, args: &PeerArgs) -> Result<(), Diagnostic> {
    if args.archive && step != Step::Link {
        return Err(Diagnostic::error("-a is a flag of `link`").with_hint(format!("run `{NAME} link -a FILES...`")));
    }
    let file_script = args.common.file_script.as_deref();
    if file_script.zip(args.output.as_deref()).is_some_and(|(a, b)| paths::normalised(a) == paths::normalised(b)) {
        return Err(Diagnostic::error("--ofs and -o name the same file").with_hint("give each a name of its own"));
    }
    Ok(())
}

/// Checks units now, so that the step that fails is the one that was given the bad file.
fn kind_of(entry: &Entry) -> Result<FileKind, Diagnostic> {
    byte2js::inspect(&entry.contents).map_err(|error| error.in_file(&entry.name))
}

fn holds_executable(bundle: &Bundle) -> Result<bool, Diagnostic> {
    Ok(bundle.bytecode().last().map(kind_of).transpose()? == Some(FileKind::Executable))
}
