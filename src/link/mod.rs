//! Joins the compiled program with the runtime and the stubs that it reaches, and prints the result.
//!
//! `Linker` answers the optimiser's questions about externals. `Linker::select` then finds and
//! names what the program uses, and `Selection::finish` wraps the generated code and prints it.

mod output;
mod part;
mod position;
mod runtime;
mod select;
mod stubs;

use std::collections::BTreeSet;
use std::sync::Arc;

use swc_atoms::Atom;
use swc_common::{GLOBALS, Globals};

pub use self::output::{Linked, SizeReport};
use self::part::{PartId, Symbol};
use self::runtime::builtins::{BuiltinId, Builtins};
use self::runtime::config::{self, Config};
use self::runtime::detours::Detours;
pub use self::select::Selection;
pub use self::stubs::StubFile;
use self::stubs::Stubs;
use crate::boundary::{Provided, Purity};
use crate::bytecode::{OcamlVersion, Program};
use crate::diagnostic::Diagnostic;
use crate::options::Options;

#[derive(Clone)]
pub struct Linker {
    builtins: Arc<Builtins>,
    stubs: Arc<Stubs>,
    detours: Arc<Detours>,
    config: Arc<Config>,
}

impl Linker {
    pub fn new(stubs: &[StubFile], version: OcamlVersion, options: &Options) -> Result<Self, Diagnostic> {
        output::check_options(options)?;
        let builtins = Builtins::load();
        let config = Config { options: options.clone(), version, library_version: 0, has_stubs: !stubs.is_empty() };
        let stubs = with_swc(|| Stubs::read(stubs, &config, &builtins))?;
        Ok(Self {
            detours: Arc::new(Detours::find(&builtins, |name| stubs.symbol(name).is_some())),
            stubs: Arc::new(stubs),
            builtins: Arc::new(builtins),
            config: Arc::new(config),
        })
    }

    /// Notes which js_of_ocaml library the program holds, since some externals differ with it.
    pub fn detect_library(&mut self, program: &Program) {
        Arc::make_mut(&mut self.config).library_version = config::library_version(program);
    }

    pub fn provided(&self, name: &str) -> Option<Provided> {
        match self.stubs.provider(name) {
            Some(fragment) => Some(Provided {
                purity: self.stubs.fragments[fragment].annotations.purity,
                captures_arguments: true,
                from_stub: true,
            }),
            None => {
                let id = self.builtins.export(name)?;
                if self.builtin_symbol(id) != Symbol::Builtin(self.builtins.follow_aliases(id)) {
                    return Some(Provided { purity: Purity::Effectful, captures_arguments: true, from_stub: true });
                }
                let module = self.builtins.get(id).module;
                let is_for_loaders =
                    module.starts_with("stdlib-stubs/loading/") || module == "runtime-js/loaded-result.js";
                (!is_for_loaders || self.config.options.back_end.is_some()).then(|| self.builtins.provided(id))
            }
        }
    }

    /// In order, what stubs provide, and the runtime's exports that `keep` accepts by name and module.
    pub fn names(&self, keep: impl Fn(&str, &str) -> bool) -> BTreeSet<&str> {
        let exports = self.builtins.iter().filter(|builtin| builtin.is_exported() && !builtin.is_for_stubs());
        let exports = exports.filter(|builtin| keep(builtin.name, builtin.module));
        exports.map(|builtin| builtin.name).chain(self.stubs.provided_names()).collect()
    }

    /// Whether the runtime or a stub may ask for the value registered under this name.
    pub fn looks_up(&self, named_value: &str) -> bool {
        self.builtins.holds_string(named_value) || self.stubs.may_look_up(named_value)
    }

    /// Without a name, whether one asks for any value.
    pub fn stub_looks_up(&self, named_value: Option<&str>) -> bool {
        self.stubs.may_look_up(named_value.unwrap_or("caml_named_value"))
    }

    /// Whether blocks reach other JavaScript only by the program's calls. A stub that stands in for a function
    /// inside the runtime may be given them too.
    pub fn hides_blocks(&self) -> bool {
        let handles_blocks = |id| stubs::can_replace(self.builtins.get(id)) && self.builtins.signature(id) != "_";
        let mut replaced = self.stubs.provided_names().filter_map(|name| self.builtins.export(name));
        !self.config.options.raw_exceptions && !replaced.any(handles_blocks)
    }

    /// What an external does with blocks, in the notation of the `@blocks` tag.
    pub fn signature(&self, name: &str) -> String {
        self.signature_within(name, 0).unwrap_or_else(|| "!".to_owned())
    }

    /// `depth` stubs lead to it.
    fn signature_within(&self, name: &str, depth: u32) -> Option<String> {
        match self.symbol(name)? {
            Symbol::Stub(name) => self.stub_signature(&name, depth),
            linked => {
                let id = self.builtins.export(name)?;
                (linked == Symbol::Builtin(self.builtins.follow_aliases(id)))
                    .then(|| self.builtins.signature(id).to_owned())
            }
        }
    }

    /// `uses` pairs provided names with how often the program mentions them. `free_names` are the
    /// globals in the program's own JavaScript snippets.
    pub fn select(&self, uses: &[(&str, u32)], free_names: &[Atom]) -> Result<Selection, Diagnostic> {
        with_swc(|| select::select(self, uses, free_names))
    }

    /// What an external or a `//Requires` of this name stands for.
    fn symbol(&self, name: &str) -> Option<Symbol> {
        self.stubs.symbol(name).or_else(|| Some(self.builtin_symbol(self.builtins.export(name)?)))
    }

    /// The same for users' JavaScript, to which some classes show js_of_ocaml's constructor.
    fn symbol_for_stubs(&self, name: &str) -> Option<Symbol> {
        let disguise = || self.symbol(&format!("{name}$forStubs"));
        self.stubs.symbol(name).or_else(disguise).or_else(|| self.symbol(name))
    }

    /// What a free name in a user's JavaScript stands for. The runtime's own helpers have names
    /// that might be meant as globals, so those are linked only on request.
    fn implicit_symbol(&self, name: &str) -> Option<Symbol> {
        let is_external = ["caml_", "bigstring_", "Ml"].iter().any(|prefix| name.starts_with(prefix));
        match is_external {
            true => self.symbol_for_stubs(name),
            false => self.stubs.symbol(name),
        }
    }

    /// What a mention of a runtime declaration inside the runtime stands for.
    fn builtin_symbol(&self, id: BuiltinId) -> Symbol {
        let builtin = self.builtins.get(id);
        let replacement = stubs::can_replace(builtin).then(|| self.stubs.symbol(builtin.name));
        replacement.flatten().unwrap_or_else(|| match self.detours.of(&self.builtins, id) {
            Some(detour) => self.builtin_symbol(detour),
            None => Symbol::Builtin(self.builtins.follow_aliases(id)),
        })
    }

    /// The part to link for a symbol.
    fn part_of(&self, symbol: &Symbol) -> Option<PartId> {
        match symbol {
            Symbol::Builtin(id) => Some(PartId::Builtin(*id)),
            Symbol::Stub(name) => self.stubs.definer(name).map(PartId::Fragment),
            Symbol::Import(..) => None,
        }
    }
}

/// Runs swc's passes, which need a table of scopes.
fn with_swc<T>(work: impl FnOnce() -> T) -> T {
    GLOBALS.set(&Globals::new(), work)
}
