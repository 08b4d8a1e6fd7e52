//! The runtime's declarations: their index, and the values that the linker gives or folds in them.
//! `indexer/` is the part of the build script that writes the index.

pub mod builtins;
pub mod config;
pub mod detours;
pub mod fold;
pub mod known;
