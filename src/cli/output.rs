//! Writes results so that a failure leaves the previous ones as they were.

use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use byte2js::Diagnostic;

use super::terminal::io_error;
use crate::system;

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
        if is_standard_output(path) {
            system::write_standard_output(contents).map_err(|error| unwritable(path, &error))?;
            continue;
        }
        let replacement = system::stage(path, contents).map_err(|error| unwritable(path, &error))?;
        staged.extend(replacement.map(|replacement| (path, replacement)));
    }
    for (path, replacement) in staged {
        replacement.commit().map_err(|error| unwritable(path, &error))?;
    }
    Ok(())
}

fn check_not_an_input(path: &Path, inputs: &[PathBuf]) -> Result<(), Diagnostic> {
    let is_file = |path: &PathBuf| system::metadata(path).is_ok_and(|found| found.is_file());
    let Some(existing) = system::canonicalize(path).ok().filter(is_file) else {
        return Ok(());
    };
    if inputs.iter().any(|input| system::canonicalize(input).is_ok_and(|input| input == existing)) {
        return Err(Diagnostic::error("the output would replace this input")
            .with_hint("give the output another name with -o")
            .in_file(path.to_string_lossy()));
    }
    Ok(())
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
