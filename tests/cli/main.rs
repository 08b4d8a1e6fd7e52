//! Tests of the `byte2js` command, run as a user would run it, on bytecode from real toolchains.
#![cfg(unix)]

mod bad_input;
mod commands;
mod container;
mod dune;
mod fuzz;
mod output;
mod passes;
mod peer;
mod source_maps;
mod support;
mod units;
