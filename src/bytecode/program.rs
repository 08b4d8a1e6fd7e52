//! A linked bytecode program, in a form that no longer depends on the OCaml version.

use index_vec::IndexVec;
use std::sync::Arc;

/// The OCaml release that wrote a file. Magic numbers carry no patch level.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct OcamlVersion {
    pub major: u8,
    pub minor: u8,
}

pub struct Program {
    pub version: OcamlVersion,
    /// The instruction stream. Execution starts at word 0.
    pub code: Vec<i32>,
    /// External names, by the number that `C_CALL` uses.
    pub primitives: Vec<String>,
    /// The initial value of each global slot. Slots 0 to 11 are the predefined exceptions.
    pub globals: Vec<Datum>,
    /// The compilation unit that each global slot holds, if any. As long as `globals`.
    pub unit_names: Vec<Option<String>>,
    pub heap: Heap,
    pub debug: DebugInfo,
}

index_vec::define_index_type! { pub struct ObjectId = u32; }

/// The boxed values of one or more marshalled values.
pub type Heap = IndexVec<ObjectId, Object>;

/// One field of a marshalled value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Datum {
    Int(i64),
    Object(ObjectId),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Object {
    Block { tag: u8, fields: Box<[Datum]> },
    String(Box<[u8]>),
    Float(f64),
    FloatArray(Box<[f64]>),
    Int32(i32),
    Int64(i64),
    Nativeint(i64),
}

/// What `-g` recorded. Empty without it, or when it was not asked for.
#[derive(Default)]
pub struct DebugInfo {
    /// Source file names, as the OCaml compiler was given them.
    pub files: Vec<String>,
    /// The folders in which each file may be found, by the index of the file.
    pub directories: Vec<Arc<[String]>>,
    /// Variable and definition names.
    pub names: Vec<String>,
    /// Sorted by `pc`.
    pub events: Vec<Event>,
}

pub struct Event {
    /// The word of `Program::code` that the event precedes.
    pub pc: u32,
    pub kind: EventKind,
    /// An index into `DebugInfo::files`.
    pub file: u32,
    /// Where the expression starts: the first line is 1 and the first column is 0.
    pub line: u32,
    pub column: u32,
    pub extent: Extent,
    /// At the start of a function that has a name, an index into `DebugInfo::names`.
    pub function: Option<u32>,
    /// The number of words in the stack frame.
    pub stack_size: u32,
    /// Pairs of a stack position and an index into `DebugInfo::names`. The variable at position
    /// `p` is `stack_size - p` words below the top of the stack. A variable may be listed only
    /// by the first event that sees it.
    pub variables: Box<[(u32, u32)]>,
}

/// What only a backtrace says of an expression.
#[derive(Clone, Copy, Default)]
pub struct Extent {
    /// The path of the definition that holds it, as an index into `DebugInfo::names`.
    pub scope: Option<u32>,
    /// In bytes.
    pub length: u32,
    /// How many lines further down it ends, and where in that line.
    pub lines: u32,
    pub end_column: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EventKind {
    /// The expression is about to run.
    Before,
    /// The expression, a call, has just returned.
    After,
    Pseudo,
}
