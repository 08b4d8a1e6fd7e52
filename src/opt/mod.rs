//! The passes, one to a file. `pipeline` puts them in order.

mod branches;
mod dead_code;
mod direct_calls;
mod fold;
mod local_raises;
pub mod lower;
mod phi;
mod propagate;
mod tail_loops;

pub use branches::simplify_branches;
pub use dead_code::remove_dead_code;
pub use direct_calls::make_calls_direct;
pub use fold::fold_constants;
pub use local_raises::jump_to_local_handlers;
pub use phi::remove_redundant_params;
pub use propagate::propagate_values;
pub use tail_loops::loop_self_tail_calls;
