//! The control flow that JavaScript lacks. In each case a call may return with a signal set, which
//! its caller tests: that it raised, that it left a tail call to finish, or that it was suspended.
//! `docs/control-flow.md` shows the resulting code.

mod exception_plan;
pub mod exceptions;
mod frames;
mod sealing;
pub mod suspension;
pub mod tail_calls;
pub mod tail_cycles;
pub mod threads;

use crate::ir::*;

/// Moves the instructions from `index` on, and the exit, to a new block.
fn split_block(func: &mut Function, at: BlockId, index: usize) -> BlockId {
    let block = &mut func.blocks[at];
    let rest = Block::new(block.instrs.split_off(index), std::mem::take(&mut block.exit));
    func.blocks.push(rest)
}

fn append(block: &mut Block, vars: &mut Vars, op: Op, args: &[Value]) -> Value {
    let result = vars.fresh();
    block.instrs.push(Instr::new(result, op, args, 0));
    result.into()
}

/// Ends a block by testing one of the runtime's variables.
fn branch_on_signal(block: &mut Block, vars: &mut Vars, signal: Value, if_set: BlockId, otherwise: BlockId) {
    let is_set = append(block, vars, Op::Prim(Prim::RuntimeGet), &[signal]);
    block.exit = Exit::branch(is_set, Edge::to(if_set), Edge::to(otherwise));
}
