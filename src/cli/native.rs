//! The command line under the name `byte2js`.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use byte2js::{Diagnostic, FileKind};
use clap::{Args, CommandFactory, Parser, Subcommand, ValueHint};

use super::args::CommonArgs;
use super::bundle::{Bundle, Entry, Role};
use super::{Outcome, SUCCESS, job, output, paths, peer, run, shim, toolchain};
use crate::system;

const EXAMPLES: &str = "\
Examples:
  byte2js prog.byte -o prog.js             Compile a program that ocamlc linked
  byte2js stubs.js prog.byte --source-map  The same, with JavaScript externals and a map
  byte2js run prog.byte arg1 arg2          Compile it and run it under Node
  byte2js dune build                       Build a js_of_ocaml project with byte2js";

/// Compile OCaml bytecode to JavaScript
#[derive(Parser)]
#[command(
    name = "byte2js",
    bin_name = "byte2js",
    version,
    after_help = EXAMPLES,
    override_usage = "byte2js [OPTIONS] [STUBS.js]... <BYTECODE>...\n       byte2js <COMMAND> [ARGS]...",
    arg_required_else_help = true,
    args_conflicts_with_subcommands = true,
    subcommand_negates_reqs = true,
    args_override_self = true,
    max_term_width = 100
)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,

    #[command(flatten)]
    compile: CompileArgs,
}

#[derive(Args)]
struct CompileArgs {
    /// JavaScript stubs, and either one bytecode executable or .cmo and .cma files in link order
    ///
    /// `-` is standard input, and `+PACKAGE/FILE` is a file of an installed library.
    #[arg(required = true, value_name = "FILE", value_hint = ValueHint::FilePath)]
    inputs: Vec<PathBuf>,

    /// Where to write, or `-` for standard output [default: the bytecode's name, with .js]
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,

    #[command(flatten)]
    common: CommonArgs,
}

#[derive(Subcommand)]
enum Command {
    /// Compile a program and run it under Node, with a large stack
    Run(Box<run::RunArgs>),

    /// Run dune with byte2js in the place of js_of_ocaml
    Dune(Forwarded),

    /// Make DIR/js_of_ocaml, a link through which dune uses byte2js when DIR is on PATH
    Shim {
        #[arg(value_name = "DIR", value_hint = ValueHint::DirPath)]
        folder: PathBuf,
    },

    /// Take the command line of js_of_ocaml
    #[command(name = peer::NAME)]
    Peer(Forwarded),

    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },

    /// Print the manual page, in roff
    Man,
}

#[derive(Args)]
struct Forwarded {
    /// Passed on unchanged
    #[arg(value_name = "ARGS", trailing_var_arg = true, allow_hyphen_values = true)]
    arguments: Vec<OsString>,
}

pub fn main(arguments: &[OsString]) -> Outcome {
    // clap would take `--help` and `--` for itself.
    let command = match arguments {
        [_, name, rest @ ..] if name == "dune" => Command::Dune(forward(rest)),
        [_, name, rest @ ..] if name == peer::NAME => Command::Peer(forward(rest)),
        _ => {
            let cli = match Cli::try_parse_from(arguments) {
                Ok(cli) => cli,
                Err(usage) => {
                    system::print_usage(&usage);
                    return Ok(usage.exit_code() as u8);
                }
            };
            match cli.command {
                Some(command) => command,
                None => return compile(&cli.compile).map(|()| SUCCESS),
            }
        }
    };
    let mut text = Vec::new();
    match command {
        Command::Run(args) => return run::main(&args),
        Command::Dune(forwarded) => return shim::run_dune(&forwarded.arguments),
        Command::Peer(forwarded) => return peer::main(&forwarded.arguments),
        Command::Shim { folder } => text = shim::install(&folder)?.into_bytes(),
        Command::Completions { shell } => {
            clap_complete::generate(shell, &mut Cli::command(), "byte2js", &mut text);
        }
        Command::Man => {
            let page = clap_mangen::Man::new(Cli::command());
            page.render(&mut text).expect("writing to memory succeeds");
        }
    }
    output::print(&text).map(|()| SUCCESS)
}

fn forward(arguments: &[OsString]) -> Forwarded {
    let arguments = arguments.to_vec();
    Forwarded { arguments }
}

fn compile(args: &CompileArgs) -> Result<(), Diagnostic> {
    let bundle = read_program(&args.inputs, &args.common)?;
    let destination = args.output.clone().unwrap_or_else(|| {
        let mut inputs = args.inputs.iter();
        let main = inputs.rfind(|input| Role::guess(input) == Role::Bytecode);
        job::default_destination(main.map_or(Path::new("a"), |path| path), bundle.settings.format)
    });
    job::compile_to(&destination, bundle, &args.common)
}

pub fn read_program(inputs: &[PathBuf], args: &CommonArgs) -> Result<Bundle, Diagnostic> {
    let mut bundle = Bundle::default();
    for input in inputs {
        bundle.add_argument(input, Role::guess(input))?;
    }
    add_standard_library(&mut bundle)?;
    args.apply_to(&mut bundle)?;
    Ok(bundle)
}

/// Units are linked between `stdlib.cma` and `std_exit.cmo`, as by `ocamlc`. Those that are not
/// given come from beside the other, or else from the `ocamlc` on PATH.
fn add_standard_library(bundle: &mut Bundle) -> Result<(), Diagnostic> {
    const FIRST: &str = "stdlib.cma";
    const LAST: &str = "std_exit.cmo";

    let first_kind = bundle.bytecode().next().map(|entry| byte2js::inspect(&entry.contents));
    if !matches!(first_kind, Some(Ok(FileKind::Unit | FileKind::Archive))) {
        return Ok(());
    }
    let folder_of = |file: &str| {
        let mut paths = bundle.bytecode().map(|entry| Path::new(&entry.name));
        Some(paths.find(|path| path.ends_with(file))?.parent()?.to_owned())
    };
    let given = [folder_of(FIRST), folder_of(LAST)];
    let mut beside = given.iter().flatten();
    let complete = beside.find(|folder| paths::exists(&folder.join(FIRST)) && paths::exists(&folder.join(LAST)));
    for (file, given) in [FIRST, LAST].into_iter().zip(&given) {
        if given.is_some() {
            continue;
        }
        let folder = complete.cloned().or_else(toolchain::standard_library).ok_or_else(|| {
            Diagnostic::error(format!("linking units needs {file}, and there is no ocamlc on PATH"))
                .with_hint(format!("pass {FIRST} as the first input and {LAST} as the last"))
        })?;
        let path = folder.join(file);
        let entry = Entry::new(Role::Bytecode, path.to_string_lossy(), bundle.read(&path)?);
        let position = if file == FIRST { 0 } else { bundle.entries.len() };
        bundle.entries.insert(position, entry);
    }
    Ok(())
}
