//! Replaces files in one step.

use std::fs::{self, File, OpenOptions};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

/// As many as Linux follows.
const MOST_LINKS: usize = 40;

/// A finished temporary file, which is deleted unless it is committed.
pub struct Staged {
    temporary: TempPath,
    target: PathBuf,
}

impl Staged {
    pub fn commit(self) -> io::Result<()> {
        self.temporary.persist(self.target).map_err(|failure| failure.error)
    }
}

/// Streams and devices cannot be replaced, so they are written at once and give `None`.
pub fn stage(path: &Path, contents: &[u8]) -> io::Result<Option<Staged>> {
    // Opening changes nothing, and refuses a folder or a file that is protected from writing.
    let existing = match OpenOptions::new().append(true).open(path) {
        Ok(file) => Some((file.metadata()?, file)),
        Err(error) if error.kind() == ErrorKind::NotFound => None,
        Err(error) => return Err(error),
    };
    let target = follow_links(path);
    match (existing, target) {
        (Some((metadata, _)), Some(target)) if metadata.is_file() => {
            let (file, temporary) = write_beside(&target, contents)?;
            file.set_permissions(metadata.permissions())?;
            Ok(Some(Staged { temporary, target }))
        }
        (Some((_, mut stream)), _) => stream.write_all(contents).map(|()| None),
        (None, Some(target)) => Ok(Some(Staged { temporary: write_beside(&target, contents)?.1, target })),
        (None, None) => Err(ErrorKind::NotFound.into()),
    }
}

/// The file that a chain of links names, which need not exist. A descriptor has no such name.
fn follow_links(path: &Path) -> Option<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        if path.starts_with("/dev/fd") || path.starts_with("/proc") {
            return None;
        }
        let Ok(next) = fs::read_link(&path) else {
            break;
        };
        path.pop();
        path.push(next);
    }
    Some(path)
}

fn write_beside(target: &Path, contents: &[u8]) -> io::Result<(File, TempPath)> {
    let folder = Path::new(".").join(target.parent().unwrap_or(target));
    // Creating the file ourselves gives it the usual permissions, and errors that name no path.
    let mut builder = tempfile::Builder::new();
    let temporary = builder.prefix(".byte2js-").make_in(folder, |path| File::create_new(path))?;
    let (mut file, path) = temporary.into_parts();
    file.write_all(contents)?;
    Ok((file, path))
}
