//! Spares code that has no use for effects the cost of being resumable.
//!
//! A sealed function that is entered from other code first leaves every fiber, as a callback from
//! JavaScript does. Nothing that it calls can then be suspended past it.

use super::{append, branch_on_signal, split_block};
use crate::analysis::CallGraph;
use crate::ir::*;
use rustc_hash::FxHashSet;

/// Takes the calls of sealed functions out of `sites`. Gives the functions that need a guard.
pub fn spare_sealed_functions(program: &Program, calls: &CallGraph, sites: &mut FxHashSet<Var>) -> FxHashSet<FuncId> {
    if program.sealed.is_empty() {
        return FxHashSet::default();
    }
    let is_sealed = |func: FuncId| func != MAIN && program.sealed.contains(&program.funcs[func].location);
    let from_outside = calls.sites.iter().filter(|site| !is_sealed(site.caller)).flat_map(|site| &site.callees);
    let mut guarded: FxHashSet<FuncId> = from_outside.chain(&calls.escaping).copied().collect();
    guarded.retain(|&func| is_sealed(func) && program.funcs[func].instrs().any(|instr| sites.contains(&instr.result)));
    for &func in calls.functions.iter().filter(|&&func| is_sealed(func)) {
        program.funcs[func].instrs().for_each(|instr| _ = sites.remove(&instr.result));
    }
    guarded
}

/// Inside a fiber, the function calls itself again outside.
pub fn add_guard(func: &mut Function, program: &mut Program) {
    let (fiber, call_outside) = (program.runtime_value("currentFiber"), program.runtime_call("callOnOwnStack"));
    let vars = &mut program.vars;
    let params: Vec<Value> = func.params.iter().map(|&param| param.into()).collect();
    let mut detour = Block::default();
    let callee = append(&mut detour, vars, Op::Prim(Prim::Callee), &[]);
    let arguments = append(&mut detour, vars, Op::Prim(Prim::JsArray), &params);
    detour.exit = Exit::returning(append(&mut detour, vars, call_outside, &[callee, arguments]));
    let (body, detour) = (split_block(func, ENTRY, 0), func.blocks.push(detour));
    branch_on_signal(&mut func.blocks[ENTRY], vars, fiber, detour, body);
    func.sort_blocks();
}
