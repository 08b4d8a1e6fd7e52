//! The names of globals, which OCaml 5.2 began to write differently.

use std::borrow::Cow;

use super::OcamlVersion;
use super::damage::{Damage, Parsed};
use super::marshal::Value;

/// In the order of their global slots.
pub const PREDEFINED_EXCEPTIONS: [&str; 12] = [
    "Out_of_memory",
    "Sys_error",
    "Failure",
    "Invalid_argument",
    "End_of_file",
    "Division_by_zero",
    "Not_found",
    "Match_failure",
    "Stack_overflow",
    "Sys_blocked_io",
    "Assert_failure",
    "Undefined_recursive_module",
];

pub(super) enum Symbol<'a> {
    Unit(Cow<'a, str>),
    /// With the compiler's stamp for it, which is 0 from OCaml 5.2.
    PredefinedException(Cow<'a, str>, i64),
}

/// Whether globals are named by the compiler's `Ident.t`, rather than by strings.
pub fn uses_identifiers(version: OcamlVersion) -> bool {
    (version.major, version.minor) < (5, 2)
}

impl<'a> Symbol<'a> {
    pub fn from_identifier(identifier: Value<'a>) -> Parsed<Self> {
        Self::from_variant(identifier, 2)
    }

    /// Reads a key of an executable's symbol table.
    pub fn from_table_key(key: Value<'a>, version: OcamlVersion) -> Parsed<Self> {
        if uses_identifiers(version) { Self::from_identifier(key) } else { Self::from_variant(key, 0) }
    }

    /// In both notations, the tag of exceptions follows that of units.
    fn from_variant(variant: Value<'a>, unit_tag: u8) -> Parsed<Self> {
        let name = variant.field(0)?.text()?;
        match variant.tag()?.checked_sub(unit_tag) {
            Some(0) => Ok(Self::Unit(name)),
            Some(1) => Ok(Self::PredefinedException(name, variant.field(1).and_then(Value::int).unwrap_or(0))),
            _ => Err(Damage::Malformed("a global is of no known kind")),
        }
    }
}
