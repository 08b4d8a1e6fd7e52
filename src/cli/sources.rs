//! Finds the OCaml sources that a map mentions.

use std::path::{self, Path, PathBuf};

use byte2js::{Source, SourceFinder};

use super::{paths, toolchain};
use crate::system;

/// What dune writes in debug data in place of its build context, such as `_build/default`.
const DUNE_ROOT: &str = "/workspace_root";
const LARGEST_SOURCE: u64 = 64 << 20;

/// The project's own sources get paths relative to `map_folder`, and the rest absolute ones.
pub fn finder(bytecode: &Path, map_folder: &Path, include: &[PathBuf]) -> SourceFinder {
    let current = paths::normalised(Path::new("."));
    let map_folder = paths::normalised(map_folder);
    let dune_root = dune_root(bytecode).unwrap_or_else(|| current.clone());
    let include = include.iter().filter_map(|folder| toolchain::expand_folder(folder));
    let include: Vec<_> = include.collect();
    SourceFinder::new(move |file, directories| {
        let found = find(Path::new(file), directories, &include, &dune_root)?;
        let text = system::read(&found).ok();
        let mut path = paths::normalised(&found);
        if [&current, &map_folder, &dune_root].iter().any(|folder| path.starts_with(folder)) {
            path = paths::relative(&map_folder, &path);
        }
        Some(Source {
            path: path.to_string_lossy().replace(path::MAIN_SEPARATOR, "/"),
            text: text.map(|bytes| String::from_utf8_lossy(&bytes).into_owned()),
        })
    })
}

/// Where a folder that the debug data of `bytecode` names is now.
pub fn recorded_folder(bytecode: &Path, folder: &str) -> PathBuf {
    match Path::new(folder).strip_prefix(DUNE_ROOT) {
        Ok(inside) => dune_root(bytecode).unwrap_or_default().join(inside),
        Err(_) => folder.into(),
    }
}

/// dune tells the commands that it runs. Otherwise, the bytecode may still lie where it was built.
fn dune_root(bytecode: &Path) -> Option<PathBuf> {
    let announced = system::variable("INSIDE_DUNE").map(PathBuf::from);
    announced.filter(|folder| system::is_absolute(folder)).or_else(|| {
        let bytecode = paths::normalised(bytecode);
        let mut folders = bytecode.ancestors();
        Some(folders.find(|folder| paths::folder_of(folder).ends_with("_build"))?.to_owned())
    })
}

fn find(file: &Path, directories: &[String], include: &[PathBuf], dune_root: &Path) -> Option<PathBuf> {
    let file = file.strip_prefix(DUNE_ROOT).unwrap_or(file);
    let mut candidates = Vec::new();
    let folders = directories.iter().map(Path::new);
    for folder in folders.chain(include.iter().map(PathBuf::as_path)) {
        if folder.starts_with(DUNE_ROOT) {
            candidates.push(dune_root.join(file));
            continue;
        }
        // An installed library's sources have lost their leading folders.
        let mut rest = file.components();
        while rest.as_path().file_name().is_some() {
            candidates.push(folder.join(&rest));
            rest.next();
        }
    }
    // The project may have been moved. The standard library's names are too common to guess by.
    if !directories.iter().any(|folder| folder.ends_with("stdlib")) {
        candidates.push(file.to_owned());
    }
    candidates.into_iter().find(|path| {
        let metadata = system::metadata(path);
        metadata.is_ok_and(|found| found.is_file() && found.len() <= LARGEST_SOURCE)
    })
}
