//! Read-only facts about a program.

mod exports;
mod facts;
mod flow;
mod flow_solver;
mod heat;
mod liveness;
mod purity;
mod scopes;

pub use exports::find_exports;
pub use flow::Flow;
pub use liveness::Liveness;
pub use heat::{Temperature, temperatures};
pub use scopes::Scopes;
