//! Compiles guests. Built as WebAssembly, it runs inside the loader.
//!
//! Nothing here may reach the linker, the runtime's text or swc's parser or printer, which would make every
//! toplevel megabytes larger.

use rustc_hash::{FxHashMap, FxHashSet};
use swc_atoms::Atom;

use crate::boundary::Provided;
use crate::bytecode::{self, DebugInfo, Heap};
use crate::diagnostic::Diagnostic;
use crate::emit::{Emitter, Needs};
use crate::ir::Openness;
use crate::js::guest_text;
use crate::lift::{self, Role};
use crate::open_world::Contract;
use crate::options::Options;
use crate::pipeline;

/// The runtime's variables, which a guest reaches through the accessors of one object.
const SIGNALS: [&str; 4] = ["raised", "resuming", "stackRoom", "suspending"];
const SIGNALS_OBJECT: &str = "signals";

/// Newer versions of OCaml give code that runs off its end, and leave this instruction to the runtime.
const RETURN: [i32; 2] = [40, 1];

pub struct BackEnd {
    /// Only its code changes. Its primitives are the names of the contract.
    source: bytecode::Program,
    provided: FxHashMap<String, Provided>,
    options: Options,
    openness: Openness,
}

impl BackEnd {
    pub fn new(contract: &str) -> Option<Self> {
        let Contract { version, opt_level, has_effects, deep_stack, names } = Contract::parse(contract)?;
        let source = bytecode::Program {
            version,
            code: Vec::new(),
            primitives: names.iter().map(|(name, _)| name.clone()).collect(),
            globals: Vec::new(),
            unit_names: Vec::new(),
            heap: Heap::new(),
            debug: DebugInfo::default(),
        };
        Some(Self {
            source,
            provided: names.into_iter().collect(),
            options: Options { opt_level, deep_stack, ..Options::default() },
            openness: Openness::open(has_effects || deep_stack),
        })
    }

    /// Takes relocated bytecode. Gives a line with the names that it needs from the loader, between
    /// commas, and then the body of a function that has those as its parameters.
    pub fn compile(&mut self, code: &[u8], pretty: bool) -> Result<String, Diagnostic> {
        self.source.code = code.as_chunks().0.iter().map(|word| i32::from_le_bytes(*word)).collect();
        self.source.code.extend(RETURN);
        let mut lifted = lift::lift(&self.source, Role::Guest, &|name| self.provided.get(name).copied())?;
        lifted.program.openness = self.openness;
        let program = pipeline::transform_guest(lifted, &self.options);

        let (emitter, needs) = (Emitter::new(&program, pretty), Needs::without_snippets(&program));
        let used = needs.runtime_uses.iter().copied();
        let mut names: Vec<&str> =
            used.map(|(name, _)| if SIGNALS.contains(&name) { SIGNALS_OBJECT } else { name }).collect();
        names.sort_unstable();
        names.dedup();
        let reserved: FxHashSet<Atom> = names.iter().map(|&name| name.into()).collect();
        // A property can stand wherever generated code reads or assigns a variable of the runtime.
        let spelling = |name: &str| match SIGNALS.contains(&name) {
            true => format!("{SIGNALS_OBJECT}.{name}").into(),
            false => name.into(),
        };
        let generated = emitter.finish(&needs, spelling, &reserved, &self.source.debug, None, false);
        Ok(format!("{}\n{}", names.join(","), guest_text(generated, pretty)))
    }
}
