//! Has the standard library register two functions that our runtime needs and OCaml's own does not.

use super::Lifter;
use crate::boundary::{EXCEPTION_PRINTER, FORMAT_FLUSHER};
use crate::ir::*;

impl Lifter<'_> {
    pub(super) fn register_for_the_runtime(&mut self, main: &mut Function) {
        // `Printexc.to_string` is the first value of its interface, and is registered as soon as it is made.
        if let Some(&printer) = self.fields_of("Stdlib__Printexc").first() {
            self.register_after(main, EXCEPTION_PRINTER, |instr| (printer == instr.result.into()).then_some(printer));
        }
        // `Format` does not export what it gives `at_exit`, which is the only closure that it gives to `Stdlib` alone.
        if let Some(format) = self.units.span("Stdlib__Format", "Stdlib__Format") {
            let stdlib = self.fields_of("Stdlib").to_vec();
            let closures: Vec<Value> = main.closures().map(|(var, _)| var.into()).collect();
            self.register_after(main, FORMAT_FLUSHER, |instr| match instr.args[..] {
                [callee, flush] if instr.is_call() && format.contains(&instr.location) && stdlib.contains(&callee) => {
                    closures.contains(&flush).then_some(flush)
                }
                _ => None,
            });
        }
    }

    /// Empty if the program lacks the unit.
    pub(super) fn fields_of(&self, unit: &str) -> &[Value] {
        let slot = self.source.unit_names.iter().position(|name| name.as_deref() == Some(unit));
        slot.map_or(&[], |slot| self.globals().unit_fields(slot))
    }

    /// After the first instruction in which `find` sees the value.
    fn register_after(&mut self, main: &mut Function, name: &str, find: impl Fn(&Instr) -> Option<Value>) {
        for block in &mut main.blocks {
            if let Some((index, value)) = block.instrs.iter().zip(1..).find_map(|(it, next)| Some((next, find(it)?))) {
                let args = [self.program.constants.add_string(name.as_bytes()), value];
                let register = self.external("caml_register_named_value");
                return block.instrs.insert(index, Instr::new(self.program.vars.fresh(), register, &args, 0));
            }
        }
    }
}
