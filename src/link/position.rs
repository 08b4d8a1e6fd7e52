//! What the start of a node's span says about where the node came from.
//!
//! The printer notes where each span lands in the output, and both source maps and size reports
//! are read from those notes.

use swc_common::{BytePos, Span};

use crate::link::runtime::builtins::BuiltinId;

const STUBS: u32 = 1 << 30;
const BUILTINS: u32 = 2 << 30;
const OWNERS: u32 = 3 << 30;
const WRAPPER: u32 = 7 << 29;
const MAIN: u32 = WRAPPER + 1;
const BODY: u32 = WRAPPER + 2;

/// How much stub text there is room for.
pub const STUB_SPACE: usize = (BUILTINS - STUBS) as usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Position {
    /// An index into `Generated::origins`.
    Origin(u32),
    /// An offset into all the stub files, laid end to end.
    Stub(u32),
    Builtin(BuiltinId),
    /// An index into `Generated::owners`.
    Owner(u32),
    /// The code around the runtime and the program.
    Wrapper,
    /// The function that holds the program.
    Main,
    /// The statement that stands for the program, which is printed apart.
    Body,
}

impl Position {
    pub fn of(position: BytePos) -> Self {
        match position.0 {
            raw @ 1..STUBS => Self::Origin(raw - 1),
            raw @ STUBS..BUILTINS => Self::Stub(raw - STUBS),
            raw @ BUILTINS..OWNERS => Self::Builtin(BuiltinId::from_raw(raw - BUILTINS)),
            raw @ OWNERS..WRAPPER => Self::Owner(raw - OWNERS),
            MAIN => Self::Main,
            BODY => Self::Body,
            0 | WRAPPER.. => Self::Wrapper,
        }
    }

    pub fn raw(self) -> u32 {
        match self {
            Self::Origin(index) => index + 1,
            Self::Stub(offset) => STUBS + offset,
            Self::Builtin(id) => BUILTINS + id.raw(),
            Self::Owner(index) => OWNERS + index,
            Self::Wrapper => WRAPPER,
            Self::Main => MAIN,
            Self::Body => BODY,
        }
    }

    /// A span with no end, so that the printer notes only its start.
    pub fn span(self) -> Span {
        Span { lo: BytePos(self.raw()), hi: BytePos::DUMMY }
    }
}
