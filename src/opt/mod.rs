//! The optimisations, one to a file. The output is right without any of them.

pub mod branches;
pub mod cells;
pub mod dead_code;
pub mod direct_calls;
pub mod fold;
pub mod formats;
pub mod hoist;
pub mod inline;
pub mod int64;
pub mod layout;
pub mod local_raises;
pub mod merge;
pub mod outline;
pub mod phi;
pub mod propagate;
pub mod ranges;
pub mod recursive_values;
pub mod strings;
pub mod tail_loops;
pub mod threading;
pub mod unbox;
