//! Writes results so that a failure leaves the previous ones as they were.

use std::fs::{self, File, OpenOptions};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use byte2js::Diagnostic;
use tempfile::TempPath;

use super::terminal::io_error;

/// As many as Linux follows.
const MOST_LINKS: usize = 40;

pub fn is_standard_output(path: &Path) -> bool {
    ["-", "/dev/stdout"].iter().any(|name| path == Path::new(name))
}

pub fn print(text: &[u8]) -> Result<(), Diagnostic> {
    write_all(&[(Path::new("-"), text)], &[])
}

/// Writes every file or, if one cannot be written, replaces none. None may be one of `inputs`.
pub fn write_all(files: &[(&Path, &[u8])], inputs: &[PathBuf]) -> Result<(), Diagnostic> {
    let mut staged = Vec::new();
    for &(path, contents) in files {
        check_not_an_input(path, inputs)?;
        let replacement = stage(path, contents).map_err(|error| unwritable(path, &error))?;
        staged.extend(replacement.map(|replacement| (path, replacement)));
    }
    for (path, (temporary, target)) in staged {
        temporary.persist(target).map_err(|failure| unwritable(path, &failure.error))?;
    }
    Ok(())
}

fn check_not_an_input(path: &Path, inputs: &[PathBuf]) -> Result<(), Diagnostic> {
    let Some(existing) = path.canonicalize().ok().filter(|path| path.is_file()) else {
        return Ok(());
    };
    if inputs.iter().any(|input| input.canonicalize().is_ok_and(|input| input == existing)) {
        return Err(Diagnostic::error("the output would replace this input")
            .with_hint("give the output another name with -o")
            .in_file(path.to_string_lossy()));
    }
    Ok(())
}

/// Gives a finished temporary file and the name that it should take. Streams and devices cannot
/// be replaced, so they are written at once.
fn stage(path: &Path, contents: &[u8]) -> io::Result<Option<(TempPath, PathBuf)>> {
    if is_standard_output(path) {
        let mut stdout = io::stdout().lock();
        return stdout.write_all(contents).and_then(|()| stdout.flush()).map(|()| None);
    }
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
            Ok(Some((temporary, target)))
        }
        (Some((_, mut stream)), _) => stream.write_all(contents).map(|()| None),
        (None, Some(target)) => Ok(Some((write_beside(&target, contents)?.1, target))),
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

fn unwritable(path: &Path, error: &io::Error) -> Diagnostic {
    let name = if is_standard_output(path) { Path::new("standard output") } else { path };
    let diagnostic = io_error("write the output", name, error);
    match error.kind() {
        ErrorKind::NotFound => diagnostic.with_hint("create its folder first"),
        ErrorKind::IsADirectory => diagnostic.with_hint("give -o the name of a file"),
        ErrorKind::BrokenPipe => diagnostic,
        _ => diagnostic.with_hint("choose another place with -o"),
    }
}
