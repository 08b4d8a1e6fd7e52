//! Puts byte2js where dune looks for `js_of_ocaml`.

use std::ffi::OsString;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::path::{Path, PathBuf};

use byte2js::Diagnostic;

use super::terminal::{cannot_run, cause, io_error};
use super::{Outcome, paths, peer};
use crate::system;

/// Makes the link for good, and gives the words that tell the user how to use it.
pub fn install(folder: &Path) -> Result<String, Diagnostic> {
    let executable = own_path()?;
    let link = link_path(folder);
    // A link to a byte2js, even one that has since moved, is ours to replace.
    let is_ours = system::read_link(&link)
        .is_ok_and(|target| target == executable || target.file_stem().is_some_and(|stem| stem == "byte2js"));
    if (system::read_link(&link).is_ok() || paths::exists(&link)) && !is_ours {
        return Err(Diagnostic::error("this file exists, and is not a link to byte2js")
            .with_hint("choose another folder and put it earlier on PATH, or remove the file")
            .in_file(link.to_string_lossy()));
    }
    system::make_link(&link, &executable).map_err(|error| io_error("make the link", &link, &error))?;
    Ok(format!(
        "{} now runs byte2js.\nPut {} ahead of OCaml's programs on PATH, and dune will use it.\n",
        link.display(),
        system::absolute(folder).display()
    ))
}

pub fn run_dune(arguments: &[OsString]) -> Outcome {
    let executable = own_path()?;
    // dune rebuilds when a program's path changes, so each byte2js keeps one folder.
    let hash = BuildHasherDefault::<DefaultHasher>::default().hash_one(&executable);
    let set_cache = "set XDG_CACHE_HOME to a folder that you can write to";
    let folder = system::cache_folder()
        .ok_or_else(|| Diagnostic::error("there is no home folder").with_hint(set_cache))?
        .join(format!("byte2js/shim-{hash:016x}"));
    let link = link_path(&folder);
    system::make_link(&link, &executable)
        .map_err(|error| io_error("make the link", &link, &error).with_hint(set_cache))?;

    let path = system::path_starting_with(&folder).ok_or_else(|| {
        let error = Diagnostic::error("this path cannot be put on PATH").with_hint(set_cache);
        error.in_file(link.to_string_lossy())
    })?;
    let hint = "install dune and put it on PATH; with opam, run `eval $(opam env)`";
    system::hand_over("dune", arguments, &path).map_err(|error| cannot_run("dune", &error).with_hint(hint))
}

fn own_path() -> Result<PathBuf, Diagnostic> {
    system::own_path().map_err(|error| Diagnostic::error(format!("cannot find byte2js's own file: {}", cause(&error))))
}

fn link_path(folder: &Path) -> PathBuf {
    folder.join(peer::NAME).with_extension(if cfg!(windows) { "exe" } else { "" })
}
