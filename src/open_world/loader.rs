//! What a program needs in order to load guests.

use base64::prelude::{BASE64_STANDARD, Engine};

use super::contract::Contract;
use super::{BACK_END_STAMP, sections};
use crate::bytecode::{self, BytecodeFile, Linkage};
use crate::diagnostic::Diagnostic;
use crate::ir::{ENTRY, Instr, Known, MAIN, Op, Openness, Prim, Program, Value};
use crate::lift::Units;
use crate::link::Linker;
use crate::options::Options;

/// The OCaml compiler refers to these in code that does not name them.
const IMPLICIT_UNITS: [&str; 3] = ["Stdlib", "Toploop", "Topdirs"];
const IMPLICIT_PREFIX: &str = "Camlinternal";
/// `Dynlink` has a private copy of much of the compiler.
const DYNLINK_INTERNALS: &str = "Dynlink_";

/// The first and last units of ocamlcommon.cma, which is most of a toplevel and is always linked
/// whole. Making it resumable would add half to its size.
const COMPILER_UNITS: (&str, &str) = ("Config", "Compile_common");

/// Linking these switches on the runtime's support for deep recursion.
const DEEP_STACK_NAMES: [&str; 3] = ["allowDeepCalls", "finishDeepCall", "moveStackToHeap"];

pub struct Loader<'a> {
    source: &'a bytecode::Program,
    options: &'a Options,
    back_end: &'a [u8],
    linkage: Linkage,
    /// By global slot: whether it is a unit that guests may use.
    pub exported_slots: Vec<bool>,
}

