//! Finds things that the installed OCaml has. Nothing here is needed to compile an executable.

use std::path::{Path, PathBuf};

use byte2js::Diagnostic;

use super::paths;
use crate::system;

/// Finds `+name`: a file of a findlib package, or else of the standard library's folder.
pub fn find_installed(name: &str) -> Result<PathBuf, Diagnostic> {
    installed(name).ok_or_else(|| {
        let hint = match name.split_once('/') {
            Some((package, _)) => format!("`ocamlfind query {package}` shows where it should be"),
            None => "`+FILE` is in `ocamlc -where`, and `+PACKAGE/FILE` in a package".to_owned(),
        };
        let error = Diagnostic::error("cannot find this file among OCaml's libraries");
        error.with_hint(hint).in_file(format!("+{name}"))
    })
}

/// Resolves a leading `+` in the argument of `-I`.
pub fn expand_folder(folder: &Path) -> Option<PathBuf> {
    match folder.to_str().and_then(|text| text.strip_prefix('+')) {
        Some(name) => installed(name),
        None => Some(folder.to_owned()),
    }
}

fn installed(name: &str) -> Option<PathBuf> {
    let existing = |path: PathBuf| paths::exists(&path).then_some(path);
    let (package, file) = name.split_once('/').unwrap_or((name, ""));
    let in_search_path = || system::search_path("OCAMLPATH").iter().find_map(|root| existing(root.join(name)));
    let in_package = || {
        let package = Some(package).filter(|package| !package.starts_with('-'))?;
        existing(ask("ocamlfind", &["query", package])?.join(file))
    };
    // opam puts packages beside the standard library, and ocamlfind may be missing.
    let near_standard_library = || {
        let library = standard_library()?;
        existing(library.join(name)).or_else(|| existing(library.parent()?.join(name)))
    };
    in_search_path().or_else(in_package).or_else(near_standard_library)
}

pub fn standard_library() -> Option<PathBuf> {
    ask("ocamlc", &["-where"])
}

fn ask(program: &str, arguments: &[&str]) -> Option<PathBuf> {
    Some(system::output_of(program, arguments)?.trim_end().into())
}
