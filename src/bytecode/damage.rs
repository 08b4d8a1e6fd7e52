//! What the readers report when a file breaks its format.

use crate::diagnostic::Diagnostic;

/// The reason why some bytes cannot be read, as a lower-case clause.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Damage {
    Malformed(&'static str),
    /// The bytes may be sound, but they pass one of our limits.
    TooLarge(&'static str),
}

pub(super) type Parsed<T> = Result<T, Damage>;

pub(super) const ENDS_EARLY: Damage = Damage::Malformed("the data ends early");

impl Damage {
    /// The message for damage found in `part` of a file.
    pub fn within(self, part: &str) -> Diagnostic {
        match self {
            Self::Malformed(cause) => Diagnostic::error(format!("the file is damaged: in {part}, {cause}"))
                .with_hint("build it again with ocamlc or dune"),
            Self::TooLarge(cause) => Diagnostic::error(format!("the file is too large: in {part}, {cause}"))
                .with_hint("if the program is not really that large, build the file again"),
        }
    }
}

/// Our nom parsers take fixed-size fields, so they fail only when the input runs out.
impl From<nom::Err<()>> for Damage {
    fn from(_: nom::Err<()>) -> Self {
        ENDS_EARLY
    }
}
