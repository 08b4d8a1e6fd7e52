//! Copies a function, with all that it holds, under fresh variables.

use super::{Function, Op, Program, Substitution, Value, Var};

/// Keeps its table between copies, so that each costs only its own size.
#[derive(Default)]
pub struct Copier {
    renamed: Vec<Option<Var>>,
    touched: Vec<Var>,
}

impl Copier {
    /// The copies of inner functions join the program. Operands go through `pending` first.
    pub fn copy(&mut self, program: &mut Program, model: &Function, pending: &Substitution) -> Function {
        self.renamed.resize(program.vars.count(), None);
        let mut copy = model.clone();
        self.rename(program, &mut copy, pending);
        for var in self.touched.drain(..) {
            self.renamed[var.index()] = None;
        }
        copy
    }

    fn rename(&mut self, program: &mut Program, func: &mut Function, pending: &Substitution) {
        let mut refresh = |var: &mut Var| {
            let fresh = program.vars.fresh_like(*var);
            self.renamed[var.index()] = Some(fresh);
            self.touched.push(std::mem::replace(var, fresh));
        };
        func.params.iter_mut().for_each(&mut refresh);
        for block in &mut func.blocks {
            block.params.iter_mut().for_each(&mut refresh);
            block.instrs.iter_mut().for_each(|instr| refresh(&mut instr.result));
        }
        func.for_each_value_mut(|value| {
            *value = pending.resolve(*value);
            if let Some(new) = value.var().and_then(|var| self.renamed[var.index()]) {
                *value = Value::Var(new);
            }
        });
        for instr in func.blocks.iter_mut().flat_map(|block| &mut block.instrs) {
            if let Op::Closure(inner) = &mut instr.op {
                let mut copy = program.funcs[*inner].clone();
                self.rename(program, &mut copy, pending);
                *inner = program.funcs.push(copy);
            }
        }
    }
}
