//! The edge of the compiler: arguments, files and the terminal.

mod args;
mod bundle;
mod container;
mod embed;
mod job;
mod native;
mod output;
mod paths;
mod peer;
mod process;
mod run;
mod settings;
mod shim;
mod sources;
mod terminal;
mod toolchain;

use std::ffi::OsString;
use std::path::Path;
use std::process::ExitCode;

use byte2js::Diagnostic;

/// How a command ends, unless it fails with a message.
type Outcome = Result<ExitCode, Diagnostic>;

/// The exit code for a bug of ours, which is js_of_ocaml's too.
const INTERNAL_ERROR: u8 = 125;

pub fn main() -> ExitCode {
    terminal::report_panics_as_bugs();
    match std::panic::catch_unwind(|| dispatch(std::env::args_os().collect())) {
        Ok(Ok(code)) => code,
        Ok(Err(error)) => {
            terminal::report(&error);
            ExitCode::FAILURE
        }
        Err(_) => ExitCode::from(INTERNAL_ERROR),
    }
}

fn dispatch(arguments: Vec<OsString>) -> Outcome {
    match arguments.split_first() {
        Some((name, rest)) if Path::new(name).file_stem() == Some(peer::NAME.as_ref()) => peer::main(rest),
        _ => native::main(&arguments),
    }
}
