//! The passes that every compilation needs, to bring the IR down to what JavaScript has.

mod arities;
mod captures;
mod constants;
mod constructors;
mod leave_ssa;
mod named_code;
mod runtime_calls;
mod tidy;

pub use arities::mark_arities;
pub use captures::copy_captured_loop_variables;
pub use constants::define_constants;
pub use constructors::call_constructors;
pub use leave_ssa::leave_ssa;
pub use named_code::resolve_named_code;
pub use runtime_calls::call_the_runtime;
pub use tidy::tidy_for_output;
