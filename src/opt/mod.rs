//! The passes, one to a file. `pipeline` puts them in order.

mod branches;
mod cells;
pub mod control;
mod dead_code;
mod direct_calls;
mod factories;
mod fold;
mod hoist;
mod inline;
mod int64;
mod local_raises;
pub mod lower;
mod outline;
mod phi;
mod propagate;
mod ranges;
mod tail_loops;
mod threading;
mod unbox;

pub use branches::simplify_branches;
pub use cells::{unbox_local_blocks, unbox_shared_blocks};
pub use dead_code::remove_dead_code;
pub use direct_calls::make_calls_direct;
pub use factories::make_closures_in_factories;
pub use fold::fold_constants;
pub use hoist::hoist_functions;
pub use inline::{Policy, inline_calls};
pub use int64::split_int64;
pub use local_raises::jump_to_local_handlers;
pub use outline::outline_main_loops;
pub use phi::remove_redundant_params;
pub use propagate::propagate_values;
pub use ranges::use_ranges;
pub use tail_loops::loop_self_tail_calls;
pub use threading::thread_jumps;
pub use unbox::unbox_params;
