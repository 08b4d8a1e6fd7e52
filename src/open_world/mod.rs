//! Programs that load code while they run: toplevels, and users of `Dynlink`.
//!
//! `Toploop` and `Dynlink` relocate the code, check its interfaces and fill the global table. So the
//! *loader* program only has to keep that table, and to carry the back end, which compiles each
//! *guest*, a phrase or a plugin, against it. `stdlib-stubs/loading` is the JavaScript side.

mod contract;
mod loader;
mod peer_libraries;
mod sections;

pub use contract::{BACK_END_STAMP, Contract};
pub use loader::{Loader, is_loading_external};
pub use peer_libraries::leave_out_peer_compiler;
