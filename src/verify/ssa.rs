//! The shape of each function, and that each variable is defined before it is used.

use super::{Problem, require};
use crate::ir::*;
use index_vec::IndexVec;

/// A place in a function: a block, and 0 for its parameters or 1 more than an instruction's index.
#[derive(Clone, Copy)]
struct Place {
    func: FuncId,
    block: BlockId,
    step: usize,
}

struct Verifier<'a> {
    program: &'a Program,
    definitions: IndexVec<Var, Option<Place>>,
    /// Where each function's closure is made, moved past the rest of its recursive group.
    creations: IndexVec<FuncId, Option<Place>>,
    dominators: IndexVec<FuncId, Option<Dominators>>,
}

pub fn check(program: &Program) -> Result<(), Problem> {
    let mut verifier = Verifier {
        program,
        definitions: program.vars.table(None),
        creations: program.func_table(None),
        dominators: program.funcs.iter().map(|_| None).collect(),
    };
    let functions = program.functions();
    for &id in &functions {
        verifier.check_shape(id).map_err(|problem| (id, problem))?;
        verifier.record_definitions(id).map_err(|problem| (id, problem))?;
    }
    for &id in &functions {
        verifier.check_uses(id).map_err(|problem| (id, problem))?;
    }
    Ok(())
}

impl Verifier<'_> {
    fn check_shape(&mut self, id: FuncId) -> Result<(), String> {
        let func = &self.program.funcs[id];
        require(!func.blocks.is_empty(), || "a closure of a deleted function".into())?;
        let predecessors = Predecessors::of(func);
        let dominators = Dominators::of(func, &predecessors);
        let traps = enclosing_traps(func);
        require(predecessors[ENTRY].is_empty() && func.blocks[ENTRY].params.is_empty(), || {
            "the entry has predecessors or parameters".into()
        })?;
        for (at, block) in func.blocks.iter_enumerated() {
            let Exit { kind, edges, .. } = &block.exit;
            require(at == ENTRY || predecessors[at].first().is_some_and(|&from| from < at), || {
                format!("{at} is unreachable or out of order")
            })?;
            let edges_fit = match kind {
                ExitKind::Return => edges.is_empty() && (traps[at].is_none() || self.program.form >= Form::Placed),
                ExitKind::Raise | ExitKind::Unreachable => edges.is_empty(),
                ExitKind::Jump => edges.len() == 1,
                ExitKind::PopTrap => edges.len() == 1 && traps[at].is_some(),
                ExitKind::Branch => edges.len() == 2,
                ExitKind::Switch => !edges.is_empty() && edges.iter().all(|edge| edge.args.is_empty()),
                ExitKind::PushTrap => {
                    let private = |edge: &Edge| edge.args.is_empty() && predecessors[edge.target] == [at];
                    edges.len() == 2 && edges.iter().all(private)
                }
            };
            require(edges_fit, || format!("{at} has a malformed exit"))?;
            for (index, Edge { target, args }) in edges.iter().enumerate() {
                require(args.len() == func.blocks[*target].params.len(), || {
                    format!("{at} passes the wrong number of arguments to {target}")
                })?;
                require(*target > at || dominators.dominates(*target, at), || {
                    format!("the edge from {at} to {target} makes an irreducible loop")
                })?;
                let guard = match kind {
                    ExitKind::PushTrap if index == 0 => Some(at),
                    ExitKind::PopTrap => traps[at].and_then(|pusher| traps[pusher]),
                    _ => traps[at],
                };
                require(traps[*target] == guard, || format!("{target} is under two different handlers"))?;
            }
            for (index, instr) in block.instrs.iter().enumerate() {
                let starts_handler = || {
                    let exit = &func.blocks[dominators.parent[at]].exit;
                    index == 0 && exit.kind == ExitKind::PushTrap && exit.edges[1].target == at
                };
                require(instr.op != Op::Prim(Prim::Caught) || starts_handler(), || {
                    format!("{} catches outside the start of a handler", instr.result)
                })?;
            }
        }
        self.dominators[id] = Some(dominators);
        Ok(())
    }

    fn record_definitions(&mut self, id: FuncId) -> Result<(), String> {
        let func = &self.program.funcs[id];
        let mut define = |var: Var, block, step| {
            let earlier = self.definitions[var].replace(Place { func: id, block, step });
            require(earlier.is_none_or(|place| self.program.form == Form::Assigned && place.func == id), || {
                format!("{var} is defined twice")
            })
        };
        func.params.iter().try_for_each(|&param| define(param, ENTRY, 0))?;
        for (at, block) in func.blocks.iter_enumerated() {
            block.params.iter().try_for_each(|&param| define(param, at, 0))?;
            let mut group_end = block.instrs.len() + 1;
            for (index, instr) in block.instrs.iter().enumerate().rev() {
                define(instr.result, at, index + 1)?;
                if let Op::Closure(inner) = instr.op {
                    let place = Place { func: id, block: at, step: group_end };
                    let earlier = self.creations[inner].replace(place);
                    require(earlier.is_none(), || format!("{inner} has two closures"))?;
                } else if instr.is_call() {
                    group_end = index + 1;
                }
            }
        }
        Ok(())
    }

    fn check_uses(&self, id: FuncId) -> Result<(), String> {
        for (at, block) in self.program.funcs[id].blocks.iter_enumerated() {
            let mut unavailable = None;
            let mut check = |value: Value, step| {
                let place = Place { func: id, block: at, step };
                unavailable = unavailable.or(value.var().filter(|&var| !self.is_available(var, place)));
            };
            for (index, instr) in block.instrs.iter().enumerate() {
                instr.args.iter().for_each(|&arg| check(arg, index + 1));
            }
            block.exit.for_each_value(|value| check(value, usize::MAX));
            if let Some(var) = unavailable {
                return Err(format!("{var} is used in {at} where its definition does not dominate"));
            }
        }
        Ok(())
    }

    fn is_available(&self, var: Var, mut used: Place) -> bool {
        let global = self.program.globals.contains(var.index());
        let Some(defined) = self.definitions[var] else { return global };
        while used.func != defined.func {
            let Some(creation) = self.creations[used.func] else { return false };
            used = creation;
        }
        let dominators = self.dominators[defined.func].as_ref();
        (global && defined.func == MAIN)
            || self.program.form == Form::Assigned
            || if defined.block == used.block {
                defined.step < used.step
            } else {
                dominators.is_some_and(|tree| tree.dominates(defined.block, used.block))
            }
    }
}
