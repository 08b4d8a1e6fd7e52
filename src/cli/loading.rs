//! `--toplevel` and `--dynlink`: finds the back end and the interfaces that a program takes along.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use byte2js::{Diagnostic, Linkage, Options};

use super::bundle::{Bundle, Entry, Role};
use super::terminal::io_error;
use super::{paths, sources, toolchain};
use crate::system;

const BACK_END_VARIABLE: &str = "BYTE2JS_BACK_END";
const BACK_END_BESIDE_COMMAND: &str = "byte2js-back-end.wasm";
const BACK_END_IN_PACKAGE: &str = "node_modules/byte2js/wasm/back-end.wasm";

const NO_BACK_END: &str = "loading code at run time needs byte2js's WebAssembly back end, which was not found";

/// The units of js_of_ocaml's compiler, which its toplevel library brings and our back end replaces.
const PEER_COMPILER: &str = "Js_of_ocaml_compiler";

/// Where the toplevel finds the standard library, as OCAMLLIB tells it.
const INTERFACE_FOLDER: &str = "/static/cmis";
/// The part of compiler-libs that phrases see without being asked.
const TOPLEVEL_INTERFACES: [&str; 2] = ["Toploop", "Topdirs"];

/// Adds what the settings ask for to `options`, and gives warnings.
pub fn prepare(bundle: &Bundle, include: &[PathBuf], options: &mut Options) -> Result<Vec<Diagnostic>, Diagnostic> {
    let settings = &bundle.settings;
    if !settings.toplevel && !settings.dynlink {
        return match settings.exported_units {
            Some(_) => Err(Diagnostic::error("--export lists what loaded code may use, but this program loads none")
                .with_hint("add --toplevel or --dynlink")),
            None => Ok(Vec::new()),
        };
    }
    let linkage = linkage_of(bundle)?;
    let known: BTreeSet<&String> = linkage.units.iter().chain(linkage.interfaces.keys()).collect();
    let mut warnings = Vec::new();
    let listed = settings.exported_units.as_ref();
    options.exported_units = listed.map(|names| resolve_names(names, &known, &mut warnings));
    if settings.toplevel {
        let search = Search::new(bundle, include, &linkage);
        let exported = options.exported_units.take().unwrap_or_else(|| {
            let visible =
                known.iter().filter(|name| !search.is_compiler_internal(name) && !name.starts_with(PEER_COMPILER));
            visible.map(|&name| name.clone()).collect()
        });
        if !settings.no_cmis {
            let missing = embed_interfaces(&search, &linkage, &exported, options)?;
            warnings.extend(missing.iter().filter(|name| listed.is_some() && exported.contains(name)).map(|name| {
                Diagnostic::warning(format!("phrases cannot name {name}, because its .cmi file was not found"))
                    .with_hint("give its folder with -I")
            }));
        }
        options.exported_units = Some(exported);
    }
    let has_loader = settings.toplevel || linkage.units.iter().any(|unit| unit == "Dynlink" || unit == "Toploop");
    match find_back_end() {
        Some(path) => {
            let read = system::read(&path).map_err(|error| io_error("read the WebAssembly back end", &path, &error));
            options.back_end = Some(read?);
        }
        None if has_loader => return Err(with_back_end_hints(Diagnostic::error(NO_BACK_END))),
        // Projects give --dynlink to programs that load nothing.
        None => warnings.push(with_back_end_hints(Diagnostic::warning(NO_BACK_END))),
    }
    Ok(warnings)
}

fn linkage_of(bundle: &Bundle) -> Result<Linkage, Diagnostic> {
    let mut linkage = Linkage::default();
    bundle.bytecode().try_for_each(|entry| linkage.add(&entry.name, &entry.contents))?;
    Ok(linkage)
}

/// Units that are compiled for a toplevel take their interfaces along, for when they are loaded as a script.
pub fn add_interfaces(bundle: &mut Bundle, include: &[PathBuf]) -> Result<(), Diagnostic> {
    if !bundle.settings.toplevel || bundle.settings.no_cmis {
        return Ok(());
    }
    let linkage = linkage_of(bundle)?;
    let search = Search::new(bundle, include, &linkage);
    for (name, digest) in linkage.interfaces.iter().filter(|(name, _)| linkage.units.contains(name)) {
        if let Some((path, contents)) = read_interface(&search, name, digest)? {
            bundle.add(Entry::new(Role::Interface, interface_target(&path), contents));
        }
    }
    Ok(())
}

fn interface_target(path: &Path) -> String {
    format!("{INTERFACE_FOLDER}/{}", path.file_name().unwrap_or_default().to_string_lossy())
}

/// The file of `--export` has the name of a unit on each line.
pub fn parse_export_list(text: &[u8]) -> Vec<String> {
    let text = String::from_utf8_lossy(text);
    text.lines().map(str::trim).filter(|line| !line.is_empty()).map(str::to_owned).collect()
}

fn resolve_names(names: &[String], known: &BTreeSet<&String>, warnings: &mut Vec<Diagnostic>) -> Vec<String> {
    let resolve = |name: &String| {
        let found = [name.clone(), format!("Stdlib__{name}")].into_iter().find(|unit| known.contains(unit));
        if found.is_none() {
            let warning = Diagnostic::warning(format!("--export lists {name}, which is not part of the program"));
            warnings.push(warning.with_hint("check the spelling, and link the program with `ocamlc -linkall`"));
        }
        found
    };
    names.iter().filter_map(resolve).collect()
}

