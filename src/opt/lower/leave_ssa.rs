//! Turns block parameters into variables that each edge assigns, and moves values that only one
//! branch needs into that branch.

use crate::ir::*;
use index_vec::IndexVec;
use rustc_hash::FxHashMap;

pub fn leave_ssa(program: &mut Program) {
    program.left_ssa = true;
    let mut positions = program.vars.table(0);
    for func in program.funcs.iter_mut().filter(|func| func.blocks.len() > 1) {
        split_edges(func);
        for at in func.blocks.indices() {
            assign_params(func, at, &mut program.vars, &mut positions);
        }
        func.blocks.iter_mut().for_each(|block| block.params.clear());
    }
    let mut users = program.vars.table(User::None);
    for (id, func) in program.funcs.iter_enumerated() {
        for (at, block) in func.blocks.iter_enumerated() {
            block.for_each_value(|value| value.var().into_iter().for_each(|var| users[var].add(id, at)));
        }
    }
    let mut definitions = program.vars.table(0u32);
    program.funcs.iter().for_each(|func| func.for_each_definition(|var| definitions[var] += 1));
    for (id, func) in program.funcs.iter_mut_enumerated().filter(|(_, func)| func.blocks.len() > 1) {
        Sinker { id, users: &mut users, definitions: &definitions, externals: &program.externals }.sink_in(func);
    }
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
fn assign_params(func: &mut Function, at: BlockId, vars: &mut Vars, positions: &mut IndexVec<Var, usize>) {
    let Some(edge) = func.blocks[at].exit.edges.first_mut().filter(|edge| !edge.args.is_empty()) else { return };
    let (target, args) = (edge.target, std::mem::take(&mut edge.args));
    let moves = func.blocks[target].params.iter().copied().zip(args);
    let mut moves: Vec<(Var, Value)> = moves.filter(|&(to, from)| from != to.into() && from != Value::Unused).collect();
    let block = &mut func.blocks[at];
    block.instrs.iter().zip(1..).for_each(|(instr, position)| positions[instr.result] = position);
    let computed_at = |value: Value| {
        let var = value.var()?;
        Some(positions[var])
            .filter(|&position| block.instrs.get(position.wrapping_sub(1)).is_some_and(|instr| instr.result == var))
    };
    moves.sort_by_key(|&(_, from)| computed_at(from).unwrap_or(usize::MAX));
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
            positions.push(0);
            assign(saved, first.into());
            readers.remove(&first.into());
            moves.iter_mut().filter(|(_, from)| *from == first.into()).for_each(|(_, from)| *from = saved.into());
        }
    }
}

/// The blocks that use a variable.
#[derive(Clone, Copy, PartialEq)]
enum User {
    None,
    One(FuncId, BlockId),
    Several,
}

impl User {
    fn add(&mut self, func: FuncId, block: BlockId) {
        let this = User::One(func, block);
        *self = if *self == User::None || *self == this { this } else { User::Several };
    }
}

struct Sinker<'a> {
    id: FuncId,
    users: &'a mut IndexVec<Var, User>,
    definitions: &'a IndexVec<Var, u32>,
    externals: &'a Externals,
}

impl Sinker<'_> {
    fn sink_in(&mut self, func: &mut Function) {
        let edge_counts = func.edge_counts();
        for at in func.blocks.indices() {
            let exit = &func.blocks[at].exit;
            if exit.kind != ExitKind::Branch || func.blocks[at].instrs.is_empty() {
                continue;
            }
            let targets = [exit.edges[0].target, exit.edges[1].target];
            let mut sunk = [Vec::new(), Vec::new()];
            let mut kept = Vec::with_capacity(func.blocks[at].instrs.len());
            let mut passable = Effect::Reads;
            for instr in std::mem::take(&mut func.blocks[at].instrs).into_iter().rev() {
                let effect = instr.effect(self.externals);
                let is_user =
                    |&to: &BlockId| edge_counts[to] == 1 && self.users[instr.result] == User::One(self.id, to);
                match targets.iter().position(is_user).filter(|_| effect <= passable && self.can_move(&instr)) {
                    Some(side) => {
                        // An operand may have other uses that stay behind.
                        instr.args.iter().filter_map(|arg| arg.var()).for_each(|var| self.users[var] = User::Several);
                        sunk[side].push(instr);
                    }
                    None => {
                        if effect == Effect::Writes {
                            passable = Effect::None;
                        }
                        kept.push(instr);
                    }
                }
            }
            kept.reverse();
            func.blocks[at].instrs = kept;
            for (target, instrs) in targets.into_iter().zip(sunk).filter(|(_, instrs)| !instrs.is_empty()) {
                func.blocks[target].instrs.splice(..0, instrs.into_iter().rev());
            }
        }
    }

    /// A closure stays, since it must be in the loop that declares what it captures.
    fn can_move(&self, instr: &Instr) -> bool {
        self.definitions[instr.result] == 1
            && !matches!(instr.op, Op::Closure(_) | Op::Prim(Prim::Copy | Prim::Caught | Prim::CellNew))
    }
}
