//! Files and paths.

use std::env;
use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{self, Path, PathBuf};

use tempfile::{NamedTempFile, TempPath};

const LARGEST_FILE: u64 = 2 << 30;

pub fn read(path: &Path) -> io::Result<Vec<u8>> {
    File::open(path).and_then(|file| read_limited(&file, file.metadata()?.len()))
}

pub fn read_standard_input() -> io::Result<Vec<u8>> {
    read_limited(io::stdin(), 0)
}

fn read_limited(source: impl Read, expected_size: u64) -> io::Result<Vec<u8>> {
    let mut contents = Vec::new();
    if expected_size < LARGEST_FILE {
        contents.try_reserve_exact(expected_size as usize)?;
        if (source.take(LARGEST_FILE).read_to_end(&mut contents)? as u64) < LARGEST_FILE {
            return Ok(contents);
        }
    }
    Err(io::Error::new(io::ErrorKind::FileTooLarge, "inputs must be under 2 GiB"))
}

pub fn names_in(folder: &Path) -> io::Result<Vec<OsString>> {
    fs::read_dir(folder)?.map(|entry| Ok(entry?.file_name())).collect()
}

pub fn is_absolute(path: &Path) -> bool {
    path.is_absolute()
}

/// The empty path is the current folder.
pub fn absolute(path: &Path) -> PathBuf {
    let path = Path::new(".").join(path);
    path::absolute(&path).unwrap_or(path)
}

pub fn own_path() -> io::Result<PathBuf> {
    env::current_exe().and_then(fs::canonicalize)
}

pub fn cache_folder() -> Option<PathBuf> {
    let configured = ["XDG_CACHE_HOME", "LOCALAPPDATA"].into_iter().filter_map(env::var_os);
    let mut candidates = configured.map(PathBuf::from).chain(env::home_dir().map(|home| home.join(".cache")));
    candidates.find(|folder| folder.is_absolute())
}

/// The file is deleted when the result is dropped.
pub fn write_temporary(folder: &Path, contents: &[u8]) -> io::Result<TempPath> {
    // Asking about the folder first gives an error with no random name in it.
    let mut file = folder.metadata().and_then(|_| NamedTempFile::with_prefix_in("byte2js-", folder))?;
    file.write_all(contents).map(|()| file.into_temp_path())
}

/// Replaces any link in one step, since another build may be using it.
pub fn make_link(link: &Path, executable: &Path) -> io::Result<()> {
    let folder = link.parent().unwrap_or(link);
    if fs::read_link(link).is_ok_and(|target| target == executable) {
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
