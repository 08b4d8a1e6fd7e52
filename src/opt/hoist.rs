//! Moves inner functions out to the initialiser, which saves allocating them and their scope, and
//! lets engines treat calls of them as constant.
//!
//! One that captures nothing but globals just moves; its closure is then shared, as in native OCaml
//! code. One that is only ever called takes what it captured as further arguments.

use crate::analysis::{Flow, HotShare, Scopes, Temperature, steady_variables, temperatures};
use crate::ir::*;
use index_vec::IndexVec;
use rustc_hash::FxHashMap;

const MOST_ADDED_PARAMS: usize = 6;

struct Candidate {
    var: Var,
    func: FuncId,
    /// The place in the initialiser of the outermost function or loop around it.
    root: (BlockId, usize),
    is_only_called: bool,
    /// The variables that it would take as arguments, sorted.
    needs: Vec<Var>,
}

pub fn hoist_functions(program: &mut Program, flow: &mut Flow, share: HotShare) {
    let scopes = Scopes::of(program);
    let (mut candidates, is_global) = find_candidates(program, &scopes, share.coldest_that_matters());
    let cells = program.funcs.iter().flat_map(Function::instrs).filter(|instr| instr.op == Op::Prim(Prim::CellNew));
    let cells: Vec<Var> = cells.map(|instr| instr.result).filter(|&cell| scopes.is_captured(cell)).collect();
    let fits = |candidate: &Candidate| {
        let room = if candidate.is_only_called { MOST_ADDED_PARAMS } else { 0 };
        candidate.needs.len() <= room && !candidate.needs.iter().any(|var| cells.contains(var))
    };
    // Those that use one that stays need only its closure, so it is ruled out before they are.
    let turn = |candidate: &Candidate| (!scopes.is_captured(candidate.var), candidate.is_only_called);
    loop {
        find_needs(&mut candidates, &scopes, &is_global);
        let Some(first) = candidates.iter().filter(|candidate| !fits(candidate)).map(turn).min() else { break };
        candidates.retain(|candidate| fits(candidate) || turn(candidate) != first);
    }
    move_closures(program, &candidates);
    for candidate in candidates.iter().filter(|candidate| !candidate.needs.is_empty()) {
        let params = program.capture_by_parameters(candidate.func, &candidate.needs);
        params.iter().zip(&candidate.needs).for_each(|(&param, &var)| flow.add_alias(param, var));
    }
    // A function that has moved may come before one that it calls.
    let steady = steady_variables(program);
    program.globals.union_with(&steady);
}

/// Also tells which variables are defined once, by the initialiser.
fn find_candidates(program: &Program, scopes: &Scopes, coldest: Temperature) -> (Vec<Candidate>, IndexVec<Var, bool>) {
    let mut is_used_as_value = program.vars.table(false);
    for block in program.funcs.iter().flat_map(|func| &func.blocks) {
        let mut note = |value: Value| value.var().into_iter().for_each(|var| is_used_as_value[var] = true);
        for instr in &block.instrs {
            instr.args.iter().skip(usize::from(instr.op == Op::Call { exact: true })).for_each(|&arg| note(arg));
        }
        block.exit.for_each_value(note);
    }
    let main = &program.funcs[MAIN];
    let loops = Loops::find(main);
    let (mut candidates, mut is_global) = (Vec::new(), program.vars.table(false));
    let dominators = Dominators::of(main, &Predecessors::of(main));
    let mut pending = Vec::new();
    for (at, block) in main.blocks.iter_enumerated() {
        let outermost = loops.as_ref().and_then(|loops| loops.around(at).last());
        let before_loop = outermost.map(|header| dominators.parent[header]);
        // The block that a loop is entered from may be in the loop before it.
        let outside = std::iter::successors(before_loop, |&block| Some(dominators.parent[block]))
            .find(|&block| loops.as_ref().is_some_and(|loops| loops.innermost[block].is_none()));
        block.definitions().for_each(|var| is_global[var] = outside.is_none());
        for (index, var, func) in block.closures() {
            pending.push((var, func, outside.map_or((at, index), |at| (at, main.blocks[at].instrs.len()))));
        }
    }
    while let Some((own, id, root)) = pending.pop() {
        let parent = &program.funcs[id];
        if parent.closures().next().is_none() {
            continue;
        }
        for (block, temperature) in parent.blocks.iter().zip(temperatures(parent, Some(own))) {
            for (_, var, func) in block.closures() {
                pending.push((var, func, root));
                let is_only_called = !is_used_as_value[var];
                // A closure that is just passed along in cold code is shorter where it is.
                if scopes.is_captured(var) || temperature >= coldest || is_only_called {
                    candidates.push(Candidate { var, func, root, is_only_called, needs: Vec::new() });
                }
            }
        }
    }
    (candidates, is_global)
}

/// Calling another candidate takes what that one needs. A list stops growing once it is too long.
fn find_needs(candidates: &mut [Candidate], scopes: &Scopes, is_global: &IndexVec<Var, bool>) {
    let numbers: FxHashMap<Var, usize> = candidates.iter().map(|candidate| candidate.var).zip(0..).collect();
    candidates.iter_mut().for_each(|candidate| candidate.needs.clear());
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for number in 0..candidates.len() {
            let mut needs = Vec::new();
            for var in scopes.free[candidates[number].func].iter().filter(|&&var| !is_global[var]) {
                needs.extend(numbers.get(var).map_or(std::slice::from_ref(var), |&other| &candidates[other].needs));
            }
            needs.sort_unstable();
            needs.dedup();
            let known = &mut candidates[number].needs;
            if needs != *known && known.len() <= MOST_ADDED_PARAMS {
                (*known, changed) = (needs, true);
            }
        }
    }
}

/// Also gives their calls the further arguments.
fn move_closures(program: &mut Program, candidates: &[Candidate]) {
    let mut by_var = program.vars.table(None);
    candidates.iter().for_each(|candidate| by_var[candidate.var] = Some(candidate));
    let mut additions = program.funcs[MAIN].block_table(Vec::new());
    for block in program.funcs.iter_mut().flat_map(|func| &mut func.blocks) {
        block.instrs.retain_mut(|instr| {
            if let Some(callee) =
                instr.args.first().filter(|_| instr.is_call()).and_then(|callee| by_var[callee.var()?])
            {
                instr.args.extend(callee.needs.iter().map(|&var| Value::Var(var)));
            }
            let Some(&Candidate { root: (at, index), .. }) = by_var[instr.result] else { return true };
            additions[at].push((index, instr.clone()));
            false
        });
    }
    for (block, mut additions) in program.funcs[MAIN].blocks.iter_mut().zip(additions) {
        additions.sort_by_key(|&(index, _)| index);
        block.insert_all(additions);
    }
}
