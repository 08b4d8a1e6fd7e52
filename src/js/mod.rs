//! JavaScript as swc's trees: building, parsing and minifying them. Nothing here knows of OCaml's code.

mod generated;
pub mod minify;
pub mod nodes;
pub mod syntax;

pub use generated::{Complete, FOREIGN_CODE, Generated, INTENDED_CHANGE, Origin};
mod guest_text;
pub use guest_text::guest_text;
