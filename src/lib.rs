//! A compiler from OCaml bytecode to JavaScript.

#[doc(hidden)]
pub mod backend;
#[doc(hidden)]
pub mod bytecode;
#[doc(hidden)]
pub mod diagnostic;
#[doc(hidden)]
pub mod options;
#[doc(hidden)]
pub mod timings;
