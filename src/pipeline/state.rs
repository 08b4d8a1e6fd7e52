//! All that passes work on and leave for one another.

use crate::analysis::Analyses;
use crate::analysis::layout::Surroundings;
use crate::diagnostic::Diagnostic;
use crate::ir::{FuncId, Program};
use crate::lift::{Lifted, Printers, Units};
use crate::lower::control::suspension::Suspension;
use crate::lower::receivers::SplitSnippet;
use crate::opt::inline::Policy;
use crate::options::Options;
use index_vec::IndexVec;

/// What passes ask of the bytecode and the linker. A guest has none, since its strings are not known until it runs.
pub struct Outside<'a> {
    pub source: &'a crate::bytecode::Program,
    /// Whether anything asks for the value that is registered under a name.
    pub looks_up: &'a dyn Fn(&str) -> bool,
    pub provides: &'a dyn Fn(&str) -> bool,
    pub split_snippet: SplitSnippet,
    /// Absent if other code may see any block.
    pub surroundings: Option<Surroundings<'a>>,
}

pub struct State<'a> {
    pub program: Program,
    pub units: Units,
    pub printers: Printers,
    pub analyses: Analyses,
    pub options: &'a Options,
    pub outside: Option<Outside<'a>>,
    pub warnings: Vec<Diagnostic>,
    /// What the last pass has to say at the head of its dump.
    pub remarks: String,
    /// The number of instructions that are left once the flow analysis has first been used.
    pub size: usize,
    pub policy: Policy,
    /// How many calls the last inlining changed, and how many stores were split since. Both leave work for another round.
    pub inlined: usize,
    /// As the last removal of dead code found them.
    pub private_functions: IndexVec<FuncId, bool>,
    pub may_suspend: bool,
    pub suspension: Suspension,
    /// The functions that must be marked as taking part in chains of tail calls.
    pub chained: IndexVec<FuncId, bool>,
}

impl<'a> State<'a> {
    pub fn new(
        Lifted { program, units, printers }: Lifted,
        options: &'a Options,
        outside: Option<Outside<'a>>,
    ) -> Self {
        State {
            program,
            units,
            printers,
            analyses: Analyses::default(),
            options,
            outside,
            warnings: Vec::new(),
            remarks: String::new(),
            size: 0,
            policy: Policy::default(),
            inlined: 0,
            private_functions: IndexVec::new(),
            may_suspend: false,
            suspension: Suspension::default(),
            chained: IndexVec::new(),
        }
    }

    /// Packed data is not for reading, and a guest lacks the runtime's reader.
    pub fn may_pack(&self) -> bool {
        self.outside.is_some() && !self.options.pretty
    }
}
