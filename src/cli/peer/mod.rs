//! The command line under the name `js_of_ocaml`, as dune and makefiles use it.
//!
//! Compiling a unit and building the runtime only write containers. `link` unpacks them all and
//! compiles the whole program.

mod flags;

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use byte2js::{Diagnostic, FileKind};
use clap::Parser;
use clap::error::ErrorKind;

use super::bundle::{Bundle, Role};
use super::{FAILURE, Outcome, SUCCESS, container, job, output, paths};
use crate::system;
use flags::PeerArgs;

pub const NAME: &str = "js_of_ocaml";

/// dune chooses its command lines by this. From 6.1 it would rebuild every unit whose
/// dependencies change, which does us no good.
const VERSION: &str = concat!("6.0.1+byte2js.", env!("CARGO_PKG_VERSION"));

/// js_of_ocaml's exit code for a flag with a bad value.
const BAD_VALUE: u8 = 124;

#[derive(Clone, Copy, PartialEq)]
enum Step {
    Compile,
    Link,
    BuildRuntime,
}

pub fn main(arguments: &[OsString]) -> Outcome {
    let (step, arguments) = match arguments.first().and_then(|word| word.to_str()) {
        Some("compile") => (Step::Compile, &arguments[1..]),
        Some("link") => (Step::Link, &arguments[1..]),
        Some("build-runtime") => (Step::BuildRuntime, &arguments[1..]),
        Some(name @ ("build-fs" | "check-runtime" | "print-standard-runtime")) => {
            return Err(flags::refusal(&format!("the command `{name}`"))
                .with_hint("the commands are `compile`, `link` and `build-runtime`"));
        }
        _ => (Step::Compile, arguments),
    };
    let mut args = match PeerArgs::try_parse_from(arguments) {
        Ok(args) => args,
        Err(error) => return Ok(report_usage(&error)),
    };
    if args.version {
        output::print(format!("{VERSION}\n").as_bytes())?;
    } else if args.build_config {
        output::print(format!("effects={}\n", args.configure()?).as_bytes())?;
    } else {
        args.configure()?;
        perform(step, args)?;
    }
    Ok(SUCCESS)
}

fn report_usage(error: &clap::Error) -> u8 {
    system::print_usage(error);
    match error.kind() {
        ErrorKind::DisplayHelp => SUCCESS,
        ErrorKind::InvalidValue | ErrorKind::ValueValidation => BAD_VALUE,
        _ => FAILURE,
    }
}

fn perform(step: Step, args: PeerArgs) -> Result<(), Diagnostic> {
    if args.inputs.is_empty() && step != Step::BuildRuntime {
        return Err(Diagnostic::error("there is no input file")
            .with_hint(format!("the usage is `{NAME} [STUBS.js]... prog.byte -o prog.js`")));
    }
    let mut bundle = Bundle::default();
    for (index, input) in args.inputs.iter().enumerate() {
        let role = match step {
            Step::Compile if index == args.inputs.len() - 1 => Role::Bytecode,
            Step::Compile | Step::BuildRuntime => Role::Stubs,
            Step::Link => Role::guess(input),
        };
        bundle.add_argument(input, role)?;
    }
    args.common.apply_to(&mut bundle)?;

    let destination = match (args.output, args.inputs.last()) {
        (Some(path), _) => path,
        (None, Some(input)) if step == Step::Compile => job::default_destination(input, bundle.settings.format),
        (None, _) => PathBuf::from("-"),
    };
    let is_final = match step {
        Step::Compile => holds_executable(&bundle)?,
        Step::Link => true,
        Step::BuildRuntime => false,
    };
    if is_final { job::compile_to(&destination, bundle, &args.common) } else { write_container(&destination, &bundle) }
}

/// Checks units now, so that the step that fails is the one that was given the bad file.
fn holds_executable(bundle: &Bundle) -> Result<bool, Diagnostic> {
    let Some(entry) = bundle.bytecode().last() else {
        return Ok(false);
    };
    let kind = byte2js::inspect(&entry.contents).map_err(|error| error.in_file(&entry.name))?;
    Ok(kind == FileKind::Executable)
}

fn write_container(destination: &Path, bundle: &Bundle) -> Result<(), Diagnostic> {
    let packed = container::pack(bundle, paths::folder_of(destination));
    output::write_all(&[(destination, &packed)], &bundle.paths)
}
