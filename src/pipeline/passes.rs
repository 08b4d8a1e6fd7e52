//! The names by which options refer to passes.

use crate::diagnostic::Diagnostic;
use crate::options::OptLevel::{self, O0, O1, O2};
use crate::options::Options;

/// The passes that can be switched off, each with the lowest level at which it runs.
const PASSES: &[(&str, OptLevel)] = &[
    ("phi", O0),
    ("branches", O0),
    ("tail-loops", O0),
    ("dead-code", O0),
    ("local-raises", O0),
    ("propagate", O1),
    ("direct-calls", O1),
    ("fold", O1),
    ("purity", O1),
    ("inline-once", O1),
    ("inline-small", O2),
    ("specialise", O2),
    ("strings", O2),
    ("unroll", O2),
    ("outline-loops", O2),
    ("unbox", O2),
    ("int64", O2),
    ("local-refs", O2),
    ("shared-refs", O2),
    ("threading", O2),
    ("hoist", O2),
    ("results", O2),
    ("exceptions", O2),
    ("ranges", O2),
    ("arities", O2),
    ("constructors", O2),
];

/// The other steps after which the IR can be shown.
const STEPS: &[&str] = &[
    "lift",
    "inline",
    "named-code",
    "receivers",
    "orphans",
    "flatten",
    "tail-cycles",
    "constructible",
    "sink",
    "foreign-calls",
    "tail-calls",
    "runtime-calls",
    "constants",
    "captures",
    "suspension",
    "tidy",
    "leave-ssa",
];

pub fn is_enabled(name: &str, options: &Options) -> bool {
    let (_, level) = PASSES.iter().find(|(pass, _)| *pass == name).expect("every pass is listed");
    *level <= options.opt_level && !options.disabled_passes.iter().any(|disabled| disabled == name)
}

pub fn check_names(options: &Options) -> Result<(), Diagnostic> {
    let passes: Vec<&str> = PASSES.iter().map(|&(name, _)| name).collect();
    for (given, known) in [(&options.disabled_passes, passes.clone()), (&options.dump_ir, [&passes, STEPS].concat())] {
        if let Some(name) = given.iter().find(|name| !known.contains(&name.as_str())) {
            let hint = format!("choose from {}", known.join(", "));
            return Err(Diagnostic::error(format!("there is no pass called `{name}`")).with_hint(hint));
        }
    }
    Ok(())
}
