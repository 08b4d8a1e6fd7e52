//! The rules on globals, cells and captured variables, which make each closure see the right value.

use super::{Problem, require};
use crate::analysis::Scopes;
use crate::ir::*;
use rustc_hash::FxHashMap;

pub fn check(program: &Program) -> Result<(), Problem> {
    check_globals(program).map_err(|problem| (MAIN, problem))?;
    check_cells(program)?;
    if program.form >= Form::Bound {
        let scopes = Scopes::of(program);
        for &id in &scopes.functions {
            check_captures(&program.funcs[id], &scopes).map_err(|problem| (id, problem))?;
        }
    }
    Ok(())
}

fn check_globals(program: &Program) -> Result<(), String> {
    let main = &program.funcs[MAIN];
    let Some(loops) = Loops::find(main).filter(|_| program.form < Form::Assigned) else { return Ok(()) };
    for (at, block) in main.blocks.iter_enumerated().filter(|&(at, _)| loops.innermost[at].is_some()) {
        if let Some(var) = block.definitions().find(|var| program.globals.contains(var.index())) {
            return Err(format!("{var} is a global, but {at} defines it in a loop"));
        }
    }
    Ok(())
}

/// A copy of a cell would not follow its changes.
fn check_cells(program: &Program) -> Result<(), Problem> {
    let mut cells = program.vars.set();
    let instrs = program.funcs.iter().flat_map(Function::instrs);
    cells.extend(instrs.filter(|instr| instr.op == Op::Prim(Prim::CellNew)).map(|instr| instr.result.index()));
    // A resumable function saves its cells along with its other variables.
    if cells.is_clear() || program.form == Form::Assigned {
        return Ok(());
    }
    for (id, func) in program.funcs.iter_enumerated() {
        for instr in func.instrs() {
            let accesses = usize::from(matches!(instr.op, Op::Prim(Prim::CellGet | Prim::CellSet)));
            let mut operands = instr.args.iter().skip(accesses).filter_map(|arg| arg.var());
            if let Some(cell) = operands.find(|var| cells.contains(var.index())) {
                return Err((id, format!("the cell {cell} is used as a value")));
            }
        }
    }
    Ok(())
}

fn check_captures(func: &Function, scopes: &Scopes) -> Result<(), String> {
    let loops = Loops::of(func, &Predecessors::of(func));
    let mut bound_in = FxHashMap::default();
    let mut defined_in: FxHashMap<Var, Vec<BlockId>> = FxHashMap::default();
    for (at, block) in func.blocks.iter_enumerated() {
        require(block.per_iteration.is_empty() || loops.is_header(at), || format!("{at} binds, but heads no loop"))?;
        bound_in.extend(block.per_iteration.iter().map(|&var| (var, at)));
        let new_values = block.instrs.iter().filter(|instr| instr.op != Op::Prim(Prim::Restore));
        for var in block.params.iter().copied().chain(new_values.map(|instr| instr.result)) {
            if scopes.is_captured(var) {
                defined_in.entry(var).or_default().push(at);
            }
        }
    }
    for (at, block) in func.blocks.iter_enumerated().filter(|(_, block)| !block.saves_frame()) {
        let mut mentioned: Vec<Var> = block.definitions().collect();
        mentioned.extend(block.instrs.iter().flat_map(|instr| scopes.needed_by(instr)));
        block.exit.for_each_value(|value| mentioned.extend(value.var()));
        for var in mentioned {
            let is_in_scope = bound_in.get(&var).is_none_or(|&header| loops.contains(header, at));
            require(is_in_scope, || format!("{at} mentions {var} outside the loop that binds it"))?;
        }
        for (_, closure, inner) in block.closures() {
            for var in &scopes.free[inner] {
                for &home in defined_in.get(var).into_iter().flatten() {
                    let Some(shared) = loops.common(loops.innermost[home], loops.innermost[at]) else { continue };
                    require(bound_in.get(var) == Some(&shared), || {
                        format!("{closure} captures {var}, which the iterations of {shared} share")
                    })?;
                }
            }
        }
    }
    Ok(())
}
