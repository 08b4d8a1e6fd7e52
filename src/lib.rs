//! A compiler from OCaml bytecode to JavaScript.
//!
//! The library takes bytes and gives text. It touches no file and keeps no state between calls.
//!
//! ```no_run
//! use byte2js::{Input, Options};
//!
//! let bytecode = std::fs::read("prog.byte")?;
//! let output = byte2js::compile(&[Input::bytecode("prog.byte", &bytecode)], &Options::default())?;
//! std::fs::write("prog.js", output.code)?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod analysis;
mod backend;
mod bytecode;
mod compile;
mod diagnostic;
mod emit;
mod ir;
mod lift;
mod link;
mod memory;
mod open_world;
mod opt;
mod options;
mod pipeline;
mod structure;
mod timings;
mod verify;

pub use compile::{Input, Output, compile};
pub use diagnostic::Diagnostic;
pub use link::Analysis;
pub use options::{Format, OptLevel, Options, Source, SourceFinder, SourceMap, TargetEnv};
pub use timings::Timings;

// For the `byte2js` command only.
#[doc(hidden)]
pub use bytecode::{FileKind, Linkage, inspect};

// For its WebAssembly back end only.
#[doc(hidden)]
pub use open_world::{BACK_END_STAMP, BackEnd};
