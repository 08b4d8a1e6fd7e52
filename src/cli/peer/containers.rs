//! Writes the results of the steps that come before the link.

use std::path::{Path, PathBuf};

use byte2js::Diagnostic;

use super::flags::PeerArgs;
use crate::cli::bundle::{Bundle, Entry, Role};
use crate::cli::{container, file_script, loading, output, paths};
use crate::system;

type File = (PathBuf, Vec<u8>);

pub fn write_one(destination: &Path, mut bundle: Bundle, args: &PeerArgs) -> Result<(), Diagnostic> {
    let mut files = Vec::from_iter(take_file_script(&mut bundle, args));
    for entry in bundle.entries.iter_mut().filter(|entry| entry.role == Role::Bytecode) {
        entry.contents = byte2js::repack_units(&entry.contents).map_err(|error| error.in_file(&entry.name))?;
    }
    loading::add_interfaces(&mut bundle, &args.common.include)?;
    files.push((destination.to_owned(), container::pack(&bundle, paths::folder_of(destination))));
    write(&files, &bundle.paths)
}

/// `--keep-unit-names`: module `Foo` goes to `Foo.js`, with the stubs and settings that all share.
pub fn write_each_unit(destination: &Path, mut bundle: Bundle, args: &PeerArgs) -> Result<(), Diagnostic> {
    let is_folder = system::metadata(destination).is_ok_and(|found| found.is_dir());
    let folder = match args.output {
        None => paths::folder_of(destination),
        Some(_) if is_folder || destination.to_string_lossy().ends_with(['/', '\\']) => destination,
        Some(_) => {
            let error = Diagnostic::error("--keep-unit-names writes one file for each unit, and this is not a folder");
            return Err(error.with_hint("name a folder, as in `-o units/`").in_file(destination.to_string_lossy()));
        }
    };
    let mut files = Vec::from_iter(take_file_script(&mut bundle, args));
    let inputs: Vec<Entry> = bundle.entries.extract_if(.., |entry| entry.role == Role::Bytecode).collect();
    for input in inputs {
        for (name, contents) in byte2js::split_units(&input.contents).map_err(|error| error.in_file(&input.name))? {
            if name.contains(['/', '\\', ':', '\0']) {
                let error = Diagnostic::error(format!("the file is damaged: {name:?} is not a module's name"));
                return Err(error.with_hint("build it again").in_file(&input.name));
            }
            let shared = bundle.entries.len();
            bundle
                .entries
                .push(Entry { link_all: input.link_all, ..Entry::new(Role::Bytecode, &input.name, contents) });
            loading::add_interfaces(&mut bundle, &args.common.include)?;
            files.push((folder.join(format!("{name}.js")), container::pack(&bundle, folder)));
            bundle.entries.truncate(shared);
        }
    }
    write(&files, &bundle.paths)
}

fn take_file_script(bundle: &mut Bundle, args: &PeerArgs) -> Option<File> {
    let path = args.common.file_script.clone()?;
    Some((path, file_script::write(&bundle.take_embedded()).into_bytes()))
}

fn write(files: &[File], inputs: &[PathBuf]) -> Result<(), Diagnostic> {
    let files: Vec<_> = files.iter().map(|(path, contents)| (&**path, &**contents)).collect();
    output::write_all(&files, inputs)
}