impl<'a> Loader<'a> {
    /// Gives `None` for a program that loads nothing.
    pub fn new(
        files: &[BytecodeFile<'_>],
        source: &'a bytecode::Program,
        options: &'a Options,
    ) -> Result<Option<Self>, Diagnostic> {
        let Some(back_end) = &options.back_end else { return Ok(None) };
        check_back_end(back_end)?;
        let mut linkage = Linkage::default();
        files.iter().try_for_each(|file| linkage.add(file.name, file.bytes))?;
        let is_exported_unit = |name: &Option<String>| name.as_ref().is_some_and(|name| is_exported(name, options));
        let exported_slots = source.unit_names.iter().map(is_exported_unit).collect();
        Ok(Some(Self { source, options, back_end, linkage, exported_slots }))
    }

    /// Makes a lifted program start by handing the runtime all that loading needs.
    pub fn open(&self, program: &mut Program, units: &Units, linker: &Linker) {
        let contract = self.contract(linker);
        program.openness = Openness::open(contract.has_effects || contract.deep_stack);
        if contract.has_effects && !contract.deep_stack && !performs_effects(program, units) {
            program.sealed = units.span(COMPILER_UNITS.0, COMPILER_UNITS.1).unwrap_or_default();
        }
        let values: Vec<Value> = contract.names.iter().map(|(name, _)| program.runtime_value(name)).collect();
        let values = Instr::new(program.vars.fresh(), Op::Prim(Prim::JsArray), &values, 0);

        let named = self.source.unit_names.iter().zip(0..).filter(|&(_, slot)| self.exported_slots[slot]);
        let units = named.filter_map(|(name, slot)| Some((name.as_deref()?, slot))).collect();
        let interfaces = self.linkage.interfaces.iter().filter(|(name, _)| is_exported(name, self.options));
        let constants = &mut program.constants;
        let arguments = [
            sections::symbol_table(constants, contract.version, &self.linkage, units, self.exported_slots.len()),
            sections::interface_list(constants, interfaces),
            constants.add_string(contract.to_string().as_bytes()),
            values.result.into(),
            constants.add_string(BASE64_STANDARD.encode(self.back_end).as_bytes()),
        ];
        let call = Instr::new(program.vars.fresh(), program.runtime_call("openWorld"), &arguments, 0);
        program.funcs[MAIN].blocks[ENTRY].instrs.splice(..0, [values, call]);
    }

    fn contract(&self, linker: &Linker) -> Contract {
        // Without this unit nothing can install a handler.
        let has_effects = has_unit(self.source, "Stdlib__Effect");
        let deep_stack = self.options.deep_stack;
        let is_shared = |name: &str, module: &str| match module {
            "runtime-js/config.js" => false,
            "runtime-js/fibers.js" => deep_stack || (has_effects && !DEEP_STACK_NAMES.contains(&name)),
            "stdlib-stubs/effect.js" => has_effects,
            "stdlib-stubs/loading/shared.js" => true,
            // The helpers of the libraries' primitives are in camelCase, and generated code calls none.
            _ => module.starts_with("runtime-js/") || !name.contains(char::is_uppercase) || name.starts_with("caml_"),
        };
        let names = linker.names(is_shared).into_iter();
        Contract {
            version: self.source.version,
            opt_level: self.options.opt_level,
            has_effects,
            deep_stack,
            names: names.filter_map(|name| Some((name.to_owned(), linker.provided(name)?))).collect(),
        }
    }
}

fn is_exported(name: &str, options: &Options) -> bool {
    match &options.exported_units {
        _ if IMPLICIT_UNITS.contains(&name) || name.starts_with(IMPLICIT_PREFIX) => true,
        Some(names) => names.iter().any(|exported| exported == name),
        None => !name.starts_with(DYNLINK_INTERNALS),
    }
}

/// A loader that does may perform them in what it gives the compiler, such as a lexer's input.
fn performs_effects(program: &Program, units: &Units) -> bool {
    let mut instrs = program.funcs.iter().flat_map(|func| func.instrs());
    instrs.any(|instr| {
        program.externals.known(instr.op) == Some(Known::Perform) && units.at(instr.location) != Some("Stdlib__Effect")
    })
}

fn has_unit(source: &bytecode::Program, wanted: &str) -> bool {
    source.unit_names.iter().flatten().any(|name| name == wanted)
}

fn check_back_end(module: &[u8]) -> Result<(), Diagnostic> {
    let stamp = BACK_END_STAMP.as_bytes();
    if module.starts_with(b"\0asm") && module.windows(stamp.len()).any(|window| window == stamp) {
        return Ok(());
    }
    let version = env!("CARGO_PKG_VERSION");
    Err(Diagnostic::error(format!("the WebAssembly back end is not the one of byte2js {version}"))
        .with_hint("run `scripts/install` in a checkout of byte2js to get both, and check BYTE2JS_BACK_END"))
}

/// Whether only a loader has this external.
pub fn is_loading_external(name: &str) -> bool {
    const NAMES: [&str; 5] =
        ["reify_bytecode", "get_section_table", "get_global_data", "realloc_global", "dynlink_get_bytecode_sections"];
    name.strip_prefix("caml_").is_some_and(|name| NAMES.contains(&name))
}

/// These libraries put js_of_ocaml's own compiler in the program, whose output needs its runtime.
pub fn refuse_peer_toplevel(source: &bytecode::Program) -> Result<(), Diagnostic> {
    let (library, hint) = if has_unit(source, "Js_of_ocaml_toplevel__JsooTop") {
        let hint = "link compiler-libs.toplevel instead; call `Toploop.initialize_toplevel_env ()` for \
            `JsooTop.initialize ()`, and `Toploop.execute_phrase` for `JsooTop.execute`";
        ("js_of_ocaml-toplevel", hint)
    } else if has_unit(source, "Js_of_ocaml_compiler_dynlink") {
        ("js_of_ocaml-compiler.dynlink", "remove that library: OCaml's own Dynlink and Toploop need no help")
    } else {
        return Ok(());
    };
    Err(Diagnostic::error(format!("the program uses {library}, which works only with js_of_ocaml's runtime"))
        .with_hint(hint)
        .with_hint("then compile with --toplevel or --dynlink; docs/toplevel.md has an example"))
}
