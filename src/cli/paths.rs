//! Arithmetic on paths, for the names in messages, containers and source maps.

use std::path::{Component, Path, PathBuf};

use crate::system;

/// An absolute path with no `..` in it. Links are not followed, so it keeps the user's names.
pub fn normalised(path: &Path) -> PathBuf {
    let mut result = PathBuf::new();
    for component in system::absolute(path).components() {
        if component == Component::ParentDir {
            result.pop();
        } else {
            result.push(component);
        }
    }
    result
}

/// The way from the folder `from` to `to`.
pub fn relative(from: &Path, to: &Path) -> PathBuf {
    let (from, to) = (normalised(from), normalised(to));
    let pairs = from.components().zip(to.components());
    let shared = pairs.take_while(|(a, b)| a == b).count();
    let ups = from.components().skip(shared).map(|_| Component::ParentDir);
    ups.chain(to.components().skip(shared)).collect()
}

pub fn folder_of(file: &Path) -> &Path {
    file.parent().unwrap_or(file)
}

pub fn exists(path: &Path) -> bool {
    system::metadata(path).is_ok()
}
