//! `byte2js run`: compiles a program and runs it under Node.

use std::ffi::OsString;
use std::path::PathBuf;

use byte2js::{Diagnostic, Options};
use clap::{Args, ValueHint};

use super::args::CommonArgs;
use super::bundle::Role;
use super::settings::Format;
use super::terminal::{cannot_run, io_error};
use super::{Outcome, job, native};
use crate::system;

const LAUNCHER: &str = include_str!("launcher.cjs");
const PARAMETERS: &str = "OCAMLRUNPARAM";

#[derive(Args)]
#[command(args_override_self = true, override_usage = "byte2js run [OPTIONS] [STUBS.js]... <PROGRAM> [ARGS]...")]
pub struct RunArgs {
    /// Any JavaScript stubs, then the bytecode, then the arguments to give it
    #[arg(required = true, trailing_var_arg = true, value_name = "PROGRAM", value_hint = ValueHint::FilePath)]
    words: Vec<OsString>,

    #[command(flatten)]
    common: CommonArgs,
}

pub fn main(args: &RunArgs) -> Outcome {
    let is_stubs = |word: &&OsString| Role::guess(word.as_ref()) == Role::Stubs;
    let stub_count = args.words.iter().take_while(is_stubs).count();
    let (inputs, arguments) = args.words.split_at((stub_count + 1).min(args.words.len()));
    let inputs: Vec<_> = inputs.iter().map(PathBuf::from).collect();
    let program = &inputs[inputs.len() - 1];

    let mut bundle = native::read_program(&inputs, &args.common)?;
    let built_in = bundle.settings.setenv.iter().find(|(name, _)| name == PARAMETERS).map(|(_, value)| value.clone());
    let parameters = built_in.or_else(|| system::variable(PARAMETERS)?.into_string().ok());
    bundle.settings.backtraces |= parameters.is_some_and(|it| Options::asks_for_backtraces(&it));
    if bundle.settings.wrap_with_fun.is_some() {
        return Err(Diagnostic::error("`byte2js run` does not take --wrap-with-fun")
            .with_hint("compile with -o, and load the result from JavaScript"));
    }
    if args.common.dts || args.common.analyze.is_some() {
        return Err(Diagnostic::error("`byte2js run` writes no file, so it takes neither --dts nor --analyze")
            .with_hint("compile with -o"));
    }
    let mut common = args.common.clone();
    common.source_map_inline |= common.source_map;
    common.backtraces_if_used = true;
    let compiled = job::compile(program, &bundle, &common)?;
    let folder = system::temp_dir();
    let file = system::write_temporary(&folder, compiled.code.as_bytes()).map_err(|error| {
        io_error("write a temporary file here", &folder, &error)
            .with_hint("set TMPDIR to a folder that you can write to")
    })?;

    let mut words = Vec::new();
    if common.source_map_inline && !common.no_source_map {
        words.push("--enable-source-maps".into());
    }
    let kind = if bundle.settings.format == Some(Format::Esm) { "module" } else { "commonjs" };
    words.extend(["-e", LAUNCHER, "--", kind].map(OsString::from));
    words.extend([file.as_os_str(), program.as_os_str()].map(OsString::from));
    words.extend_from_slice(arguments);
    system::hand_over_to_node(&words)
        .map_err(|error| cannot_run("node", &error).with_hint("install Node.js and put it on PATH"))
}
