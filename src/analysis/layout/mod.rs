//! Which blocks can be objects, and which calls need no test of their callee's arity. See docs/layout.md.

mod cases;
mod check;
mod classes;
mod closures;
mod externals;
mod graph;
mod infer;
mod schemes;
mod signature;

use super::KnownKinds;
use crate::ir::*;
use classes::{Classes, Verdict};
pub use closures::{Closures, MOST_ARGUMENTS};
use externals::Boundary;
use graph::{Node, Summary};
use index_vec::IndexVec;
use infer::{Inference, Typing};
pub use signature::{Signature, Term};

/// What the analysis asks of the linker.
pub struct Surroundings<'a> {
    /// In the notation of the `@blocks` tag.
    pub signature: &'a dyn Fn(&str) -> String,
    /// Whether no stub can ask for the value that is registered under a name, which may be unknown.
    pub keeps_to_itself: &'a dyn Fn(Option<&str>) -> bool,
}

/// A call through which other JavaScript sees values. Without an external, it is an operation of the `Js` library.
#[derive(Clone, Copy)]
pub struct Reason {
    pub external: Option<ExternId>,
    pub location: Location,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Class(u32);

/// Why a class is read by index.
#[derive(Clone, Copy)]
pub enum Obstacle {
    /// With an index into `Layouts::reasons`.
    Outside(u32),
    Mixed,
    Floats,
    Indexed,
}

pub struct Layouts {
    classes: Classes,
    vars: IndexVec<Var, Typing>,
    leaders: IndexVec<Node, Node>,
    constants: IndexVec<ConstId, Option<Node>>,
    exceptions: Node,
    summaries: IndexVec<Node, Summary>,
    copies: Vec<(Node, Node)>,
    pub signatures: IndexVec<ExternId, Signature>,
    pub reasons: Vec<Reason>,
    pub closures: Closures,
}

impl Layouts {
    pub fn of(program: &Program, nesting: &Nesting, kinds: KnownKinds, surroundings: &Surroundings) -> Layouts {
        let parse = |external: &External| {
            let text = (surroundings.signature)(&external.name);
            Signature::parse(&text).unwrap_or_else(|| panic!("`{}` has the signature `{text}`", external.name))
        };
        let signatures = program.externals.all.iter().map(parse).collect();
        let mut inference = Inference::of(program, nesting, kinds, Boundary::new(surroundings, &signatures));
        let classes = Classes::of(&mut inference);
        let closures = Closures::of(&mut inference);
        let Inference { mut graph, vars, constants, exceptions, boundary, schemes, .. } = inference;
        let leaders = graph.summaries.indices().map(|node| graph.leader(node)).collect();
        let constants = constants.into_iter().map(|node| Some(graph.leader(node?))).collect();
        let (exceptions, reasons) = (graph.leader(exceptions), boundary.reasons);
        let (summaries, copies) = (graph.summaries, schemes.copies);
        Layouts { classes, vars, leaders, constants, exceptions, summaries, copies, signatures, reasons, closures }
    }

    fn node(&self, value: Value) -> Option<Node> {
        match value {
            Value::Var(var) => {
                if let Typing::Is(node) = *self.vars.get(var)? {
                    Some(self.leaders[node])
                } else {
                    None
                }
            }
            Value::Const(id) => *self.constants.get(id)?,
            Value::Int(_) | Value::Unused => None,
        }
    }

    fn verdict(&self, value: Value) -> Verdict {
        self.node(value).map(|node| self.classes.verdicts[node]).unwrap_or_default()
    }

    /// Whether every block that it may be has names for its fields.
    pub fn has_names(&self, value: Value) -> bool {
        self.verdict(value).has_names
    }

    /// Whether an array that is made as this value must be given names.
    pub fn meets_names(&self, value: Value) -> bool {
        self.verdict(value).meets_names
    }

    pub fn is_outside(&self, value: Value) -> bool {
        self.node(value).is_some_and(|node| self.summaries[node].facts & graph::OUTSIDE != 0)
    }

    /// For the block that an instruction or a constant makes.
    pub fn layout(&self, block: Value, tag: u8, size: usize, is_surely_an_array: bool) -> Layout {
        let verdict = self.verdict(block);
        let is_array = is_surely_an_array || tag == 0 && verdict.is_likely_an_array();
        if verdict.has_names && fits_an_object(tag, size) && !is_array {
            Layout::Object
        } else if verdict.meets_names && tag != FLOATS_TAG {
            Layout::Dual
        } else {
            Layout::Array
        }
    }

    pub fn names_exceptions(&self) -> bool {
        self.classes.verdicts[self.exceptions].meets_names
    }

    pub fn names_data(&self) -> bool {
        self.classes.names_data
    }

    pub fn names_unmarshalled(&self) -> bool {
        self.classes.names_unmarshalled
    }

    pub fn obstacle(&self, block: Value) -> Option<(Class, Obstacle)> {
        let node = self.node(block)?;
        Some((self.classes.class(node), self.classes.obstacle(node)?))
    }
}