struct Search {
    /// The `-I` folders, those of the bytecode, the standard library's, and those that debug data names.
    folders: Vec<PathBuf>,
    compiler_libs: Option<PathBuf>,
}

impl Search {
    fn new(bundle: &Bundle, include: &[PathBuf], linkage: &Linkage) -> Self {
        let mut folders: Vec<_> = include.iter().filter_map(|folder| toolchain::expand_folder(folder)).collect();
        let beside_inputs = bundle.bytecode().filter_map(|entry| Path::new(&entry.name).parent());
        let asked_for = folders.len();
        folders.extend(beside_inputs.map(Path::to_owned).chain(toolchain::standard_library()));
        if let Some(main) = bundle.bytecode().last() {
            folders
                .extend(linkage.folders.iter().map(|folder| sources::recorded_folder(Path::new(&main.name), folder)));
        }
        let library = folders.iter().find(|folder| paths::exists(&folder.join("stdlib.cmi")));
        let compiler_libs = library.map(|folder| folder.join("compiler-libs"));
        // Linking an archive of compiler-libs is no request to show it.
        let mut implied = folders.split_off(asked_for);
        implied.retain(|folder| !folder.ends_with("compiler-libs"));
        folders.append(&mut implied);
        Self { folders, compiler_libs }
    }

    fn candidates<'a>(&'a self, unit: &'a str) -> impl Iterator<Item = PathBuf> + 'a {
        let extra = self.compiler_libs.iter().filter(move |_| TOPLEVEL_INTERFACES.contains(&unit));
        self.folders.iter().chain(extra).filter_map(move |folder| interface_in(folder, unit))
    }

    fn is_compiler_internal(&self, unit: &str) -> bool {
        let is_there = self.compiler_libs.as_ref().is_some_and(|folder| interface_in(folder, unit).is_some());
        is_there && self.candidates(unit).next().is_none()
    }
}

fn interface_in(folder: &Path, unit: &str) -> Option<PathBuf> {
    // The name comes from an input file, and must not lead out of the folder.
    let (first, rest) = unit.split_at_checked(1).filter(|_| !unit.contains(['/', '\\']))?;
    let names = [format!("{}{rest}.cmi", first.to_lowercase()), format!("{unit}.cmi")];
    names.into_iter().map(|name| folder.join(name)).find(|path| paths::exists(path))
}

/// Gives the exported units whose interface is nowhere to be found.
fn embed_interfaces(
    search: &Search,
    linkage: &Linkage,
    exported: &[String],
    options: &mut Options,
) -> Result<Vec<String>, Diagnostic> {
    let is_needed = |name: &str| name == "Stdlib" || name == "Topdirs" || name.starts_with("Camlinternal");
    let mut missing = Vec::new();
    for (name, digest) in linkage.interfaces.iter().filter(|(name, _)| is_needed(name) || exported.contains(name)) {
        let Some((path, contents)) = read_interface(search, name, digest)? else {
            if name == "Stdlib" {
                return Err(Diagnostic::error("--toplevel needs stdlib.cmi, and there is no ocamlc on PATH")
                    .with_hint("give the standard library's folder with -I, or pass --no-cmis"));
            }
            missing.push(name.clone());
            continue;
        };
        let target = interface_target(&path);
        if options.files.iter().all(|(given, _)| *given != target) {
            options.files.push((target, contents));
        }
    }
    if options.env.iter().all(|(name, _)| name != "OCAMLLIB") {
        options.env.push(("OCAMLLIB".to_owned(), INTERFACE_FOLDER.to_owned()));
    }
    Ok(missing)
}

/// The first file that is the interface the program was compiled against: it holds that digest.
fn read_interface(search: &Search, unit: &str, digest: &[u8]) -> Result<Option<(PathBuf, Vec<u8>)>, Diagnostic> {
    let mut stale = None;
    for path in search.candidates(unit) {
        let contents = system::read(&path).map_err(|error| io_error("read this file", &path, &error))?;
        if contents.windows(digest.len().max(1)).rev().any(|window| window == digest) {
            return Ok(Some((path, contents)));
        }
        stale.get_or_insert(path);
    }
    let Some(path) = stale else { return Ok(None) };
    Err(Diagnostic::error(format!("the program was compiled against another interface of {unit}"))
        .with_hint("build the program again, or give the folder of the right file with -I")
        .in_file(path.to_string_lossy()))
}

fn find_back_end() -> Option<PathBuf> {
    let beside_command = || {
        let command = system::own_path().ok()?;
        Some(command.with_file_name(BACK_END_BESIDE_COMMAND)).filter(|path| paths::exists(path))
    };
    let in_package = || {
        let here = paths::normalised(Path::new(""));
        here.ancestors().map(|folder| folder.join(BACK_END_IN_PACKAGE)).find(|path| paths::exists(path))
    };
    let named = system::variable(BACK_END_VARIABLE).filter(|path| !path.is_empty()).map(PathBuf::from);
    named.or_else(beside_command).or_else(in_package)
}

fn with_back_end_hints(diagnostic: Diagnostic) -> Diagnostic {
    diagnostic
        .with_hint("in a checkout of byte2js, `scripts/install` installs the command together with it")
        .with_hint(format!("or set {BACK_END_VARIABLE} to the path of back-end.wasm"))
}
