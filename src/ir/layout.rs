//! The forms that a block may take in JavaScript, and the ways to reach its fields. See docs/layout.md.

use super::FIRST_SPECIAL_TAG;

/// As in `runtime-js/named-fields.js`. The tag is `t`.
pub const FIELD_NAMES: &str = "abcdefghijklmnopqrsuvwxyzABCDEFG";
const MOST_FIELDS_WITH_TAG: usize = 8;

/// Every block can be read by index, though an object only slowly. Only the last two have names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Layout {
    Array,
    /// An array too, and known to be one in the source.
    Vector,
    Object,
    /// An array whose prototype gives names to its fields.
    Dual,
}

impl Layout {
    pub fn has_names(self) -> bool {
        matches!(self, Layout::Object | Layout::Dual)
    }

    pub(super) fn word(self) -> &'static str {
        ["block", "vector", "object", "dual"][self as usize]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Access {
    /// By index, unless the `layout` pass finds that it may use a name.
    Field,
    /// By index, as the source reads an array or a record of floats.
    Element,
    Named,
}

impl Access {
    pub(super) fn word(self) -> &'static str {
        ["field", "element", "named"][self as usize]
    }
}

/// Whether the runtime has a class for such a block. An engine keeps floats unboxed only in arrays, and the library
/// reads the other special blocks by index.
pub fn fits_an_object(tag: u8, size: usize) -> bool {
    tag < FIRST_SPECIAL_TAG && size <= if tag == 0 { FIELD_NAMES.len() } else { MOST_FIELDS_WITH_TAG }
}
