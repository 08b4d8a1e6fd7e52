//! Turns block parameters into variables that each edge assigns, and moves values that only one
//! branch needs into that branch.

use crate::ir::*;
use rustc_hash::FxHashMap;

pub fn leave_ssa(program: &mut Program) {
    program.left_ssa = true;
    let (uses, externals) = (program.use_counts(), &program.externals);
    in_parallel_with_vars::<()>(&mut program.funcs, &mut program.vars, |_, func, vars, _| {
        if func.blocks.len() == 1 {
            return;
        }
        split_edges(func);
        func.blocks.indices().for_each(|at| assign_params(func, at, vars));
        func.blocks.iter_mut().for_each(|block| block.params.clear());
        sink(func, &uses, externals);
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

/// The assignments follow the order in which their values were computed, so that those
/// computations can move into them. One waits while its target is still to be read.
fn assign_params(func: &mut Function, at: BlockId, vars: &mut Vars) {
    let Some(edge) = func.blocks[at].exit.edges.first_mut().filter(|edge| !edge.args.is_empty()) else { return };
    let (target, args) = (edge.target, std::mem::take(&mut edge.args));
    let moves = func.blocks[target].params.iter().copied().zip(args);
    let mut moves: Vec<(Var, Value)> = moves.filter(|&(to, from)| from != to.into() && from != Value::Unused).collect();
    let block = &mut func.blocks[at];
    if moves.len() > 1 {
        let positions: FxHashMap<Value, usize> =
            block.instrs.iter().map(|instr| instr.result.into()).zip(0..).collect();
        moves.sort_by_key(|(_, from)| positions.get(from).copied().unwrap_or(usize::MAX));
    }
    let mut readers: FxHashMap<Value, u32> = FxHashMap::default();
    moves.iter().for_each(|&(_, from)| *readers.entry(from).or_default() += 1);
    let mut assign = |to, from| block.instrs.push(Instr::new(to, Op::Prim(Prim::Copy), &[from], 0));
    while let Some(&(first, _)) = moves.first() {
        let count = moves.len();
        moves.retain(|&(to, from)| {
            let waits = readers.get(&to.into()).is_some_and(|&count| count > 0);
            if !waits {
                assign(to, from);
                readers.entry(from).and_modify(|count| *count -= 1);
            }
            waits
        });
        if moves.len() == count {
            let saved = vars.fresh();
            assign(saved, first.into());
            readers.remove(&first.into());
            moves.iter_mut().filter(|(_, from)| *from == first.into()).for_each(|(_, from)| *from = saved.into());
        }
    }
}

/// `uses` may be too high, but not too low.
fn sink(func: &mut Function, uses: &UseCounts, externals: &Externals) {
    // A resumable function assigns variables again.
    let is_resumable = func.blocks.iter().any(Block::saves_frame);
    let mut definitions: FxHashMap<Var, u32> = FxHashMap::default();
    func.instrs().filter(|_| is_resumable).for_each(|instr| *definitions.entry(instr.result).or_default() += 1);
    // A closure stays, since it must be in the loop that declares what it captures.
    let can_move = |instr: &Instr| {
        !matches!(instr.op, Op::Closure(_) | Op::Prim(Prim::Copy | Prim::Caught | Prim::CellNew))
            && definitions.get(&instr.result).is_none_or(|&count| count == 1)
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
