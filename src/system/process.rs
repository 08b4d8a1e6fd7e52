//! Other programs.

use std::ffi::{OsStr, OsString};
use std::path::Path;
use std::process::{Command, Stdio};
use std::{env, io};

/// What a program prints, if it succeeds.
pub fn output_of(program: &str, arguments: &[&str]) -> Option<String> {
    let output = Command::new(program).args(arguments).stdin(Stdio::null()).output().ok()?;
    String::from_utf8(output.stdout).ok().filter(|_| output.status.success())
}

/// A value for PATH that puts `folder` first.
pub fn path_starting_with(folder: &Path) -> Option<OsString> {
    let inherited = env::var_os("PATH").unwrap_or_default();
    env::join_paths([folder.to_owned()].into_iter().chain(env::split_paths(&inherited))).ok()
}

/// Runs `program` in our place, with `path` as its PATH.
pub fn hand_over(program: &str, arguments: &[OsString], path: &OsStr) -> io::Result<u8> {
    become_command(Command::new(program).args(arguments).env("PATH", path))
}

/// Runs Node in our place, with as large a stack as it can have.
pub fn hand_over_to_node(arguments: &[OsString]) -> io::Result<u8> {
    let stack_size = enlarge_stack().map(|kib| format!("--stack-size={kib}"));
    become_command(Command::new("node").args(stack_size).args(arguments))
}

/// The command replaces this process, so that signals and the exit status need no forwarding.
#[cfg(unix)]
fn become_command(command: &mut Command) -> io::Result<u8> {
    Err(std::os::unix::process::CommandExt::exec(command))
}

#[cfg(not(unix))]
fn become_command(command: &mut Command) -> io::Result<u8> {
    Ok(command.status()?.code().and_then(|code| u8::try_from(code).ok()).unwrap_or(1))
}

/// Raises the limit on the stack that Node inherits, and gives how many KiB of it JavaScript may
/// use. Node crashes if it is told of more stack than it has.
#[cfg(unix)]
fn enlarge_stack() -> Option<libc::rlim_t> {
    const WANTED: libc::rlim_t = 512 << 20;

    let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
    // SAFETY: the call gets a pointer to a live `rlimit`.
    if unsafe { libc::getrlimit(libc::RLIMIT_STACK, &mut limit) } != 0 {
        return None;
    }
    limit.rlim_cur = WANTED.min(limit.rlim_max);
    // SAFETY: as above.
    let is_raised = unsafe { libc::setrlimit(libc::RLIMIT_STACK, &limit) } == 0;
    // An eighth is left for Node's own frames and for the environment.
    is_raised.then_some(limit.rlim_cur / 8 * 7 / 1024)
}

/// Elsewhere the size of the stack is fixed when Node is built.
#[cfg(not(unix))]
fn enlarge_stack() -> Option<u64> {
    None
}
