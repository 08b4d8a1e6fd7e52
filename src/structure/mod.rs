//! From a control-flow graph to loops, conditionals and `try`, as plain data.
//!
//! The dominator tree gives the nesting. A block in the dominance frontier of its siblings, that
//! is a join, follows a labelled block that they leave by `break`. This is the scheme of Ramsey's
//! *Beyond Relooper*, with code after a loop or a `try` moved out of it.

mod nest;
mod placement;
mod skeleton;

use crate::ir::{BlockId, Function};
use index_vec::IndexVec;

/// What the structure needs to know of a block's own code.
#[derive(Clone, Copy, Debug, Default)]
pub struct Content {
    /// The number of statements.
    pub statements: u32,
    /// Roughly its size, its exit included.
    pub weight: u32,
    /// Its statements may be written inside a condition.
    pub fits_in_condition: bool,
}

#[derive(Clone, Debug)]
pub enum Condition {
    /// The value that a block branches on, after its statements if `with_code`.
    Test {
        block: BlockId,
        with_code: bool,
    },
    Not(Box<Condition>),
    And(Box<Condition>, Box<Condition>),
    Or(Box<Condition>, Box<Condition>),
}

impl Condition {
    pub fn negated(self) -> Condition {
        match self {
            Condition::Not(inner) => *inner,
            other => Condition::Not(Box::new(other)),
        }
    }
}

/// Names a statement that something breaks out of or continues.
pub type Label = u32;

#[derive(Debug)]
pub enum Node {
    /// The statements of a block.
    Code(BlockId),
    /// Its `return` or `throw`.
    Leave(BlockId),
    /// A `return` with no value.
    End,
    If(Condition, Vec<Node>, Vec<Node>),
    /// On the value of `block`. A case with no values is the default.
    Switch {
        block: BlockId,
        cases: Vec<(Vec<u32>, Vec<Node>)>,
    },
    Loop {
        header: BlockId,
        label: Option<Label>,
        body: Vec<Node>,
    },
    Labelled(Label, Vec<Node>),
    Try(Vec<Node>, Vec<Node>),
    Break(Option<Label>),
    Continue(Option<Label>),
    /// Runs its parts in order, starting with the first. It stands in for labelled blocks that
    /// would nest more deeply than engines can parse.
    Dispatch(Label, Vec<Vec<Node>>),
    /// Goes on from that part of a `Dispatch`.
    GoTo(Label, u32),
}

/// How deeply statements nest.
pub fn depth(nodes: &[Node]) -> u32 {
    let of_node = |node: &Node| match node {
        Node::If(_, first, second) | Node::Try(first, second) => 1 + depth(first).max(depth(second)),
        Node::Loop { body, .. } | Node::Labelled(_, body) => 1 + depth(body),
        Node::Switch { cases, .. } => 1 + cases.iter().map(|(_, body)| depth(body)).max().unwrap_or(0),
        Node::Dispatch(_, parts) => 2 + parts.iter().map(|part| depth(part)).max().unwrap_or(0),
        _ => 0,
    };
    nodes.iter().map(of_node).max().unwrap_or(0)
}

/// The function must have no block parameters left.
pub fn structure(func: &Function, contents: &IndexVec<BlockId, Content>) -> Vec<Node> {
    nest::nest(skeleton::Skeleton::of(func, contents))
}
