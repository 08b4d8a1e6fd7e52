//! Tidies the control-flow graph: skips blocks that only jump or return, joins a block to its
//! only predecessor, and removes handlers that nothing can reach.

use crate::ir::*;
use fixedbitset::FixedBitSet;

pub fn simplify_branches(program: &mut Program) {
    let (externals, globals) = (&program.externals, &program.globals);
    let substitution = in_parallel(&mut program.funcs, |_, func, replacements| {
        if func.blocks.len() == 1 {
            return;
        }
        if remove_idle_handlers(func, externals) {
            func.sort_blocks();
        }
        if skip_empty_blocks(func, globals) {
            func.sort_blocks();
        }
        if join_blocks(func, replacements) {
            func.sort_blocks();
        }
    });
    substitution.apply(program);
}

fn remove_idle_handlers(func: &mut Function, externals: &Externals) -> bool {
    if !func.has_handler() {
        return false;
    }
    let traps = enclosing_traps(func);
    let mut needed = func.block_table(false);
    for (at, block) in func.blocks.iter_enumerated() {
        if let Some(pusher) = traps[at] {
            needed[pusher] |= block.may_throw(externals);
        }
    }
    let mut changed = false;
    for (at, block) in func.blocks.iter_mut_enumerated() {
        let pusher = match block.exit.kind {
            ExitKind::PushTrap => Some(at),
            ExitKind::PopTrap => traps[at],
            _ => None,
        };
        if pusher.is_some_and(|pusher| !needed[pusher]) {
            block.exit.kind = ExitKind::Jump;
            block.exit.edges.truncate(1);
            changed = true;
        }
    }
    changed
}

/// Works backwards, so that a chain of empty blocks is already short when it is met.
fn skip_empty_blocks(func: &mut Function, globals: &FixedBitSet) -> bool {
    let mut passages = func.block_table(false);
    let headers = func.loop_headers();
    let edge_counts = func.edge_counts();
    // The blocks that will dominate no other, and so have all the uses of their own parameters.
    let mut dominates_none = func.block_table(false);
    let mut changed = false;
    for at in func.blocks.indices().rev() {
        let Block { params, instrs, exit, .. } = &func.blocks[at];
        let is_passed = |to: BlockId| passages[to] && dominates_none[to];
        dominates_none[at] = match exit.kind {
            ExitKind::Jump => {
                exit.targets().all(|to| to <= at || is_passed(to) || (edge_counts[to] > 1 && !headers[to]))
            }
            kind => matches!(kind, ExitKind::Return | ExitKind::Unreachable),
        };
        let is_local = |param: &Var| dominates_none[at] && !globals.contains(param.index());
        let passage = !headers[at] && instrs.is_empty() && params.iter().all(is_local);
        let mut exit = std::mem::take(&mut func.blocks[at].exit);
        for index in 0..if exit.kind == ExitKind::PushTrap { 0 } else { exit.edges.len() } {
            let Edge { target, args } = &exit.edges[index];
            let next = &func.blocks[*target];
            let fits = match next.exit.kind {
                ExitKind::Jump => exit.kind != ExitKind::Switch || next.exit.edges[0].args.is_empty(),
                ExitKind::Return | ExitKind::Unreachable => exit.kind == ExitKind::Jump,
                _ => false,
            };
            if !(passages[*target] && fits) {
                continue;
            }
            let mut onward = next.exit.clone();
            onward.for_each_value_mut(|value| *value = next.seen_from(args, *value));
            match onward.edges.pop() {
                Some(edge) => exit.edges[index] = edge,
                None => exit = onward,
            }
            changed = true;
        }
        let is_choice = matches!(exit.kind, ExitKind::Branch | ExitKind::Switch);
        if is_choice && exit.edges.iter().all(|edge| *edge == exit.edges[0]) {
            exit = Exit::jump(exit.edges[0].clone());
            changed = true;
        }
        func.blocks[at].exit = exit;
        passages[at] = passage;
    }
    changed
}

fn join_blocks(func: &mut Function, replacements: &mut Replacements) -> bool {
    let edge_counts = func.edge_counts();
    let mut changed = false;
    for at in func.blocks.indices() {
        while let Exit { kind: ExitKind::Jump, edges, .. } = &func.blocks[at].exit
            && edge_counts[edges[0].target] == 1
        {
            let Edge { target, args } = edges[0].clone();
            let Block { params, mut instrs, exit, .. } = std::mem::take(&mut func.blocks[target]);
            replacements.extend(params.into_iter().zip(args));
            let block = &mut func.blocks[at];
            if block.instrs.is_empty() {
                block.instrs = instrs;
            } else {
                block.instrs.append(&mut instrs);
            }
            block.exit = exit;
            changed = true;
        }
    }
    changed
}
