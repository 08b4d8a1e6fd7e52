//! What a program needs in order to load guests.

use base64::prelude::{BASE64_STANDARD, Engine};
use miniz_oxide::deflate::compress_to_vec;

use super::contract::Contract;
use super::peer_libraries::{FORMAT, is_compiler_unit};
use super::{BACK_END_STAMP, sections};
use crate::bytecode::{self, BytecodeFile, Linkage};
use crate::diagnostic::Diagnostic;
use crate::ir::{ENTRY, Instr, Known, MAIN, Op, Openness, Prim, Program, UNIT, Value};
use crate::lift::Units;
use crate::link::Linker;
use crate::options::Options;

/// The OCaml compiler refers to these in code that does not name them.
const IMPLICIT_UNITS: [&str; 3] = ["Stdlib", "Toploop", "Topdirs"];
const IMPLICIT_PREFIX: &str = "Camlinternal";
/// `Dynlink` has a private copy of much of the compiler.
const DYNLINK_INTERNALS: &str = "Dynlink_";

/// The toplevel's table of names, which must hear of the units that scripts bring.
const SYMTABLE: &str = "Symtable";

/// Base64 hides repeats from a server's gzip, so the back end is compressed first.
const DEFLATE_LEVEL: u8 = 9;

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
    /// See `leave_out_peer_compiler`.
    flushes: Option<Vec<[u32; 2]>>,
    /// By global slot: whether it is a unit that goes in the global table.
    pub stored_slots: Vec<bool>,
}

impl<'a> Loader<'a> {
    /// Gives `None` for a program that loads nothing.
    pub fn new(
        files: &[BytecodeFile<'_>],
        source: &'a bytecode::Program,
        flushes: Option<Vec<[u32; 2]>>,
        options: &'a Options,
    ) -> Result<Option<Self>, Diagnostic> {
        let Some(back_end) = &options.back_end else { return Ok(None) };
        check_back_end(back_end)?;
        let mut linkage = Linkage::default();
        files.iter().try_for_each(|file| linkage.add(file.name, file.bytes))?;
        // The runtime calls these two, whether or not guests may.
        let is_stored =
            |name: &str| is_exported(name, options) || name == SYMTABLE || (name == FORMAT && flushes.is_some());
        let stored_slots = source.unit_names.iter().map(|name| name.as_deref().is_some_and(is_stored)).collect();
        Ok(Some(Self { source, options, back_end, linkage, flushes, stored_slots }))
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

        let named = self.source.unit_names.iter().zip(0..).filter_map(|(name, slot)| Some((name.as_deref()?, slot)));
        let units = named.clone().filter(|(name, _)| is_exported(name, self.options)).collect();
        let slot_of =
            |unit: &str| Value::Int(named.clone().find(|&(name, _)| name == unit).map_or(0, |it| it.1 as i32));
        let interfaces = self.linkage.interfaces.iter().filter(|(name, _)| is_exported(name, self.options));
        let constants = &mut program.constants;
        let arguments = [
            sections::symbol_table(constants, contract.version, &self.linkage, units, self.stored_slots.len()),
            sections::interface_list(constants, interfaces),
            constants.add_string(contract.to_string().as_bytes()),
            values.result.into(),
            constants.add_string(BASE64_STANDARD.encode(compress_to_vec(self.back_end, DEFLATE_LEVEL)).as_bytes()),
            slot_of(SYMTABLE),
            self.flushes.as_ref().map_or(UNIT, |calls| sections::flush_list(constants, slot_of(FORMAT), calls)),
        ];
        let call = Instr::new(program.vars.fresh(), program.runtime_call("openWorld"), &arguments, 0);
        program.funcs[MAIN].blocks[ENTRY].instrs.splice(..0, [values, call]);
    }

    fn contract(&self, linker: &Linker) -> Contract {
        // Without this unit nothing can install a handler.
        let has_effects = has_unit(self.source, "Stdlib__Effect");
        let deep_stack = self.options.deep_stack;
        let is_shared = |name: &str, module: &str| match module {
            // Linking the trail would turn it on.
            "runtime-js/config.js" | "runtime-js/trail.js" => false,
            "stdlib-stubs/concurrency/switching.js" | "stdlib-stubs/concurrency/reading.js" => {
                has_effects || deep_stack
            }
            "runtime-js/fibers.js" => deep_stack || (has_effects && !DEEP_STACK_NAMES.contains(&name)),
            "stdlib-stubs/effect.js" => has_effects,
            "stdlib-stubs/loading/shared.js" | "stdlib-stubs/bigarray/bigstring.js" => true,
            // In an open world, every block is an array.
            "runtime-js/named-fields.js" | "runtime-js/object-blocks.js" => false,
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
        None => !name.starts_with(DYNLINK_INTERNALS) && !is_compiler_unit(name),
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
