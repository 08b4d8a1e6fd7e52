//! Programs that load code while they run: toplevels, and users of `Dynlink`.
//!
//! OCaml's own loaders relocate the code, check its interfaces and fill the global table. So the
//! *host* program only has to keep that table, and to carry the back end, which compiles each
//! *guest*, a phrase or a plugin, against it. `stdlib-stubs/loading` is the JavaScript side.

mod back_end;
mod contract;
mod host;
mod sections;

pub use back_end::{BACK_END_STAMP, BackEnd};
pub use host::{Host, is_loading_external, refuse_peer_toplevel};

/// What a guest calls the host's global table, and the function that takes its result.
pub const GLOBAL_TABLE: &str = "globalTable";
pub const SET_RESULT: &str = "setLoadedResult";
