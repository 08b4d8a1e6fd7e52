//! Readers for OCaml's binary formats. Differences between OCaml versions end here.

mod choose;
mod constants;
mod damage;
mod debug;
mod digest;
mod executable;
mod float_literal;
pub mod instruction;
mod join;
mod limits;
mod linkage;
mod load;
mod magic;
mod marshal;
mod program;
mod repack;
mod symbol;
mod unit;

pub use linkage::Linkage;
pub use load::{BytecodeFile, inspect, load};
pub use magic::FileKind;
pub use program::*;
pub use repack::{repack_units, split_units};
pub use symbol::{PREDEFINED_EXCEPTIONS, uses_identifiers};
