//! Read-only facts about a program.

mod cache;
mod call_graph;
mod exports;
mod facts;
mod flow;
mod flow_solver;
mod heat;
pub mod layout;
mod liveness;
mod progress;
mod purity;
mod raises;
mod ranges;
mod scopes;
mod steady;

pub use cache::{Analyses, Kept, KnownKinds};
pub use call_graph::{CallGraph, CallSite, Cycles};
pub use exports::find_exports;
pub use flow::{Flow, Shape, Site};
pub use heat::{HotShare, Temperature, temperatures};
pub use liveness::Liveness;
pub use progress::waiting_loops;
pub use raises::{Exceptions, Raises};
pub use ranges::Ranges;
pub use scopes::Scopes;
pub use steady::steady_variables;
