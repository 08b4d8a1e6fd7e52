//! Engines parse nested functions by recursion, and give up after about a thousand. So the body of one
//! that lies deep moves out to the initialiser, and takes what it captured as further arguments.

use crate::analysis::{Flow, Scopes};
use crate::ir::*;
use rustc_hash::FxHashMap;

const DEEPEST_FUNCTION: u32 = 40;

pub fn flatten_deep_functions(program: &mut Program, flow: &mut Flow, nesting: &Nesting) {
    let mut depths = program.func_table(0u32);
    // The function of the initialiser that each one lies in.
    let mut roots = program.func_table(MAIN);
    let mut deep = Vec::new();
    for &id in &nesting.order[1..] {
        let parent = nesting.parents[id];
        depths[id] = depths[parent] + 1;
        roots[id] = if parent == MAIN { id } else { roots[parent] };
        if depths[id].is_multiple_of(DEEPEST_FUNCTION) && program.funcs[id].closures().next().is_some() {
            deep.push(id);
        }
    }
    if deep.is_empty() {
        return;
    }
    let scopes = Scopes::of(program);
    let mut moved: FxHashMap<FuncId, Vec<Instr>> = FxHashMap::default();
    for id in deep.into_iter().rev() {
        let is_local = |var: &Var| scopes.owner[*var].is_some_and(|owner| owner != MAIN);
        let captured: Vec<Var> = scopes.free[id].iter().copied().filter(is_local).collect();
        moved.entry(roots[id]).or_default().push(move_body(program, flow, id, &captured));
    }
    for block in &mut program.funcs[MAIN].blocks {
        let additions = block.closures().flat_map(|(index, _, root)| {
            moved.remove(&root).into_iter().flatten().map(move |closure| (index, closure))
        });
        let additions = additions.collect();
        block.insert_all(additions);
    }
}

/// Gives the instruction that makes the closure of the moved body.
fn move_body(program: &mut Program, flow: &mut Flow, id: FuncId, captured: &[Var]) -> Instr {
    let body = std::mem::take(&mut program.funcs[id]);
    let (location, closure) = (body.location, program.vars.fresh());
    let params: Vec<Var> = body.params.iter().map(|&param| program.vars.fresh_like(param)).collect();
    let args: Vec<Value> = [closure].iter().chain(&params).chain(captured).map(|&var| var.into()).collect();
    let call = Instr::new(program.vars.fresh(), Op::Call { exact: true }, &args, location);
    program.funcs[id] = Function::returning(params, vec![call]);
    let moved = program.funcs.push(body);
    flow.add_private_function(moved);
    program
        .capture_by_parameters(moved, captured)
        .into_iter()
        .zip(captured)
        .for_each(|(new, &old)| flow.add_alias(new, old));
    Instr::new(closure, Op::Closure(moved), &[], location)
}
