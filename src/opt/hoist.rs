//! A function that captures nothing but globals is made once, when the program starts.
//!
//! That saves an allocation, lets engines treat calls of it as constant, and lets the flow analysis
//! name it. Its closure is shared between activations, as it is in native OCaml code.

use crate::analysis::{Scopes, Temperature, temperatures};
use crate::ir::*;

/// With `only_hot`, a closure that is just passed along in cool code stays, since it is shorter there.
pub fn hoist_closed_functions(program: &mut Program, only_hot: bool) {
    let scopes = Scopes::of(program);
    let main = &program.funcs[MAIN];
    let loops = Loops::find(main);
    let mut is_global = program.vars.table(false);
    let mut roots = Vec::new();
    for (at, block) in main
        .blocks
        .iter_enumerated()
        .filter(|&(at, _)| loops.as_ref().is_none_or(|loops| loops.innermost[at].is_none()))
    {
        block.definitions().for_each(|var| is_global[var] = true);
        let closures = block.instrs.iter().enumerate();
        roots.extend(closures.filter_map(|(index, instr)| {
            if let Op::Closure(func) = instr.op { Some((at, index, instr.result, func)) } else { None }
        }));
    }
    let mut additions = main.block_table(Vec::new());
    for (at, index, own, root) in roots {
        let mut pending = vec![(own, root)];
        while let Some((own, id)) = pending.pop() {
            let func = &mut program.funcs[id];
            let mut closures: Vec<(Var, FuncId)> = func.closures().collect();
            if closures.is_empty() {
                continue;
            }
            pending.extend(&closures);
            let temperatures = temperatures(func, Some(own));
            for (block, temperature) in func.blocks.iter().zip(temperatures) {
                let pays = |var| {
                    scopes.is_captured(var)
                        || temperature >= if only_hot { Temperature::Hot } else { Temperature::Warm }
                };
                let made = block.instrs.iter().filter(|instr| matches!(instr.op, Op::Closure(_)));
                made.for_each(|instr| is_global[instr.result] = pays(instr.result));
            }
            // Members of a recursive group go together or not at all.
            let mut count = usize::MAX;
            while closures.len() < std::mem::replace(&mut count, closures.len()) {
                closures.retain(|&(var, inner)| {
                    is_global[var] = is_global[var] && scopes.free[inner].iter().all(|&free| is_global[free]);
                    is_global[var]
                });
            }
            for block in func.blocks.iter_mut().filter(|_| !closures.is_empty()) {
                additions[at]
                    .extend(block.instrs.extract_if(.., |instr| is_global[instr.result]).map(|instr| (index, instr)));
            }
        }
    }
    for (block, additions) in program.funcs[MAIN].blocks.iter_mut().zip(additions) {
        block.insert_all(additions);
    }
    program.funcs[MAIN].for_each_definition(|var| program.globals.grow_and_insert(var.index()));
}
