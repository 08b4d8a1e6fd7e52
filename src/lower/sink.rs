//! Moves values that only one branch needs into that branch. It is the last pass that moves code.

use crate::ir::*;
use rustc_hash::{FxHashMap, FxHashSet};

pub fn sink_into_branches(program: &mut Program) {
    let (uses, externals) = (program.use_counts(), &program.externals);
    in_parallel(&mut program.funcs, |_, func, _| {
        if func.blocks.len() > 1 {
            split_edges(func);
            sink(func, &uses, externals);
        }
    });
}

/// Gives each edge of a branch that has arguments a block to assign them in.
fn split_edges(func: &mut Function) {
    let count = func.blocks.len();
    for at in func.blocks.indices() {
        for index in 0..2 {
            let next = func.blocks.next_idx();
            let exit = &mut func.blocks[at].exit;
            if exit.kind == ExitKind::Branch && !exit.edges[index].args.is_empty() {
                let edge = std::mem::replace(&mut exit.edges[index], Edge::to(next));
                func.blocks.push(Block::new(Vec::new(), Exit::jump(edge)));
            }
        }
    }
    if func.blocks.len() > count {
        func.sort_blocks();
    }
}

fn sink(func: &mut Function, uses: &UseCounts, externals: &Externals) {
    let cells: FxHashSet<Value> =
        func.instrs().filter(|instr| instr.op == Op::Prim(Prim::CellNew)).map(|instr| instr.result.into()).collect();
    // A cell that closures share cannot be copied, so its reads must stay in the loop that makes it.
    let can_move = |instr: &Instr| match instr.op {
        Op::Closure(_) | Op::Prim(Prim::Copy | Prim::Caught | Prim::CellNew) => false,
        Op::Prim(Prim::CellGet) => !cells.contains(&instr.args[0]),
        _ => true,
    };
    let edge_counts = func.edge_counts();
    let mut uses_by_side: FxHashMap<Var, [u32; 2]> = FxHashMap::default();
    for at in func.blocks.indices() {
        let Block { exit, instrs, .. } = &func.blocks[at];
        if exit.kind != ExitKind::Branch {
            continue;
        }
        let may_sink = |instr: &&Instr| exit.value != instr.result.into() && instr.effect(externals) <= Effect::Reads;
        uses_by_side.clear();
        uses_by_side
            .extend(instrs.iter().filter(may_sink).filter(|instr| can_move(instr)).map(|instr| (instr.result, [0; 2])));
        if uses_by_side.is_empty() {
            continue;
        }
        let targets = [exit.edges[0].target, exit.edges[1].target];
        for side in (0..2).filter(|&side| edge_counts[targets[side]] == 1) {
            func.blocks[targets[side]].for_each_value(|value| {
                value.var().and_then(|var| uses_by_side.get_mut(&var)).into_iter().for_each(|counts| counts[side] += 1);
            });
        }
        let mut sunk = [Vec::new(), Vec::new()];
        let mut passable = Effect::Reads;
        let instrs = &mut func.blocks[at].instrs;
        instrs.reverse();
        instrs.retain(|instr| {
            let effect = instr.effect(externals);
            let has_all_uses = |&count: &u32| count > 0 && uses.get(instr.result) == Some(&count);
            let side = uses_by_side.get(&instr.result).and_then(|counts| counts.iter().position(has_all_uses));
            let side = side.filter(|_| effect <= passable);
            match side {
                Some(side) => sunk[side].push(instr.clone()),
                None if effect == Effect::Writes => passable = Effect::None,
                None => {}
            }
            side.is_none()
        });
        instrs.reverse();
        for (target, instrs) in targets.into_iter().zip(sunk).filter(|(_, instrs)| !instrs.is_empty()) {
            func.blocks[target].instrs.splice(..0, instrs.into_iter().rev());
        }
    }
}
