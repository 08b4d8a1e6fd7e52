//! Sizes past which input is refused, so that a damaged length cannot exhaust memory.
//! docs/limits.md lists them for users.

use super::damage::{Damage, Parsed};

const MIB: usize = 1 << 20;

/// The OCaml compiler itself has under 3 MiB of code.
pub(super) fn check_code_size(bytes: usize) -> Parsed<()> {
    if bytes > 256 * MIB {
        return Err(Damage::TooLarge("there is over 256 MiB of code"));
    }
    Ok(())
}

/// Applies to the constants of a program, and to the debug events of one unit.
pub(super) fn check_marshalled_size(bytes: u64) -> Parsed<usize> {
    match usize::try_from(bytes) {
        Ok(bytes) if bytes <= 256 * MIB => Ok(bytes),
        _ => Err(Damage::TooLarge("a marshalled value is over 256 MiB")),
    }
}
