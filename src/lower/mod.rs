//! The passes that bring the IR down to what JavaScript has. Correct output needs all but `control::exceptions` and `packing`.

pub mod captures;
pub mod constants;
pub mod constructible;
pub mod control;
pub mod flatten;
pub mod free_externals;
mod helpers;
pub mod leave_ssa;
pub mod named_code;
mod objects;
pub mod packing;
pub mod receivers;
pub mod runtime_calls;
pub mod sink;
pub mod tidy;
pub mod trail;
