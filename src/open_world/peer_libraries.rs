//! Programs on js_of_ocaml-toplevel or js_of_ocaml-compiler.dynlink. Those libraries install
//! js_of_ocaml's compiler as the way to run new bytecode, which our back end does instead. So that
//! compiler's units are left out, unless the program uses them itself.

use crate::bytecode::Program;
use crate::bytecode::instruction::{Instruction, Pc, decode};
use std::ops::Range;

const COMPILER: &str = "Js_of_ocaml_compiler";
const INSTALLER: &str = "Js_of_ocaml_compiler_dynlink";
/// In version 4 this unit is the installer too. Later it only sets the compiler's flags.
const TOPLEVEL: &str = "__JsooTop";
const USED_TO_INSTALL: [&str; 3] = ["__Driver", "__Pretty_print", "__Ocaml_compiler"];
pub const FORMAT: &str = "Stdlib__Format";

const CONST0: i32 = 99;

struct Unit<'a> {
    name: &'a str,
    slot: u32,
    /// Up to the instruction that stores it.
    code: Range<Pc>,
    reads: Vec<u32>,
    /// Each `Format.f Format.x`, as the fields of the two.
    format_calls: Vec<[u32; 2]>,
}

pub fn is_compiler_unit(name: &str) -> bool {
    name.starts_with(COMPILER)
}

fn is_toplevel(name: &str) -> bool {
    name.starts_with("Js_of_ocaml_toplevel") && name.ends_with(TOPLEVEL)
}

/// Gives the calls by which the libraries flush the standard formatters after each phrase, which
/// programs rely on, or `None` if there are no such libraries.
pub fn leave_out_peer_compiler(program: &mut Program) -> Option<Vec<[u32; 2]>> {
    let installs = |name: &str| name == INSTALLER || is_toplevel(name);
    program.unit_names.iter().flatten().find(|name| installs(name))?;
    let units = find_units(program);
    let mut is_needed = vec![false; program.globals.len()];
    // A unit reads only those before it.
    for unit in units.iter().rev() {
        is_needed[unit.slot as usize] |= !is_compiler_unit(unit.name);
        let only_installs = |slot: u32| {
            let name = program.unit_names[slot as usize].as_deref().unwrap_or_default();
            is_toplevel(unit.name) && is_compiler_unit(name) && USED_TO_INSTALL.iter().any(|end| name.ends_with(end))
        };
        if is_needed[unit.slot as usize] {
            unit.reads.iter().filter(|&&slot| !only_installs(slot)).for_each(|&slot| is_needed[slot as usize] = true);
        }
    }
    let installer = units.iter().find(|unit| installs(unit.name));
    let mut flushes = installer.map_or(Vec::new(), |unit| unit.format_calls.clone());
    flushes.sort_unstable();
    flushes.dedup();
    let unneeded = units.into_iter().filter(|unit| !is_needed[unit.slot as usize]);
    for code in unneeded.map(|unit| unit.code).collect::<Vec<_>>() {
        program.code[code.start as usize..code.end as usize].fill(CONST0);
    }
    Some(flushes)
}

/// Damaged code ends the search, and is reported when it is lifted.
fn find_units(program: &Program) -> Vec<Unit<'_>> {
    let name_of = |slot: u32| program.unit_names.get(slot as usize)?.as_deref();
    let format_field = |instruction| match instruction {
        Instruction::GetGlobalField(slot, field) if name_of(slot) == Some(FORMAT) => Some(field),
        _ => None,
    };
    let (mut units, mut reads, mut format_calls) = (Vec::new(), Vec::new(), Vec::new());
    let (mut start, mut pc, mut last_two) = (0, 0, [None; 2]);
    while let Some(decoded) = decode(&program.code, pc) {
        match (decoded.instruction, last_two) {
            (Instruction::GetGlobal(slot) | Instruction::GetGlobalField(slot, _), _) if name_of(slot).is_some() => {
                reads.push(slot);
            }
            (Instruction::Apply { count: 2, .. }, [Some(formatter), Some(function)]) => {
                format_calls.push([function, formatter]);
            }
            (Instruction::SetGlobal(slot), _) => {
                let (name, reads) = (name_of(slot).unwrap_or_default(), std::mem::take(&mut reads));
                let is_known = (slot as usize) < program.globals.len();
                let unit = Unit { name, slot, code: start..pc, reads, format_calls: std::mem::take(&mut format_calls) };
                units.extend(is_known.then_some(unit));
                start = decoded.next;
            }
            _ => {}
        }
        last_two = [last_two[1], format_field(decoded.instruction)];
        pc = decoded.next;
    }
    units
}
