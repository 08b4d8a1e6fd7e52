//! Translates the functions of the initialiser on several threads.
//!
//! Each batch of them becomes a program of its own, with provisional numbers for its variables, functions,
//! externals and constants. Batches are given their real numbers in a fixed order, so the result does not
//! depend on the threads.

use super::demand::Demand;
use super::{Fuel, Lifter, Malformed, Table, Waiting};
use crate::bytecode::instruction::Pc;
use crate::diagnostic::Diagnostic;
use crate::ir::*;
use crate::workers;

const FUNCTIONS_PER_BATCH: usize = 48;
/// Provisional constants are numbered from here.
const FIRST_REQUESTED: usize = 1 << 31;

/// A constant that has one identity or number in the whole program.
#[derive(Clone, Copy)]
pub enum Request {
    /// A slot of the global table, and the place that reads it.
    Global(u32, Pc),
    EmptyBlock(u8),
    MethodCache,
}

impl Lifter<'_> {
    pub fn request(&mut self, request: Request) -> Result<Value, Malformed> {
        let Table::Own(globals) = &mut self.table else {
            self.requests.push(request);
            return Ok(Value::Const(ConstId::new(FIRST_REQUESTED + self.requests.len() - 1)));
        };
        Ok(match request {
            Request::Global(slot, pc) => {
                let value = globals.get(slot, self.source, &mut self.program, pc);
                value.ok_or(Malformed(pc, "a missing or cyclic constant"))?
            }
            Request::EmptyBlock(tag) => self.program.constants.add(Constant::Block { tag, fields: Box::default() }),
            Request::MethodCache => {
                self.method_sites += 1;
                Value::Int(self.method_sites - 1)
            }
        })
    }
}

pub struct Batch {
    /// The real numbers of its first functions.
    outermost: Vec<FuncId>,
    program: Program,
    requests: Vec<Request>,
    /// The initialiser's variables that it uses.
    mentions: Vec<Var>,
    fuel_left: Fuel,
}

/// The real numbers for a batch.
struct Numbering {
    var_shift: usize,
    func_shift: usize,
    externals: Vec<ExternId>,
    constants: Vec<Value>,
}

impl Batch {
    /// `lifter` has translated the initialiser. Each wave of batches has what the one before it mentions.
    pub fn lift_all(lifter: &mut Lifter, outermost: &[Waiting], demand: &mut Demand) -> Result<(), Diagnostic> {
        let first_var = lifter.program.vars.count();
        let mut numbered = Vec::new();
        while let Some(wanted) = demand.take_wanted() {
            let (shared, fuel) = (&*lifter, lifter.fuel);
            let lift = |ids| Batch::lift(shared, ids, outermost, first_var);
            for batch in workers::map(wanted.chunks(FUNCTIONS_PER_BATCH), lift) {
                let batch = batch?;
                batch.mentions.iter().for_each(|&var| demand.note(var.into()));
                let (words, slots) = (fuel.words - batch.fuel_left.words, fuel.slots - batch.fuel_left.slots);
                let left = lifter.fuel.words.checked_sub(words).zip(lifter.fuel.slots.checked_sub(slots));
                let start = outermost[batch.outermost[0].index() - 1].1;
                (lifter.fuel.words, lifter.fuel.slots) =
                    left.ok_or(Malformed(start, "code shared between functions"))?;
                numbered.push((batch.number(lifter, first_var)?, batch));
            }
        }
        let renumber = |(numbering, batch): (Numbering, Batch)| batch.renumbered(&numbering, first_var);
        for (id, func) in workers::map(numbered, renumber).into_iter().flatten() {
            lifter.program.funcs[id] = func;
        }
        Ok(())
    }

    fn lift(shared: &Lifter, ids: &[FuncId], outermost: &[Waiting], first_var: usize) -> Result<Batch, Diagnostic> {
        let Lifter { source, role, provided, fuel, .. } = *shared;
        let table = Table::Shared(shared.globals());
        let mut lifter = Lifter::new(source, role, provided, shared.layout.jump_targets, table, fuel);
        lifter.program.vars = Vars::starting_at(first_var);
        for (_, start, environment) in ids.iter().map(|id| &outermost[id.index() - 1]) {
            lifter.schedule(*start, environment.clone());
        }
        let mut mentions = Vec::new();
        let mut note = |value: Value| mentions.extend(value.var().filter(|var| var.index() < first_var));
        lifter.lift_waiting(|func| func.for_each_value(&mut note))?;
        let Lifter { program, requests, fuel, .. } = lifter;
        Ok(Batch { outermost: ids.to_vec(), program, requests, mentions, fuel_left: fuel })
    }

    fn number(&self, lifter: &mut Lifter, first_var: usize) -> Result<Numbering, Malformed> {
        let (own, whole) = (&self.program, &mut lifter.program);
        let var_shift = whole.vars.adopt(&own.vars, first_var);
        let func_shift = whole.funcs.len() - self.outermost.len();
        whole.funcs.resize(func_shift + own.funcs.len(), Function::default());
        let externals = own.externals.all.iter().map(|it| whole.externals.add(&it.name, || it.clone())).collect();
        let constants = self.requests.iter().map(|&request| lifter.request(request)).collect::<Result<_, _>>()?;
        Ok(Numbering { var_shift, func_shift, externals, constants })
    }

    fn renumbered(self, numbering: &Numbering, first_var: usize) -> Vec<(FuncId, Function)> {
        let Numbering { var_shift, func_shift, ref externals, ref constants } = *numbering;
        let renumber = |(id, mut func): (FuncId, Function)| {
            func.rename(|var| *var += if var.index() >= first_var { var_shift } else { 0 });
            func.for_each_value_mut(|value| {
                if let Some(request) = value.constant().and_then(|id| id.index().checked_sub(FIRST_REQUESTED)) {
                    *value = constants[request];
                }
            });
            for instr in func.instrs_mut() {
                match &mut instr.op {
                    Op::Closure(inner) => *inner += func_shift,
                    Op::Extern(external) => *external = externals[external.index()],
                    _ => {}
                }
            }
            (self.outermost.get(id.index()).copied().unwrap_or(id + func_shift), func)
        };
        self.program.funcs.into_iter_enumerated().map(renumber).collect()
    }
}
