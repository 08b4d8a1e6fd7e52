//! Follows each array without names through jumps and into the functions that are called by name, and finds any read by
//! name that it reaches. It owes nothing to the inference that chose the layouts.

use super::Problem;
use crate::ir::*;

pub fn check(program: &Program) -> Result<(), Problem> {
    let uses_names = |func: &Function| func.instrs().any(|instr| instr.op.uses_names());
    // Out of SSA form, a variable holds unrelated values in turn.
    if program.form == Form::Assigned || !program.funcs.iter().any(uses_names) {
        return Ok(());
    }
    let (functions, definitions) = (program.functions(), program.definitions());
    let mut plain = program.vars.set();
    let is_plain = |plain: &fixedbitset::FixedBitSet, value: Value| match value {
        Value::Var(var) => plain.contains(var.index()),
        other => program.constants.is_plain_block(other),
    };
    let mut moves: Vec<(Value, Var)> = Vec::new();
    for func in functions.iter().map(|&id| &program.funcs[id]) {
        for edge in
            func.blocks.iter().flat_map(|block| &block.exit.edges).filter(|edge| !may_dispatch(func, &edge.args))
        {
            moves.extend(edge.args.iter().copied().zip(func.blocks[edge.target].params.iter().copied()));
        }
        for instr in func.instrs() {
            // One empty array stands for those of all types.
            plain.extend((instr.op.makes_plain_block() && !instr.args.is_empty()).then_some(instr.result.index()));
            let callee = instr.args.first().filter(|_| instr.is_call()).and_then(|callee| definitions[callee.var()?]);
            if let Some(&Instr { op: Op::Closure(callee), .. }) = callee
                && !may_dispatch(&program.funcs[callee], &instr.args[1..])
            {
                moves.extend(instr.args[1..].iter().copied().zip(program.funcs[callee].params.iter().copied()));
            }
        }
    }
    let mut waiting = usize::MAX;
    while moves.len() < std::mem::replace(&mut waiting, moves.len()) {
        moves.retain(|&(from, to)| {
            let arrives = is_plain(&plain, from);
            plain.extend(arrives.then_some(to.index()));
            !arrives
        });
    }
    for id in functions {
        if let Some(read) = program.funcs[id].instrs().find(|it| it.op.uses_names() && is_plain(&plain, it.args[0])) {
            return Err((id, format!("{} uses a name, but an array without names reaches it", read.result)));
        }
    }
    Ok(())
}

/// The functions of a cycle of tail calls share their parameters, and a number before the arguments says whose they are.
fn may_dispatch(func: &Function, arguments: &[Value]) -> bool {
    func.dispatches && matches!(arguments, [Value::Int(_), ..])
}
