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
mod back_end;
mod boundary;
mod bytecode;
mod compile;
mod diagnostic;
mod emit;
mod ir;
mod js;
mod lift;
mod link;
mod lower;
mod memory;
mod open_world;
mod opt;
mod options;
mod pipeline;
mod structure;
mod timings;
mod verify;
mod workers;

pub use compile::{Input, Output, compile};
pub use diagnostic::Diagnostic;
pub use link::SizeReport as Analysis;
pub use options::{ExternalFiles, Format, OptLevel, Options, Source, SourceFinder, SourceMap, TargetEnv};
pub use timings::Timings;

// For the `byte2js` command only.
#[doc(hidden)]
pub use bytecode::{FileKind, Linkage, inspect, repack_units, split_units};

// For its WebAssembly back end only.
#[doc(hidden)]
pub use {back_end::BackEnd, open_world::BACK_END_STAMP};
