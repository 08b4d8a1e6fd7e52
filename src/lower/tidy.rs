//! Reshapes the IR into what makes the shortest JavaScript. Nothing here changes what it does.

use crate::ir::*;
use fixedbitset::FixedBitSet;

pub fn tidy_for_output(program: &mut Program) {
    program.form = Form::Placed;
    in_parallel_with_vars::<()>(&mut program.funcs, &mut program.vars, |_, func, vars, _| {
        if func.blocks.len() > 1 {
            branch_on_narrow_switches(func, vars);
            repeat_short_exits(func, &program.globals);
        }
    });
}

/// A switch with two outcomes, one of them for a range of values, is a comparison.
pub fn branch_on_narrow_switches(func: &mut Function, vars: &mut Vars) {
    let mut changed = false;
    for at in func.blocks.indices().filter(|&at| func.blocks[at].exit.kind == ExitKind::Switch).collect::<Vec<_>>() {
        let possible = |&(_, to): &(usize, BlockId)| !func.blocks[to].is_dead_end();
        let cases: Vec<(usize, BlockId)> = func.blocks[at].exit.targets().enumerate().filter(possible).collect();
        let runs: Vec<_> = cases.chunk_by(|a, b| a.1 == b.1).collect();
        let (cmp, bound, then, otherwise) = match runs[..] {
            [&[(only, then)], rest] | [rest, &[(only, then)]] => (Cmp::Eq, only, then, rest[0].1),
            [low, high] => (Cmp::Lt, high[0].0, low[0].1, high[0].1),
            [before, &[(only, then)], after] if before[0].1 == after[0].1 => (Cmp::Eq, only, then, after[0].1),
            _ => continue,
        };
        let block = &mut func.blocks[at];
        let (value, then, otherwise) = (block.exit.value, Edge::to(then), Edge::to(otherwise));
        block.exit = if (cmp, bound) == (Cmp::Eq, 0) {
            Exit::branch(value, otherwise, then)
        } else {
            let test = vars.fresh();
            block.instrs.push(Instr::new(test, Op::Prim(Prim::Compare(cmp)), &[value, Value::Int(bound as i32)], 0));
            Exit::branch(test.into(), then, otherwise)
        };
        changed = true;
    }
    if changed {
        func.sort_blocks();
    }
}

/// Returning on the spot is shorter than assigning a variable and breaking to a shared `return`.
fn repeat_short_exits(func: &mut Function, globals: &FixedBitSet) {
    let mut changed = false;
    for at in func.blocks.indices().rev() {
        let kind = func.blocks[at].exit.kind;
        for index in 0..func.blocks[at].exit.edges.len() {
            let Edge { target, args } = &func.blocks[at].exit.edges[index];
            let next = &func.blocks[*target];
            let is_shared_return = match kind {
                ExitKind::Jump | ExitKind::PopTrap => true,
                ExitKind::Branch => !args.is_empty(),
                _ => false,
            };
            let only_returns = next.exit.kind == ExitKind::Return && next.instrs.is_empty();
            if !(is_shared_return && only_returns) || next.params.iter().any(|param| globals.contains(param.index())) {
                continue;
            }
            let exit = Exit { value: next.seen_from(args, next.exit.value), ..next.exit.clone() };
            if kind == ExitKind::Branch {
                let copy = func.blocks.push(Block::new(Vec::new(), exit));
                func.blocks[at].exit.edges[index] = Edge::to(copy);
            } else {
                func.blocks[at].exit = exit;
            }
            changed = true;
        }
    }
    if changed {
        func.sort_blocks();
    }
}
