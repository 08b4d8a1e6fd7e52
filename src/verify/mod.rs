//! The checks of `--verify-ir`: what every pass may assume of the IR and must leave true, and what
//! must hold of the JavaScript.

mod bindings;
mod layouts;
mod output;
mod shadowing;
mod ssa;
#[cfg(test)]
mod tests;

use crate::ir::{FuncId, Program, function_text};
pub use output::check_captures_in_output;
pub use shadowing::check_foreign_names;

/// What is wrong, and in which function.
type Problem = (FuncId, String);

/// An error says what is wrong and shows the function.
pub fn verify(program: &Program) -> Result<(), String> {
    let checked = ssa::check(program).and_then(|()| bindings::check(program)).and_then(|()| layouts::check(program));
    checked.map_err(|(id, problem)| format!("{problem}, in\n{}", function_text(program, id)))
}

fn require(holds: bool, problem: impl FnOnce() -> String) -> Result<(), String> {
    if holds { Ok(()) } else { Err(problem()) }
}
