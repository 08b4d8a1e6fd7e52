//! `byte2js run`: compiles a program and runs it under Node.

use std::ffi::OsString;
use std::io::Write;
use std::path::PathBuf;
use std::process::Command;

use byte2js::Diagnostic;
use clap::{Args, ValueHint};
use tempfile::{NamedTempFile, TempPath};

use super::args::CommonArgs;
use super::bundle::Role;
use super::settings::Format;
use super::terminal::io_error;
use super::{Outcome, job, native, process};

/// Node replaces this process, so it is Node that deletes the compiled file. It then runs the
/// code under the bytecode's name, which `Sys.argv.(0)` and the stubs' `require` go by.
const LAUNCHER: &str = r#"{
  const fs = require("fs"), Module = require("module");
  const [compiled] = process.argv.splice(1, 1);
  const code = fs.readFileSync(compiled, "utf8");
  fs.unlinkSync(compiled);
  process.execArgv.splice(-2);
  const file = require("path").resolve(process.argv[1]);
  const main = new Module(file);
  main.filename = file;
  main.paths = Module.createRequire(file).resolve.paths("any-package");
  for (const name of ["module", "exports", "require"]) delete globalThis[name];
  main._compile(code, file);
}"#;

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

    let bundle = native::read_program(&inputs, &args.common)?;
    if bundle.settings.format == Some(Format::Esm) || bundle.settings.wrap_with_fun.is_some() {
        return Err(Diagnostic::error("`byte2js run` takes neither --format esm nor --wrap-with-fun")
            .with_hint("compile with -o, and load the result from JavaScript"));
    }
    if args.common.dts || args.common.analyze.is_some() {
        return Err(Diagnostic::error("`byte2js run` writes no file, so it takes neither --dts nor --analyze")
            .with_hint("compile with -o"));
    }
    let mut common = args.common.clone();
    common.source_map_inline |= common.source_map;
    let compiled = job::compile(program, &bundle, &common)?;
    let file = write_temporary(compiled.code.as_bytes())?;

    let mut node = Command::new("node");
    node.args(enlarge_stack().map(|kib| format!("--stack-size={kib}")));
    if common.source_map_inline && !common.no_source_map {
        node.arg("--enable-source-maps");
    }
    node.args(["-e", LAUNCHER, "--"]).arg(&file).arg(program).args(arguments);
    process::hand_over(&mut node, "install Node.js and put it on PATH")
}

fn write_temporary(code: &[u8]) -> Result<TempPath, Diagnostic> {
    let folder = std::env::temp_dir();
    // Asking about the folder first gives an error with no random name in it.
    let file = folder.metadata().and_then(|_| NamedTempFile::with_prefix_in("byte2js-", &folder));
    let written = file.and_then(|mut file| file.write_all(code).map(|()| file.into_temp_path()));
    written.map_err(|error| {
        io_error("write a temporary file here", &folder, &error)
            .with_hint("set TMPDIR to a folder that you can write to")
    })
}

/// Raises the limit on the stack that Node inherits, and gives how many KiB of it JavaScript may
/// use. Node crashes if it is told of more stack than it has.
#[cfg(unix)]
fn enlarge_stack() -> Option<libc::rlim_t> {
    const WANTED: libc::rlim_t = 512 << 20;

    let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
    // SAFETY: the call gets a pointer to a live `rlimit`.
    if unsafe { libc::getrlimit(libc::RLIMIT_STACK, &mut limit) } != 0 {
        return None;
    }
    limit.rlim_cur = WANTED.min(limit.rlim_max);
    // SAFETY: as above.
    let is_raised = unsafe { libc::setrlimit(libc::RLIMIT_STACK, &limit) } == 0;
    // An eighth is left for Node's own frames and for the environment.
    is_raised.then_some(limit.rlim_cur / 8 * 7 / 1024)
}

/// Elsewhere the size of the stack is fixed when Node is built.
#[cfg(not(unix))]
fn enlarge_stack() -> Option<u64> {
    None
}
