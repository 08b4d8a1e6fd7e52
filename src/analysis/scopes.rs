//! Where each variable is defined, and which functions reach out for it.

use crate::ir::*;
use fixedbitset::FixedBitSet;
use index_vec::IndexVec;

pub struct Scopes {
    /// Each function before those it holds.
    pub functions: Vec<FuncId>,
    pub owner: IndexVec<Var, Option<FuncId>>,
    /// The variables from outside that a function, or one inside it, uses. Sorted.
    pub free: IndexVec<FuncId, Vec<Var>>,
    captured: FixedBitSet,
}

impl Scopes {
    pub fn of(program: &Program) -> Scopes {
        Scopes::among(program, program.functions())
    }

    /// Of these functions and all that they hold. Each must come before any that it holds.
    pub fn within(program: &Program, roots: impl IntoIterator<Item = FuncId>) -> Scopes {
        let (mut functions, mut is_included) = (Vec::new(), program.func_table(false));
        for root in roots {
            let first = functions.len();
            functions.extend(if is_included[root] { Vec::new() } else { program.functions_under(root) });
            functions[first..].iter().for_each(|&id| is_included[id] = true);
        }
        Scopes::among(program, functions)
    }

    fn among(program: &Program, functions: Vec<FuncId>) -> Scopes {
        let mut owner = program.vars.table(None);
        let mut free: IndexVec<FuncId, Vec<Var>> = program.func_table(Vec::new());
        let mut captured = program.vars.set();
        let mut last_listed_by = program.vars.table(MAIN);
        for &id in functions.iter().rev() {
            program.funcs[id].for_each_definition(|var| owner[var] = Some(id));
            if id == MAIN {
                continue;
            }
            let mut list = Vec::new();
            let mut note = |var: Var| {
                if owner[var] != Some(id) && std::mem::replace(&mut last_listed_by[var], id) != id {
                    captured.insert(var.index());
                    list.push(var);
                }
            };
            let func = &program.funcs[id];
            func.for_each_value(|value| value.var().into_iter().for_each(&mut note));
            func.closures().for_each(|(_, inner)| free[inner].iter().copied().for_each(&mut note));
            list.sort_unstable();
            free[id] = list;
        }
        Scopes { functions, owner, free, captured }
    }

    pub fn is_captured(&self, var: Var) -> bool {
        self.captured.contains(var.index())
    }

    /// The variables that an instruction needs: its operands, or what its closure captures.
    pub fn needed_by<'a>(&'a self, instr: &'a Instr) -> impl Iterator<Item = Var> + 'a {
        let captured = match instr.op {
            Op::Closure(func) => &self.free[func][..],
            _ => &[],
        };
        instr.args.iter().filter_map(|arg| arg.var()).chain(captured.iter().copied())
    }

    /// For each captured variable of `id` that lives only within a loop, the innermost such loop.
    pub fn confining_loops(
        &self,
        program: &Program,
        id: FuncId,
        loops: &Loops,
    ) -> rustc_hash::FxHashMap<Var, Option<BlockId>> {
        let mut confining = rustc_hash::FxHashMap::default();
        let func = &program.funcs[id];
        for (at, block) in func.blocks.iter_enumerated() {
            let mut note = |var: Var, within: Option<BlockId>| {
                if self.is_captured(var) && self.owner[var] == Some(id) {
                    confining.entry(var).and_modify(|seen| *seen = loops.common(*seen, within)).or_insert(within);
                }
            };
            let here = loops.innermost[at];
            // A header's parameters carry values from one iteration to the next.
            let for_params = if loops.is_header(at) { loops.outer[at] } else { here };
            block.params.iter().for_each(|&param| note(param, for_params));
            for instr in &block.instrs {
                self.needed_by(instr).chain([instr.result]).for_each(|var| note(var, here));
            }
            block.exit.for_each_value(|value| value.var().into_iter().for_each(|var| note(var, here)));
        }
        confining.retain(|var, _| !func.params.contains(var));
        confining
    }
}
