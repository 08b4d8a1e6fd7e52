//! The edge of the compiler: arguments, files and the terminal.
//!
//! The npm package builds this module as WebAssembly too, so it reaches the system only through
//! `crate::system`.

mod args;
mod bundle;
mod container;
mod embed;
mod file_script;
mod job;
mod loading;
mod native;
mod output;
mod paths;
mod peer;
mod peer_runtime;
mod run;
mod settings;
mod shim;
mod sources;
mod terminal;
mod toolchain;

use std::ffi::OsString;
use std::path::Path;

use byte2js::Diagnostic;

/// A command's exit code, unless it fails with a message.
type Outcome = Result<u8, Diagnostic>;

const SUCCESS: u8 = 0;
const FAILURE: u8 = 1;
/// The exit code for a bug of ours, which is js_of_ocaml's too.
const INTERNAL_ERROR: u8 = 125;

pub fn main(arguments: Vec<OsString>) -> u8 {
    terminal::report_panics_as_bugs();
    match std::panic::catch_unwind(|| dispatch(arguments)) {
        Ok(Ok(code)) => code,
        Ok(Err(error)) => {
            terminal::report(&error);
            FAILURE
        }
        Err(_) => INTERNAL_ERROR,
    }
}

fn dispatch(arguments: Vec<OsString>) -> Outcome {
    match arguments.split_first() {
        Some((name, rest)) if Path::new(name).file_stem() == Some(peer::NAME.as_ref()) => peer::main(rest),
        _ => native::main(&arguments),
    }
}
