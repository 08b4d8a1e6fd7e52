//! A closure made in a loop must see that iteration's values, but JavaScript closures share
//! variables. A captured variable is therefore bound anew in each iteration of the innermost loop that
//! confines it, and one that outlives an iteration is first copied into one that does not.
//!
//! This is decided here alone, after all code motion, and recorded in `Block::per_iteration`.

use crate::analysis::Scopes;
use crate::ir::*;
use rustc_hash::{FxHashMap, FxHashSet};

pub fn bind_captured_variables(program: &mut Program, nesting: &Nesting) {
    assert!(program.form == Form::Placed, "captured variables are bound once, when code is in its place");
    program.form = Form::Bound;
    let makes_closure = |block: &Block| block.closures().next().is_some();
    let at_risk: FxHashSet<FuncId> = FxHashSet::from_iter(functions_where(&program.funcs, |func| {
        let is_in_loop = |loops: Loops| {
            func.blocks.iter().zip(loops.innermost).any(|(block, home)| home.is_some() && makes_closure(block))
        };
        func.has_loop() && func.blocks.iter().any(makes_closure) && Loops::find(func).is_some_and(is_in_loop)
    }));
    let at_risk: Vec<FuncId> = nesting.order.iter().copied().filter(|id| at_risk.contains(id)).collect();
    let scopes = Scopes::within(program, at_risk.iter().copied());
    // Inner functions go first, so that the copies they make are not in the way of the analysis.
    at_risk.iter().rev().for_each(|&id| copy_in(program, id, &scopes));
    let scopes = Scopes::within(program, at_risk.iter().copied());
    at_risk.iter().for_each(|&id| record_bindings(program, id, &scopes));
}

fn record_bindings(program: &mut Program, id: FuncId, scopes: &Scopes) {
    let func = &program.funcs[id];
    let loops = Loops::of(func, &Predecessors::of(func));
    let mut confined: Vec<_> = scopes.confining_loops(program, id, &loops).into_iter().collect();
    confined.sort_unstable();
    for (var, header) in confined {
        header.into_iter().for_each(|header| program.funcs[id].blocks[header].per_iteration.push(var));
    }
}

fn copy_in(program: &mut Program, id: FuncId, scopes: &Scopes) {
    let func = &program.funcs[id];
    let loops = Loops::of(func, &Predecessors::of(func));
    let confining = scopes.confining_loops(program, id, &loops);
    let mut defined_in = FxHashMap::default();
    let mut closures = Vec::new();
    for (at, block) in func.blocks.iter_enumerated().filter(|&(at, _)| loops.innermost[at].is_some()) {
        defined_in.extend(block.definitions().filter(|&var| scopes.is_captured(var)).map(|var| (var, at)));
        closures.extend(block.closures().map(|(.., inner)| (at, inner)));
    }
    let mut copies: FxHashMap<(Var, Option<BlockId>), Var> = FxHashMap::default();
    for (at, inner) in closures {
        let mut renamed = FxHashMap::default();
        for &var in &scopes.free[inner] {
            let Some(&home) = defined_in.get(&var) else { continue };
            let shared_loop = loops.common(loops.innermost[home], loops.innermost[at]);
            if shared_loop == confining[&var] {
                continue;
            }
            let copy = *copies.entry((var, shared_loop)).or_insert_with(|| {
                let copy = program.vars.fresh_like(var);
                let instrs = &mut program.funcs[id].blocks[home].instrs;
                let after = instrs.iter().position(|instr| instr.result == var).map_or(0, |index| index + 1);
                instrs.insert(after, Instr::new(copy, Op::Prim(Prim::Copy), &[var.into()], 0));
                copy
            });
            renamed.insert(Value::Var(var), Value::Var(copy));
        }
        for user in program.functions_under(inner).into_iter().filter(|_| !renamed.is_empty()) {
            program.funcs[user].for_each_value_mut(|value| *value = *renamed.get(value).unwrap_or(value));
        }
    }
}
