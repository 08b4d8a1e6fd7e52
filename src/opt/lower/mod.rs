//! The passes that every compilation needs, to bring the IR down to what JavaScript has.

mod captures;
mod constants;
mod constructible;
mod flatten;
mod helpers;
mod leave_ssa;
mod named_code;
mod receivers;
mod runtime_calls;
mod sink;
mod tidy;

pub use captures::bind_captured_variables;
pub use constants::define_constants;
pub use constructible::mark_constructible;
pub use flatten::flatten_deep_functions;
pub use leave_ssa::leave_ssa;
pub use named_code::resolve_named_code;
pub use receivers::keep_receivers;
pub use runtime_calls::{Tuning, call_the_runtime};
pub use sink::sink_into_branches;
pub use tidy::{branch_on_narrow_switches, tidy_for_output};
