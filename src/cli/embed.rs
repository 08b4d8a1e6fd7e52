//! `--file PATH[:TARGET]`: files for the program's in-memory file system.

use std::path::{Path, PathBuf};

use byte2js::Diagnostic;

use super::bundle::{Bundle, Entry, Role};
use super::terminal::io_error;
use super::{paths, toolchain};
use crate::system;

pub fn add_files(bundle: &mut Bundle, request: &str, include: &[PathBuf]) -> Result<(), Diagnostic> {
    let (source, target) = match request.rsplit_once(':') {
        Some((source, target)) if target.starts_with('/') && !is_drive(source) => (source, target),
        _ => (request, "/static/"),
    };
    let Some(path) = find(source, include) else {
        let mut error = Diagnostic::error("cannot find this file for --file").in_file(source);
        if source.contains(':') {
            error = error.with_hint("a target after ':' must be an absolute path");
        }
        return Err(error.with_hint("it is looked for in the -I folders, then in the current one"));
    };
    // A target that ends in a slash is the folder to put the source in.
    let target = match path.file_name() {
        Some(name) if target.ends_with('/') => format!("{target}{}", name.to_string_lossy()),
        _ => target.trim_end_matches('/').to_owned(),
    };
    add_tree(bundle, &path, target, &mut Vec::new())
}

fn is_drive(text: &str) -> bool {
    cfg!(windows) && text.len() == 1
}

fn find(source: &str, include: &[PathBuf]) -> Option<PathBuf> {
    let folders = include.iter().filter_map(|folder| toolchain::expand_folder(folder));
    let candidates = folders.map(|folder| folder.join(source));
    let own = std::iter::once_with(|| toolchain::expand_folder(source.as_ref())).flatten();
    candidates.chain(own).find(|path| paths::exists(path))
}

/// `ancestors` are the real paths of the folders being read, to which a link could lead back.
fn add_tree(bundle: &mut Bundle, path: &Path, target: String, ancestors: &mut Vec<PathBuf>) -> Result<(), Diagnostic> {
    if !system::metadata(path).is_ok_and(|found| found.is_dir()) {
        let contents = bundle.read(path)?;
        bundle.add(Entry::new(Role::Embedded, target, contents));
        return Ok(());
    }
    let unreadable = |error| io_error("read this folder", path, &error);
    let real_path = system::canonicalize(path).map_err(unreadable)?;
    if ancestors.contains(&real_path) {
        let error = Diagnostic::error("this link leads back to a folder that contains it");
        return Err(error.in_file(path.to_string_lossy()));
    }
    let mut names = system::names_in(path).map_err(unreadable)?;
    names.sort();
    ancestors.push(real_path);
    for name in names {
        let target = format!("{target}/{}", name.to_string_lossy());
        add_tree(bundle, &path.join(name), target, ancestors)?;
    }
    ancestors.pop();
    Ok(())
}
