//! Hands control to another program.

use std::process::{Command, ExitCode};

use byte2js::Diagnostic;

use super::Outcome;
use super::terminal::cause;

/// Where the system allows it, `command` replaces this process, so that signals and the exit
/// status need no forwarding. `hint` is for when the program cannot be started.
pub fn hand_over(command: &mut Command, hint: &str) -> Outcome {
    #[cfg(unix)]
    let status: std::io::Result<std::process::ExitStatus> = Err(std::os::unix::process::CommandExt::exec(command));
    #[cfg(not(unix))]
    let status = command.status();

    let status = status.map_err(|error| {
        let program = command.get_program().to_string_lossy();
        Diagnostic::error(format!("cannot run {program}: {}", cause(&error))).with_hint(hint)
    })?;
    let code = status.code().and_then(|code| u8::try_from(code).ok());
    Ok(code.map_or(ExitCode::FAILURE, ExitCode::from))
}
