//! Turns block parameters into variables that each edge assigns. Only jumps may have arguments.

use crate::ir::*;
use rustc_hash::FxHashMap;

pub fn leave_ssa(program: &mut Program) {
    program.form = Form::Assigned;
    in_parallel_with_vars::<()>(&mut program.funcs, &mut program.vars, |_, func, vars, _| {
        func.blocks.indices().for_each(|at| assign_params(func, at, vars));
        func.blocks.iter_mut().for_each(|block| block.params.clear());
    });
}

/// The assignments follow the order in which their values were computed, so that those
/// computations can move into them. One waits while its target is still to be read.
fn assign_params(func: &mut Function, at: BlockId, vars: &mut Vars) {
    let Some(edge) = func.blocks[at].exit.edges.first_mut().filter(|edge| !edge.args.is_empty()) else { return };
    let (target, args) = (edge.target, std::mem::take(&mut edge.args));
    assert_eq!(func.blocks[at].exit.edges.len(), 1, "`sink` leaves arguments only on jumps");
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
