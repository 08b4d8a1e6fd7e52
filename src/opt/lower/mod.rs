//! The passes that every compilation needs, to bring the IR down to what JavaScript has.

mod captures;
mod constants;
mod helpers;
mod leave_ssa;
mod named_code;
mod runtime_calls;
mod tidy;

pub use captures::copy_captured_loop_variables;
pub use constants::define_constants;
pub use leave_ssa::leave_ssa;
pub use named_code::resolve_named_code;
pub use runtime_calls::{Tuning, call_the_runtime};
pub use tidy::tidy_for_output;
