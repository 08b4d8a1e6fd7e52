//! Readers for OCaml's binary formats. Differences between OCaml versions end here.

mod program;

pub use program::*;
