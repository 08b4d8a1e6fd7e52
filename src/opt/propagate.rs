//! Acts on the flow analysis: a variable that can hold only one value is replaced by it, and code
//! that control never reaches goes. This is what eliminates accesses to the fields of modules.

use crate::analysis::{Flow, steady_variables};
use crate::ir::*;

pub fn propagate_values(program: &mut Program, flow: &Flow) {
    // Each is made at most once, so it is a name for every value that its instruction makes.
    let steady = steady_variables(program);
    program.globals.union_with(&steady);
    let substitution = in_parallel(&mut program.funcs, |id, func, replacements| {
        if !flow.is_entered(id) {
            return func.hollow_out();
        }
        remove_unreached(func, flow);
        let mut consider = |var: Var| {
            let facts = flow.facts(var);
            let site = facts.only_site().map(|site| &flow.sites[site]).filter(|site| steady.contains(site.var.index()));
            replacements.extend(facts.constant().or(site.map(|site| site.var.into())).map(|value| (var, value)));
        };
        func.params.iter().for_each(|&param| consider(param));
        for block in &mut func.blocks {
            block.params.iter().for_each(|&param| consider(param));
            let before_tail = block.instrs.len() - usize::from(block.returned_instr().is_some_and(Instr::is_call));
            for instr in &mut block.instrs[..before_tail] {
                let site = matches!(instr.op, Op::Block { .. }).then(|| flow.site_made_by(instr)).flatten();
                match &mut instr.op {
                    Op::Block { frozen, .. } => *frozen |= site.is_some_and(|site| site.never_changes()),
                    Op::Closure(_) | Op::Prim(Prim::CellNew) => {}
                    _ => consider(instr.result),
                }
            }
        }
    });
    substitution.apply(program);
}

fn remove_unreached(func: &mut Function, flow: &Flow) {
    let mut changed = false;
    for at in func.blocks.indices() {
        let dead_end = BlockId::new(func.blocks.len());
        let block = &mut func.blocks[at];
        let never_returns = |instr: &Instr| instr.is_call() && flow.facts(instr.result).is_nothing();
        if let Some(index) = block.instrs.iter().position(never_returns) {
            if !block.is_tail(index) {
                block.instrs.truncate(index + 1);
                changed |= !block.exit.edges.is_empty();
                block.exit = Exit::default();
            }
            continue;
        }
        let exit = &mut block.exit;
        let (ExitKind::Branch | ExitKind::Switch, Value::Var(tested)) = (exit.kind, exit.value) else { continue };
        let possible = (0..exit.edges.len()).map(|index| flow.facts(tested).may_take(exit, index));
        if possible.clone().all(|possible| possible) {
            continue;
        }
        let possible: Vec<bool> = possible.collect();
        changed = true;
        let mut open = exit.edges.iter().zip(&possible).filter(|(_, possible)| **possible).map(|(edge, _)| edge);
        match open.next() {
            None => *exit = Exit::default(),
            Some(first) if open.all(|edge| edge == first) => *exit = Exit::jump(first.clone()),
            Some(_) => {
                for (edge, _) in exit.edges.iter_mut().zip(possible).filter(|(_, possible)| !possible) {
                    edge.target = dead_end;
                }
                func.blocks.push(Block::default());
            }
        }
    }
    if changed {
        func.sort_blocks();
    }
}
