//! The analyses that several passes share. Each pass says which it needs and which it keeps true, and
//! the rest are forgotten after it, so none can be read when it is stale.

use super::{CallGraph, Flow};
use crate::ir::*;

/// A set of analyses.
#[derive(Clone, Copy, PartialEq)]
pub struct Kept(u8);

impl Kept {
    pub const NOTHING: Kept = Kept(0);
    /// What the flow analysis says of sites, callees and escapes. It survives making code simpler, and
    /// not copying it or changing what a function takes.
    pub const FLOW: Kept = Kept(1);
    /// It survives all but making, moving and removing closures.
    pub const NESTING: Kept = Kept(2);
    pub const CALLS: Kept = Kept(4);
    pub const ALL: Kept = Kept(7);

    pub const fn and(self, other: Kept) -> Kept {
        Kept(self.0 | other.0)
    }

    pub fn has(self, other: Kept) -> bool {
        self.0 & other.0 == other.0
    }
}

/// The kinds of value that variables hold. These stay true whatever a pass does, since a variable
/// keeps its meaning.
#[derive(Clone, Copy)]
pub struct KnownKinds<'a>(&'a Flow);

impl KnownKinds<'_> {
    pub fn of(self, value: Value, constants: &Constants) -> Kinds {
        self.0.kinds(value, constants)
    }

    /// No lazy value ever becomes a forwarding block, which `=` would look through.
    pub fn no_forwarding(self) -> bool {
        self.0.no_forwarding
    }
}

#[derive(Default)]
pub struct Analyses {
    flow: Flow,
    is_flow_valid: bool,
    nesting: Option<Nesting>,
    calls: Option<CallGraph>,
}

const UNDECLARED: &str = "a pass lists the analyses that it reads";

impl Analyses {
    pub fn has(&self, analysis: Kept) -> bool {
        let bits =
            u8::from(self.is_flow_valid) | u8::from(self.nesting.is_some()) << 1 | u8::from(self.calls.is_some()) << 2;
        Kept(bits).has(analysis)
    }

    /// Without `thoroughly`, it knows nothing, which costs nothing.
    pub fn find_flow(&mut self, program: &Program, thoroughly: bool) {
        // The old one is large, and goes first.
        self.flow = Flow::default();
        if thoroughly {
            self.flow = Flow::of(program);
        }
        self.is_flow_valid = true;
    }

    pub fn find_nesting(&mut self, program: &Program) {
        self.nesting = Some(program.nesting());
    }

    pub fn find_calls(&mut self, program: &Program) {
        self.calls = Some(CallGraph::of(program, self.flow(), self.nesting()));
    }

    /// Brings the nesting and the call graph up to date, after a pass that changed only these functions
    /// and made new ones that hold no others.
    pub fn revise(&mut self, program: &Program, changed: &[FuncId]) {
        self.nesting.iter_mut().for_each(|nesting| nesting.revise(program, changed));
        if let Some(old) = self.calls.take() {
            self.calls =
                Some(if changed.is_empty() { old } else { old.revised(program, self.flow(), self.nesting(), changed) });
        }
    }

    pub fn keep_only(&mut self, kept: Kept) {
        self.is_flow_valid &= kept.has(Kept::FLOW);
        self.nesting.take_if(|_| !kept.has(Kept::NESTING));
        self.calls.take_if(|_| !kept.has(Kept::CALLS));
    }

    pub fn kinds(&self) -> KnownKinds<'_> {
        KnownKinds(&self.flow)
    }

    pub fn flow(&self) -> &Flow {
        assert!(self.is_flow_valid, "{UNDECLARED}");
        &self.flow
    }

    /// For a pass that tells the analysis of what it adds.
    pub fn flow_and_nesting(&mut self) -> (&mut Flow, &Nesting) {
        assert!(self.is_flow_valid, "{UNDECLARED}");
        (&mut self.flow, self.nesting.as_ref().expect(UNDECLARED))
    }

    pub fn flow_mut(&mut self) -> &mut Flow {
        assert!(self.is_flow_valid, "{UNDECLARED}");
        &mut self.flow
    }

    pub fn nesting(&self) -> &Nesting {
        self.nesting.as_ref().expect(UNDECLARED)
    }

    pub fn calls(&self) -> &CallGraph {
        self.calls.as_ref().expect(UNDECLARED)
    }
}
