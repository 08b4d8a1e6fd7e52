//! Block-parameter SSA: the form on which every pass works.
//!
//! Variables are numbered across the whole program, and a function uses the variables of those
//! around it directly. Between passes each function's blocks are all reachable and stand in
//! reverse postorder, so an edge closes a loop exactly when it does not go forward.

mod block;
mod cfg;
mod constant;
mod copy;
mod external;
mod function;
mod handlers;
mod instr;
mod layout;
mod parallel;
mod prim;
mod program;
mod substitution;
mod text;

pub use block::{Block, Edge, Exit, ExitKind, Raise};
pub use cfg::{Dominators, Loops, Predecessors, enclosing_handlers, enclosing_traps, guarded_blocks};
pub use constant::{Constant, Constants};
pub use copy::Copier;
pub use external::{Concurrency, External, Externals, Family, Known, Memory};
pub use function::Function;
pub use handlers::OpenHandlers;
pub use instr::*;
pub use layout::{Access, FIELD_NAMES, Layout, fits_an_object};
pub use parallel::*;
pub use prim::{Cmp, EXACT_FACTOR, Effect, Kinds, Prim};
pub use program::*;
pub use substitution::Substitution;
pub use text::{function_text, to_text};
