//! Which of the initialiser's closures and blocks some translated code mentions. Most programs use
//! a small part of their libraries, and the rest need not be translated at all.

use crate::ir::*;
use fixedbitset::FixedBitSet;
use index_vec::IndexVec;

pub struct Demand<'a> {
    /// The closures and blocks, by their variables.
    allocations: IndexVec<Var, Option<&'a Instr>>,
    mentioned: FixedBitSet,
    pending: Vec<Value>,
}

fn allocates(instr: &Instr) -> bool {
    matches!(instr.op, Op::Closure(_) | Op::Block { .. })
}

impl<'a> Demand<'a> {
    pub fn of(main: &'a Function, vars: &Vars) -> Self {
        let mut demand = Demand { allocations: vars.table(None), mentioned: vars.set(), pending: Vec::new() };
        for block in &main.blocks {
            for instr in &block.instrs {
                if allocates(instr) {
                    demand.allocations[instr.result] = Some(instr);
                } else {
                    demand.pending.extend_from_slice(&instr.args);
                }
            }
            block.exit.for_each_value(|value| demand.pending.push(value));
        }
        demand
    }

    pub fn note(&mut self, value: Value) {
        self.pending.extend(Some(value).filter(|value| value.var().is_some_and(|var| var < self.allocations.len())));
    }

    /// The functions that have been mentioned since the last call, in order, if there are any.
    pub fn take_wanted(&mut self) -> Option<Vec<FuncId>> {
        let mut wanted = Vec::new();
        while let Some(value) = self.pending.pop() {
            let Some(instr) = value.var().and_then(|var| self.allocations[var].take()) else { continue };
            self.mentioned.insert(instr.result.index());
            self.pending.extend_from_slice(&instr.args);
            if let Op::Closure(func) = instr.op {
                wanted.push(func);
            }
        }
        wanted.sort_unstable();
        (!wanted.is_empty()).then_some(wanted)
    }

    /// Tells the instructions of the initialiser that must stay.
    pub fn into_test(self) -> impl Fn(&Instr) -> bool + use<> {
        let mentioned = self.mentioned;
        move |instr| !allocates(instr) || mentioned.contains(instr.result.index())
    }
}
