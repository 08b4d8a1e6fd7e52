//! js_of_ocaml's flags. Each acts, is harmless to ignore, or is refused by name: docs/dune.md has
//! the table. byte2js's own flags are accepted too, so that a dune file can give them.

use std::ffi::OsString;
use std::path::PathBuf;

use byte2js::Diagnostic;
use clap::{Args, Parser};

use crate::cli::args::CommonArgs;

const EFFECTS_MODES: [&str; 3] = ["disabled", "cps", "double-translation"];

/// Features that only steer js_of_ocaml's optimiser, layout or checks, on or off.
const IGNORED_FEATURES: &str = "auto-link callgen check-magic-number compact constant-sinking \
    deadcode debugger debuginfo es6 globaldeadcode header improved-stacktrace inline \
    load-shapes-auto optcall pretty safestring share shortvar stable_var staticeval \
    var-coalescing vardecl warn-unused wasi withcmi";

/// byte2js, taking the command line of js_of_ocaml
#[derive(Parser)]
#[command(
    name = super::NAME,
    no_binary_name = true,
    args_override_self = true,
    max_term_width = 100,
    override_usage = "js_of_ocaml [compile] [OPTIONS] [STUBS.js]... <BYTECODE>
       js_of_ocaml build-runtime [OPTIONS] [STUBS.js]... -o <FILE>
       js_of_ocaml link [OPTIONS] <COMPILED>... -o <FILE>
       js_of_ocaml build-fs [-I DIR]... <PATH[:TARGET]>... -o <FILE>",
    after_help = "Flags that only steer js_of_ocaml's optimiser are accepted and ignored."
)]
pub struct PeerArgs {
    #[arg(hide = true)]
    pub inputs: Vec<PathBuf>,

    /// Where to write, or `-` for standard output
    #[arg(short, value_name = "FILE")]
    pub output: Option<PathBuf>,

    /// Print the version that dune should assume
    #[arg(long)]
    pub version: bool,

    /// Effect handlers always work; `cps` also turns on --deep-stack
    #[arg(long, value_name = "MODE", value_parser = EFFECTS_MODES)]
    effects: Option<String>,

    /// Turn on features of js_of_ocaml
    #[arg(long, value_name = "FEATURE", value_delimiter = ',')]
    enable: Vec<String>,

    /// Turn off features of js_of_ocaml
    #[arg(long, value_name = "FEATURE", value_delimiter = ',')]
    disable: Vec<String>,

    /// Print the settings that all steps of a build must share
    #[arg(long)]
    pub build_config: bool,

    /// Use settings that --build-config printed
    #[arg(long, value_name = "CONFIG")]
    apply_build_config: Option<String>,

    /// Write the embedded files as a script of their own
    #[arg(long, value_name = "FILE")]
    ofs: Option<PathBuf>,

    /// Write one file for each unit, named after it, in the folder that -o names
    #[arg(long)]
    pub keep_unit_names: bool,

    /// With `link`, make a library whose units are linked later if they are needed
    #[arg(short = 'a')]
    pub archive: bool,

    /// The name that `build-runtime` had at first.
    #[arg(hide = true, long)]
    pub runtime_only: bool,

    #[command(flatten)]
    pub common: CommonArgs,

    #[command(flatten)]
    _ignored: Ignored,
}

#[derive(Args)]
struct Ignored {
    #[arg(hide = true, long = "debug-info", aliases = [
        "debuginfo", "no-inline", "noinline", "Werror", 
    ])]
    _switches: bool,

    /// The link adds the runtime that the program reaches and its stubs do not provide, and containers hold their stubs.
    #[arg(hide = true, long = "no-runtime", aliases = ["noruntime", "include-runtime"])]
    _runtime: bool,

    #[arg(hide = true, short = 'w', long = "load-shape", aliases = [
        "set", "debug", "resolve-sourcemap-url",
    ])]
    _values: Vec<OsString>,

    #[arg(hide = true, long = "opt", value_name = "N", value_parser = ["1", "2", "3"])]
    _opt: Option<String>,
}

pub fn refusal(what: &str) -> Diagnostic {
    Diagnostic::error(format!("byte2js, standing in for js_of_ocaml, does not support {what}"))
}

impl PeerArgs {
    /// Refuses what we cannot do and applies the rest to `common`. Gives the mode of effects.
    pub fn configure(&mut self) -> Result<String, Diagnostic> {
        self.common.file_script = self.ofs.take();
        let mut effects = "disabled";
        let enabled = self.enable.iter().map(|feature| (feature, true));
        for (feature, on) in enabled.chain(self.disable.iter().map(|feature| (feature, false))) {
            check_feature(feature, on)?;
            let settings = &mut self.common.settings;
            match feature.as_str() {
                "effects" => effects = if on { "cps" } else { "disabled" },
                "toplevel" => settings.toplevel |= on,
                "strict" => settings.sloppy = !on,
                "excwrap" => settings.raw_exceptions = !on,
                "with-js-error" => settings.with_js_error = on,
                "genprim" => settings.free_externals = !on,
                _ => {}
            }
        }
        let config = self.apply_build_config.as_deref().unwrap_or("");
        for setting in config.split('+').filter(|setting| !setting.is_empty()) {
            match setting.split_once('=') {
                Some(("effects", mode)) if EFFECTS_MODES.contains(&mode) => effects = mode,
                Some((feature, value @ ("true" | "false"))) => check_feature(feature, value == "true")?,
                _ => return Err(refusal(&format!("`{setting}` in --apply-build-config"))),
            }
        }
        let effects = self.effects.as_deref().unwrap_or(effects);
        // Under js_of_ocaml this mode also lifts the limit on recursion, and projects rely on it.
        self.common.settings.deep_stack |= effects == "cps";
        Ok(effects.to_owned())
    }
}

fn check_feature(feature: &str, on: bool) -> Result<(), Diagnostic> {
    let hint = match (feature, on) {
        ("use-js-string", false) => "remove the flag: OCaml strings are always JavaScript strings",
        ("effects" | "use-js-string" | "excwrap" | "strict" | "genprim" | "toplevel" | "with-js-error", _) => {
            return Ok(());
        }
        _ if IGNORED_FEATURES.split(' ').any(|known| known == feature) => return Ok(()),
        _ => "check the spelling: js_of_ocaml 6.4 has no such feature",
    };
    let flag = if on { "--enable" } else { "--disable" };
    Err(refusal(&format!("{flag} {feature}")).with_hint(hint))
}
