//! Which calls can be dropped when their result is unused.

use super::Flow;
use crate::ir::*;
use index_vec::IndexVec;

/// Longer chains of calls are taken to have effects.
const DEEPEST_CHAIN: u32 = 100;

pub struct Purity<'a> {
    program: &'a Program,
    flow: &'a Flow,
    known: IndexVec<FuncId, Option<bool>>,
}

impl<'a> Purity<'a> {
    pub fn new(program: &'a Program, flow: &'a Flow) -> Self {
        Purity { program, flow, known: program.func_table(None) }
    }

    /// It writes nothing, raises nothing and always ends. An array read or a polymorphic
    /// comparison may raise, and a loop or recursion may not end.
    pub fn is_pure_call(&mut self, call: &Instr) -> bool {
        self.is_pure(call, 0)
    }

    fn is_pure(&mut self, instr: &Instr, depth: u32) -> bool {
        if !instr.is_call() {
            return instr.effect(&self.program.externals) <= Effect::Reads;
        }
        let callees = self.flow.exact_callees(instr).filter(|_| depth < DEEPEST_CHAIN);
        callees.is_some_and(|mut callees| callees.all(|func| self.is_pure_function(func, depth + 1)))
    }

    fn is_pure_function(&mut self, id: FuncId, depth: u32) -> bool {
        if let Some(known) = self.known[id] {
            return known;
        }
        self.known[id] = Some(false);
        let func = &self.program.funcs[id];
        let ends = |block: &Block| !matches!(block.exit.kind, ExitKind::Raise | ExitKind::Unreachable);
        let pure =
            func.blocks.iter().all(ends) && !func.has_loop() && func.instrs().all(|instr| self.is_pure(instr, depth));
        self.known[id] = Some(pure);
        pure
    }
}
