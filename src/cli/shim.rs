//! Puts byte2js where dune looks for `js_of_ocaml`.

use std::env;
use std::ffi::OsString;
use std::fs;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::io;
use std::path::{Path, PathBuf};
use std::process::Command;

use byte2js::Diagnostic;

use super::terminal::{cause, io_error};
use super::{Outcome, peer, process};

/// Makes the link for good, and gives the words that tell the user how to use it.
pub fn install(folder: &Path) -> Result<String, Diagnostic> {
    let executable = own_path()?;
    let link = link_path(folder);
    // A link to a byte2js, even one that has since moved, is ours to replace.
    let is_ours = fs::read_link(&link)
        .is_ok_and(|target| target == executable || target.file_stem().is_some_and(|stem| stem == "byte2js"));
    if link.symlink_metadata().is_ok() && !is_ours {
        return Err(Diagnostic::error("this file exists, and is not a link to byte2js")
            .with_hint("choose another folder and put it earlier on PATH, or remove the file")
            .in_file(link.to_string_lossy()));
    }
    make_link(folder, &executable).map_err(|error| io_error("make the link", &link, &error))?;
    Ok(format!(
        "{} now runs byte2js.\nPut {} ahead of OCaml's programs on PATH, and dune will use it.\n",
        link.display(),
        std::path::absolute(folder).as_deref().unwrap_or(folder).display()
    ))
}

pub fn run_dune(arguments: &[OsString]) -> Outcome {
    let executable = own_path()?;
    // dune rebuilds when a program's path changes, so each byte2js keeps one folder.
    let hash = BuildHasherDefault::<DefaultHasher>::default().hash_one(&executable);
    let set_cache = "set XDG_CACHE_HOME to a folder that you can write to";
    let folder = cache_folder()
        .ok_or_else(|| Diagnostic::error("there is no home folder").with_hint(set_cache))?
        .join(format!("byte2js/shim-{hash:016x}"));
    let link = link_path(&folder);
    make_link(&folder, &executable).map_err(|error| io_error("make the link", &link, &error).with_hint(set_cache))?;

    let inherited = env::var_os("PATH").unwrap_or_default();
    let path = env::join_paths([folder].into_iter().chain(env::split_paths(&inherited)));
    let path = path.map_err(|_| {
        let error = Diagnostic::error("this path cannot be put on PATH").with_hint(set_cache);
        error.in_file(link.to_string_lossy())
    })?;
    let hint = "install dune and put it on PATH; with opam, run `eval $(opam env)`";
    process::hand_over(Command::new("dune").args(arguments).env("PATH", path), hint)
}

fn own_path() -> Result<PathBuf, Diagnostic> {
    env::current_exe()
        .and_then(fs::canonicalize)
        .map_err(|error| Diagnostic::error(format!("cannot find byte2js's own file: {}", cause(&error))))
}

fn cache_folder() -> Option<PathBuf> {
    let configured = ["XDG_CACHE_HOME", "LOCALAPPDATA"].into_iter().filter_map(env::var_os);
    let mut candidates = configured.map(PathBuf::from).chain(env::home_dir().map(|home| home.join(".cache")));
    candidates.find(|folder| folder.is_absolute())
}

fn link_path(folder: &Path) -> PathBuf {
    folder.join(peer::NAME).with_extension(env::consts::EXE_EXTENSION)
}

/// Replaces any link in one step, since another build may be using it.
fn make_link(folder: &Path, executable: &Path) -> io::Result<()> {
    let link = link_path(folder);
    if fs::read_link(&link).is_ok_and(|target| target == executable) {
        return Ok(());
    }
    if !folder.exists() {
        fs::create_dir_all(folder)?;
    }
    let fresh = tempfile::Builder::new().make_in(folder, |path| link_file(executable, path))?;
    fresh.persist(link).map_err(|failure| failure.error)
}

#[cfg(unix)]
fn link_file(executable: &Path, link: &Path) -> io::Result<()> {
    std::os::unix::fs::symlink(executable, link)
}

/// Symbolic links need a privilege on Windows.
#[cfg(not(unix))]
fn link_file(executable: &Path, link: &Path) -> io::Result<()> {
    fs::hard_link(executable, link).or_else(|_| fs::copy(executable, link).map(drop))
}
