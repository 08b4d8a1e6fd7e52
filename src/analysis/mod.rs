//! Read-only facts about a program.

mod exports;
mod call_graph;
mod facts;
mod flow;
mod flow_solver;
mod heat;
mod liveness;
mod purity;
mod raises;
mod ranges;
mod scopes;

pub use exports::find_exports;
pub use call_graph::{CallGraph, CallSite, Cycles};
pub use raises::{Exceptions, Raises};
pub use flow::Flow;
pub use liveness::Liveness;
pub use heat::{Temperature, temperatures};
pub use ranges::Ranges;
pub use scopes::Scopes;
