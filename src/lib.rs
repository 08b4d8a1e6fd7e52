//! A compiler from OCaml bytecode to JavaScript.

#[doc(hidden)]
pub mod backend;
#[doc(hidden)]
pub mod bytecode;
