//! Makes hot raises return, since `throw` costs microseconds.
//!
//! A chosen function stores the exception in the runtime's `raised` and returns. Its callers test
//! that: under a handler they jump to it, if chosen too they return in turn, and otherwise they
//! throw. Every handler keeps its `catch`, for whatever is still thrown.

use super::exception_plan::{self, Convention};
use super::{append, branch_on_signal, split_block};
use crate::analysis::{CallGraph, Flow, Raises};
use crate::ir::*;
use index_vec::IndexVec;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;

/// The property by which a wrapper leads to the function that signals.
const INNER: &str = "r";

/// What a call of a function that signals does about it.
#[derive(Clone, Copy, PartialEq)]
enum Response {
    Throw,
    PassOn,
}

/// How a call gets past a wrapper.
#[derive(Clone, Copy)]
enum Bypass {
    ByName(FuncId),
    ByProperty,
}

/// Gives the functions that it changed.
pub fn return_hot_exceptions(program: &mut Program, flow: &Flow, calls: &CallGraph) -> Vec<FuncId> {
    if !program.funcs.iter().any(Function::has_handler) {
        return Vec::new();
    }
    let raises = Raises::of(program, calls);
    let main_loops = Loops::find(&program.funcs[MAIN]);
    let may_repeat = |caller, block: BlockId| {
        caller != MAIN || main_loops.as_ref().is_some_and(|loops| loops.innermost[block].is_some())
    };
    let guarded_sites = calls.sites.iter().zip(&raises.guards);
    let is_watched: Vec<bool> =
        guarded_sites.map(|(site, guard)| guard.is_present && may_repeat(site.caller, site.block)).collect();
    let conventions = exception_plan::plan(program, flow, calls, &raises, &is_watched);
    let signals = |func: FuncId| conventions[func] != Convention::Throws;
    let chosen: Vec<FuncId> = calls.functions.iter().copied().filter(|&func| signals(func)).collect();
    let raised_values =
        chosen.iter().flat_map(|&func| &program.funcs[func].blocks).filter(|block| block.exit.kind == ExitKind::Raise);
    let returned: FxHashSet<Value> =
        raised_values.map(|block| block.exit.value).filter(|&value| raises.exceptions(value) != 0).collect();
    let worth_testing = |site: usize, callee: FuncId| {
        let wanted = if signals(calls.sites[site].caller) { !0 } else { raises.guards[site].stops };
        raises.of_function[callee] & wanted != 0
    };

    let mut inner_names: IndexVec<FuncId, Option<Var>> = program.func_table(None);
    let (mut responses, mut linked) = (FxHashMap::default(), FxHashSet::default());
    for (number, site) in calls.sites.iter().enumerate() {
        let response = if is_watched[number] || signals(site.caller) { Response::PassOn } else { Response::Throw };
        let (all_signal, callees) =
            (!site.is_open && site.callees.iter().all(|&callee| signals(callee)), &site.callees);
        // A tail call must skip the wrapper, which would take stack.
        let pays = || callees.iter().any(|&callee| site.is_tail || worth_testing(number, callee));
        if callees.iter().any(|&callee| conventions[callee] == Convention::Signals) {
            responses.insert(site.result, (response, None));
        } else if response == Response::PassOn && all_signal && pays() {
            let bypass = if site.is_direct { Bypass::ByName(callees[0]) } else { Bypass::ByProperty };
            responses.insert(site.result, (response, Some(bypass)));
            linked.extend(callees.iter().filter(|_| !site.is_direct));
        }
    }
    for &func in chosen.iter().filter(|&&func| conventions[func] == Convention::SignalsBehindWrapper) {
        inner_names[func] = calls.closures[func].map(|own| program.vars.fresh_like(own));
    }
    let mut lowering = Lowering {
        raised: program.runtime_value("raised"),
        unwrap: program.runtime_call("unlessRaised"),
        trace: program.externals.trace(),
        property: program.constants.add(Constant::Text(INNER.into())),
        responses,
        linked,
        inner_names,
        returned,
    };
    let mut changed = calls.functions.clone();
    changed.retain(|&id| {
        signals(id) || calls.sites_in(id).iter().any(|site| lowering.responses.contains_key(&site.result))
    });
    changed.iter().for_each(|&id| lowering.lower(&mut program.funcs[id], &mut program.vars, signals(id)));
    let wrapped = chosen.iter().filter(|&&func| lowering.inner_names[func].is_some());
    let parents: BTreeSet<FuncId> = wrapped.map(|&func| calls.parents[func]).collect();
    parents.iter().for_each(|&id| lowering.add_wrappers(program, id));
    changed.extend(parents);
    changed
}

