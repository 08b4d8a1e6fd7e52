//! Engines allocate a scope for captured variables on entering a function or an iteration, even
//! if it goes on to make no closure. Where that may happen, each closure is made by a little
//! function of its own instead, which hoisting then moves out.

use crate::analysis::Scopes;
use crate::ir::*;

const MOST_CAPTURED: usize = 6;

pub fn make_closures_in_factories(program: &mut Program) {
    let scopes = Scopes::of(program);
    for &id in &scopes.functions[1..] {
        let func = &program.funcs[id];
        let local = |inner: FuncId| scopes.free[inner].iter().filter(|&&var| scopes.owner[var] != Some(MAIN));
        let is_made_here = |var: &Var| func.closures().any(|(closure, _)| closure == *var);
        let fits = |(_, inner)| local(inner).count() <= MOST_CAPTURED && !local(inner).any(is_made_here);
        if !(1..=20).contains(&func.closures().count()) || !func.closures().all(fits) || !may_make_none(func) {
            continue;
        }
        let mut blocks = std::mem::take(&mut program.funcs[id].blocks);
        for block in &mut blocks {
            let mut factories = Vec::new();
            for (index, var, inner) in
                block.closures().filter(|&(.., inner)| local(inner).next().is_some()).collect::<Vec<_>>()
            {
                let (factory, location) = (program.vars.fresh(), block.instrs[index].location);
                let made = Instr::new(program.vars.fresh_like(var), Op::Closure(inner), &[], location);
                let body = program.funcs.push(Function::returning(Vec::new(), vec![made]));
                factories.push((index, Instr::new(factory, Op::Closure(body), &[], location)));
                block.instrs[index] = Instr::new(var, Op::Call { exact: true }, &[factory.into()], location);
            }
            block.insert_all(factories);
        }
        program.funcs[id].blocks = blocks;
    }
}

/// Some path returns, or goes round a loop, without making a closure.
fn may_make_none(func: &Function) -> bool {
    let mut is_reached = func.block_table(false);
    is_reached[ENTRY] = true;
    func.blocks.iter_enumerated().any(|(at, block)| {
        if !is_reached[at] || block.closures().next().is_some() {
            return false;
        }
        block.exit.targets().for_each(|to| is_reached[to] = true);
        block.exit.kind == ExitKind::Return || block.exit.targets().any(|to| to <= at)
    })
}
