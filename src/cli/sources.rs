//! Finds the OCaml sources that a map mentions.

use std::path::{self, Component, Path, PathBuf};
use std::sync::OnceLock;

use byte2js::{Source, SourceFinder};

use super::toolchain;

/// What dune writes in debug data in place of the folder in which it runs every command.
const DUNE_ROOT: &str = "/workspace_root";
const LARGEST_SOURCE: u64 = 64 << 20;

/// The sources' paths are relative to `map_folder` if they are in the current folder's tree.
pub fn finder(map_folder: &Path, include: &[PathBuf], with_text: bool) -> SourceFinder {
    let search = Search {
        include: include
            .iter()
            .filter_map(|folder| toolchain::expand_folder(folder))
            .collect(),
        standard_library: OnceLock::new(),
    };
    let current = real_path(Path::new("."));
    let map_folder = real_path(map_folder);
    SourceFinder::new(move |file, directories| {
        let found = search.find(Path::new(file), directories)?;
        let text = with_text.then(|| std::fs::read(&found).ok()).flatten();
        // The file may itself be a link, and then its own name is the one that the user knows.
        let found = real_path(found.parent()?).join(found.file_name()?);
        let path = if found.starts_with(&current) || found.starts_with(&map_folder) {
            relative_path(&map_folder, &found)
        } else {
            found
        };
        Some(Source {
            path: path.to_string_lossy().replace(path::MAIN_SEPARATOR, "/"),
            text: text.map(|bytes| String::from_utf8_lossy(&bytes).into_owned()),
        })
    })
}

struct Search {
    include: Vec<PathBuf>,
    standard_library: OnceLock<Option<PathBuf>>,
}

impl Search {
    fn find(&self, file: &Path, directories: &[String]) -> Option<PathBuf> {
        let file = file.strip_prefix(DUNE_ROOT).unwrap_or(file);
        let name = Path::new(file.file_name()?);
        let recorded = directories.iter().map(|folder| {
            let folder = Path::new(folder);
            folder.strip_prefix(DUNE_ROOT).unwrap_or(folder)
        });
        let folders: Vec<_> = recorded
            .chain(self.include.iter().map(|folder| &**folder))
            .collect();
        // Installing a library flattens its folders. dune's root is no such place.
        let flattened = folders.iter().filter(|folder| folder.file_name().is_some());
        let in_standard_library = std::iter::once_with(|| {
            let folder = self
                .standard_library
                .get_or_init(toolchain::standard_library);
            let is_from_there = directories.iter().any(|folder| folder.ends_with("stdlib"));
            Some(folder.as_ref().filter(|_| is_from_there)?.join(name))
        });
        (folders.iter().map(|folder| folder.join(file)))
            .chain(flattened.map(|folder| folder.join(name)))
            .chain(in_standard_library.flatten())
            .chain([file.to_owned()])
            .find(|path| {
                let metadata = path.metadata();
                metadata.is_ok_and(|found| found.is_file() && found.len() <= LARGEST_SOURCE)
            })
    }
}

fn real_path(folder: &Path) -> PathBuf {
    let folder = Path::new(".").join(folder);
    folder.canonicalize().unwrap_or(folder)
}

fn relative_path(from: &Path, to: &Path) -> PathBuf {
    let pairs = from.components().zip(to.components());
    let shared = pairs.take_while(|(a, b)| a == b).count();
    let ups = from.components().skip(shared).map(|_| Component::ParentDir);
    ups.chain(to.components().skip(shared)).collect()
}
