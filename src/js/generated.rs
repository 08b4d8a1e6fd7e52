//! The compiled OCaml code, as the emitter hands it to the linker.

use swc_atoms::Atom;
use swc_common::{BytePos, Span};
use swc_ecma_ast::Stmt;

/// The place in the OCaml source of a generated node whose span starts at `BytePos(index + 1)`.
#[derive(Clone, Debug)]
pub struct Origin {
    /// An index into `DebugInfo::events`.
    pub event: u32,
    /// An index into `DebugInfo::names`, for an identifier.
    pub name: Option<u32>,
}

impl Origin {
    /// The span of a node whose origin has this index. It has no end, as only starts are mapped.
    pub fn span(index: usize) -> Span {
        Span { lo: BytePos(index as u32 + 1), hi: BytePos::DUMMY }
    }
}

pub type Complete<'a> = dyn Fn(&mut Stmt) + Sync + 'a;

/// The compiled OCaml code, without its runtime.
pub struct Generated<'a> {
    /// The body of the function that initialises the program.
    pub body: Vec<Stmt>,
    /// Fills in the functions of one of its statements. Doing so just before each is printed keeps
    /// only a small part of the tree in memory.
    pub complete: Box<Complete<'a>>,
    pub origins: Vec<Origin>,
    /// The top-level variables that belong to each OCaml module, for size reports.
    pub owners: Vec<(Atom, String)>,
    /// The name of `boundary::POOL_READER`, if it is called.
    pub pool_reader: Option<Atom>,
    /// For `--verify-ir`, a whole copy of the body with the marks below.
    pub for_checking: Option<Vec<Stmt>>,
}

/// Marks that only the copy of the code that `--verify-ir` checks has, at the start of a span: on a
/// snippet and its identifiers, and on a variable that is assigned again by design.
pub const FOREIGN_CODE: BytePos = BytePos((1 << 30) - 1);
pub const INTENDED_CHANGE: BytePos = BytePos((1 << 30) - 2);
