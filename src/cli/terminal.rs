//! Messages for the user. A closed standard error is no reason to fail, so nothing here can.

use std::io;
use std::path::Path;

use byte2js::Diagnostic;

use crate::system;

pub fn report(diagnostic: &Diagnostic) {
    let no_colour = system::variable("NO_COLOR").is_some_and(|value| !value.is_empty());
    let colour = system::standard_error_is_terminal() && !no_colour;
    write(&(diagnostic.render(colour) + "\n"));
}

pub fn write(text: &str) {
    system::write_standard_error(text);
}

pub fn report_panics_as_bugs() {
    let default_hook = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        default_hook(panic);
        let version = env!("CARGO_PKG_VERSION");
        report(
            &Diagnostic::error(format!("byte2js {version} has a bug; your program is not at fault"))
                .with_hint("please report the text above, with the command and its input files")
                .with_hint("-O1 or -O0 may avoid it meanwhile"),
        );
    }));
}

/// The message for a failed attempt to `verb` a file.
pub fn io_error(verb: &str, path: &Path, error: &io::Error) -> Diagnostic {
    Diagnostic::error(format!("cannot {verb}: {}", cause(error))).in_file(path.to_string_lossy())
}

pub fn cannot_run(program: &str, error: &io::Error) -> Diagnostic {
    Diagnostic::error(format!("cannot run {program}: {}", cause(error)))
}

/// The system's words for an error, as a clause.
pub fn cause(error: &io::Error) -> String {
    let text = error.to_string();
    let words = text.split(" (os error").next().unwrap_or(&text);
    let mut letters = words.chars();
    let first = letters.next().into_iter().flat_map(char::to_lowercase);
    first.chain(letters).collect()
}
