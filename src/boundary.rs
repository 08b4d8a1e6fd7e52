//! What crosses between a program and the JavaScript around it: the names that it is given, and those that it exports.

/// The runtime's function that makes the pooled constants, whose call the size report shows apart.
pub const POOL_READER: &str = "unpackPool";

/// The names under which the runtime finds the function that gives an `Error` its message, and the one that flushes
/// `Format` once `at_exit` has had its turn.
pub const EXCEPTION_PRINTER: &str = "Printexc.to_string";
pub const FORMAT_FLUSHER: &str = "Format.flush_standard_formatters";

/// What a call of a runtime function may do besides giving its result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Purity {
    /// It reads no mutable state, writes none and never raises. It may allocate.
    Pure,
    /// It may read mutable state, but writes none and never raises.
    Reads,
    /// Anything.
    Effectful,
}

/// A name that the runtime or a stub file provides.
#[derive(Clone, Copy, Debug)]
pub struct Provided {
    pub purity: Purity,
    /// It may call an OCaml closure, change a block that it is given, or keep or return any part
    /// of one. When false, arguments are only looked at.
    pub captures_arguments: bool,
    /// It comes from a user's stub file, and so the compiler must assume nothing else about it.
    pub from_stub: bool,
}

/// A value that the program hands to JavaScript under a constant name.
#[derive(Clone, Debug)]
pub struct Export {
    pub name: String,
    /// The kind of each argument, if it is known to be a function.
    pub parameters: Option<Vec<ExportKind>>,
    /// The kind of the function's result, or else of the value itself.
    pub kind: ExportKind,
}

/// The type of a value, as JavaScript sees it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ExportKind {
    #[default]
    Unknown,
    Number,
    String,
    Boolean,
    /// A function's only argument, which it never looks at. OCaml's `()` is one.
    Ignored,
}