struct Lowering {
    raised: Value,
    unwrap: Op,
    trace: Op,
    property: Value,
    /// By the result of the call.
    responses: FxHashMap<Var, (Response, Option<Bypass>)>,
    /// The functions whose wrapper has the property.
    linked: FxHashSet<FuncId>,
    inner_names: IndexVec<FuncId, Option<Var>>,
    /// The raised values that are not reports of bugs.
    returned: FxHashSet<Value>,
}

impl Lowering {
    fn lower(&mut self, func: &mut Function, vars: &mut Vars, signals: bool) {
        let passes_on = |instr: &Instr| matches!(self.responses.get(&instr.result), Some((Response::PassOn, _)));
        let handlers = OpenHandlers::over(func, vars, |block| block.instrs.iter().any(passes_on));
        for at in func.blocks.indices() {
            let block = &mut func.blocks[at];
            if signals
                && !handlers.guards(at)
                && block.exit.kind == ExitKind::Raise
                && self.returned.contains(&block.exit.value)
            {
                let exception = block.trace_raise(vars, self.trace);
                let stored = append(block, vars, Op::Prim(Prim::RuntimeSet), &[self.raised, exception]);
                block.exit = Exit::returning(stored);
            }
            for index in (0..block.instrs.len()).rev() {
                let call = &mut func.blocks[at].instrs[index];
                let Some(&(response, bypass)) = self.responses.get(&call.result) else { continue };
                let mut lookup = None;
                match bypass {
                    Some(Bypass::ByName(callee)) => {
                        call.args[0] = self.inner_names[callee].map_or(call.args[0], Value::Var)
                    }
                    Some(Bypass::ByProperty) => {
                        let inner = vars.fresh();
                        let wrapper = std::mem::replace(&mut call.args[0], inner.into());
                        lookup = Some(Instr::new(inner, Op::Prim(Prim::JsGet), &[wrapper, self.property], 0));
                    }
                    None => {}
                }
                if response == Response::Throw {
                    let (result, location) = (std::mem::replace(&mut call.result, vars.fresh()), call.location);
                    let unwrap = Instr::new(result, self.unwrap, &[call.result.into()], location);
                    func.blocks[at].instrs.insert(index + 1, unwrap);
                } else if !func.blocks[at].is_tail(index) {
                    self.test_after(func, vars, at, index, &handlers);
                }
                func.blocks[at].instrs.splice(index..index, lookup);
            }
        }
        func.sort_blocks();
    }

    fn test_after(&self, func: &mut Function, vars: &mut Vars, at: BlockId, index: usize, handlers: &OpenHandlers) {
        let mut on_raise = Block::new(Vec::new(), Exit::returning(Value::Unused));
        if handlers.guards(at) {
            let exception = append(&mut on_raise, vars, Op::Prim(Prim::RuntimeGet), &[self.raised]);
            append(&mut on_raise, vars, Op::Prim(Prim::RuntimeSet), &[self.raised, UNIT]);
            on_raise.exit = handlers.jump(at, exception).unwrap_or_default();
        }
        let (rest, on_raise) = (split_block(func, at, index + 1), func.blocks.push(on_raise));
        if func.blocks[rest].is_dead_end() {
            func.blocks[at].exit = Exit::jump(Edge::to(on_raise));
        } else {
            branch_on_signal(&mut func.blocks[at], vars, self.raised, on_raise, rest);
        }
    }

    /// For the functions defined in `parent`.
    fn add_wrappers(&self, program: &mut Program, parent: FuncId) {
        let mut blocks = std::mem::take(&mut program.funcs[parent].blocks);
        for block in &mut blocks {
            let mut additions = Vec::new();
            for (index, instr) in block.instrs.iter_mut().enumerate() {
                let Op::Closure(func) = instr.op else { continue };
                let Some(inner) = self.inner_names[func] else { continue };
                let params: Vec<Var> = program.funcs[func].params.iter().map(|_| program.vars.fresh()).collect();
                let args: Vec<Value> = [inner].iter().chain(&params).map(|&var| var.into()).collect();
                let call = Instr::new(program.vars.fresh(), Op::Call { exact: true }, &args, 0);
                let unwrap = Instr::new(program.vars.fresh(), self.unwrap, &[call.result.into()], 0);
                additions.push((index, Instr { result: inner, ..instr.clone() }));
                instr.op = Op::Closure(program.funcs.push(Function::returning(params, vec![call, unwrap])));
                if self.linked.contains(&func) {
                    let link = [instr.result.into(), self.property, inner.into()];
                    additions.push((index + 1, Instr::new(program.vars.fresh(), Op::Prim(Prim::JsSet), &link, 0)));
                }
                if program.globals.contains(instr.result.index()) {
                    program.globals.grow_and_insert(inner.index());
                }
            }
            block.insert_all(additions);
        }
        program.funcs[parent].blocks = blocks;
    }
}
