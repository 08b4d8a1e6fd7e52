//! All that the command asks of the system. npm/wasm/src/system.rs gives the same functions in Node.

mod files;
mod process;
mod staging;

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;

pub use files::*;
pub use process::*;
pub use staging::stage;
pub use std::env::{temp_dir, var_os as variable};
pub use std::fs::{canonicalize, metadata, read_link};

/// The folders that a variable such as PATH lists.
pub fn search_path(name: &str) -> Vec<PathBuf> {
    variable(name).map_or_else(Vec::new, |value| std::env::split_paths(&value).collect())
}

pub fn write_standard_output(bytes: &[u8]) -> io::Result<()> {
    let mut stdout = io::stdout().lock();
    stdout.write_all(bytes).and_then(|()| stdout.flush())
}

pub fn write_standard_error(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}

pub fn standard_error_is_terminal() -> bool {
    io::stderr().is_terminal()
}

/// Prints help, or what is wrong with a command line.
pub fn print_usage(usage: &clap::Error) {
    let _ = usage.print();
}
