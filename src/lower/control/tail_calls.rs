//! Keeps chains of tail calls in constant stack.
//!
//! A tail call that may lie on a cycle passes on its function's `this`, which is the runtime's private
//! token if a chain of tail calls led there. Without the token the runtime starts a chain, and stays to
//! make the calls that the chain leaves to it. So no other caller ever sees a bounce or tests for one.
//!
//! Only our own closures get the token. One that takes part in chains and that an unknown call may
//! reach is marked for it.

use super::append;
use crate::analysis::{CallGraph, CallSite, Cycles, Flow};
use crate::ir::*;
use index_vec::IndexVec;
use rustc_hash::FxHashMap;

/// The runtime has a helper for each number of arguments up to this.
const MOST_HELPER_ARGUMENTS: usize = crate::analysis::layout::MOST_ARGUMENTS as usize;

/// How many direct calls in a row may pass a chain on, each of which keeps a frame.
const LONGEST_PASSED: u8 = 3;

#[derive(Clone, Copy, PartialEq)]
enum Link {
    /// The runtime starts a chain, goes on with it or bounces.
    Counted,
    /// Some other call on each of its cycles counts.
    Passed,
}

/// Tells which functions must be marked.
pub fn bound_tail_calls(program: &mut Program, flow: &Flow, calls: &CallGraph) -> IndexVec<FuncId, bool> {
    let cycles = calls.cycles(|site| site.is_tail);
    let links = choose_links(calls, &cycles, program.func_table(Mark::Unseen));
    let takes_part = |func: FuncId| calls.sites_in(func).iter().any(|site| links.contains_key(&site.result));
    let mut marked = program.func_table(false);
    let is_checked = |site: &&CallSite| {
        let last = program.funcs[site.caller].blocks[site.block].instrs.last();
        links.get(&site.result) == Some(&Link::Counted) && last.is_some_and(|call| !is_exact(site, call))
    };
    let checked_callees = calls.sites.iter().filter(is_checked).flat_map(|site| &site.callees);
    checked_callees
        .chain(calls.escaping.iter().filter(|&&func| flow.may_be_tested(func)))
        .for_each(|&func| marked[func] = takes_part(func));
    let helpers = Helpers::of(program);
    // Resuming a continuation is linked like a call, for which the runtime's function must be a value.
    let resumers = program
        .externals
        .all
        .iter_enumerated()
        .filter(|(_, external)| matches!(external.known, Some(Known::Resume | Known::Reperform)));
    let resumers: FxHashMap<Op, Value> =
        resumers.map(|(id, _)| (Op::Extern(id), program.constants.add(Constant::Runtime(id)))).collect();
    in_parallel_with_vars::<()>(&mut program.funcs, &mut program.vars, |id, func, vars, _| {
        for site in calls.sites_in(id).iter().filter(|site| site.is_tail) {
            let (block, Some(&link)) = (&mut func.blocks[site.block], links.get(&site.result)) else { continue };
            let Some(mut call) = block.instrs.pop() else { continue };
            call.args.insert_many(0, resumers.get(&call.op).copied());
            helpers.lower(block, vars, site, call, link);
        }
    });
    marked
}

/// Its callee is surely ours, and it can be called on the spot.
fn is_exact(site: &CallSite, call: &Instr) -> bool {
    (site.is_direct || call.op == Op::Call { exact: true }) && call.args.len() <= MOST_HELPER_ARGUMENTS + 1
}

#[derive(Clone, Copy, PartialEq)]
enum Mark {
    Unseen,
    Open,
    /// With the most calls in a row that pass a chain on from it.
    Closed(u8),
}

/// Direct calls count where they go back in a depth-first search, which cuts every cycle, and where
/// too many in a row would not.
fn choose_links(calls: &CallGraph, cycles: &Cycles, mut marks: IndexVec<FuncId, Mark>) -> FxHashMap<Var, Link> {
    let on_cycle = |func: FuncId| calls.sites_in(func).iter().filter(|site| site.is_tail && cycles.holds(site));
    let direct_callee = |site: &CallSite| site.callees.first().copied().filter(|_| site.is_direct);
    let mut links = FxHashMap::default();
    let mut path = Vec::new();
    for &root in &calls.functions {
        let mut next = Some(root);
        loop {
            if let Some(func) = next.filter(|&func| marks[func] == Mark::Unseen) {
                marks[func] = Mark::Open;
                path.push((func, on_cycle(func)));
            }
            let Some((func, sites)) = path.last_mut() else { break };
            next = sites.find_map(direct_callee);
            if next.is_some() {
                continue;
            }
            let mut longest = 0;
            for site in on_cycle(*func) {
                let link = match direct_callee(site).map(|callee| marks[callee]) {
                    Some(Mark::Closed(length)) if length < LONGEST_PASSED => {
                        longest = longest.max(length + 1);
                        Link::Passed
                    }
                    _ => Link::Counted,
                };
                links.insert(site.result, link);
            }
            marks[*func] = Mark::Closed(longest);
            path.pop();
        }
    }
    links
}

struct Helpers {
    token: Value,
    room_for: Op,
    next: Op,
    leave: Op,
    by_count: Family<Op>,
    general: Op,
}

impl Helpers {
    fn of(program: &mut Program) -> Helpers {
        Helpers {
            token: program.runtime_value("CHAIN"),
            room_for: program.runtime_call("roomFor"),
            next: program.runtime_call("nextInChain"),
            leave: program.runtime_call("leaveChain"),
            by_count: Family::new("tail", MOST_HELPER_ARGUMENTS, |name| program.runtime_call(name)),
            general: program.runtime_call("tailApply"),
        }
    }

    /// Ends the block's instructions with the call.
    fn lower(&self, block: &mut Block, vars: &mut Vars, site: &CallSite, mut call: Instr, link: Link) {
        let this = append(block, vars, Op::Prim(Prim::Chain), &[]);
        if link == Link::Passed || !call.is_call() {
            call.args.insert(1, this);
            call.op = Op::Prim(Prim::CallInChain);
        } else if is_exact(site, &call) {
            let room = append(block, vars, self.room_for, &[this]);
            let this = append(block, vars, Op::Prim(Prim::Chain), &[]);
            call.args[0] = append(block, vars, self.next, &[this, call.args[0]]);
            call.args.insert(1, self.token);
            let result = vars.fresh();
            block.instrs.push(Instr::new(result, Op::Prim(Prim::CallInChain), &call.args, call.location));
            (call.op, call.args) = (self.leave, Values::from_slice(&[room, result.into()]));
        } else if let Some(helper) = self.by_count.get(call.args.len() - 1) {
            call.args.insert(0, this);
            call.op = helper;
        } else {
            let array = append(block, vars, Op::Prim(Prim::JsArray), &call.args[1..]);
            call.args = Values::from_slice(&[this, call.args[0], array]);
            call.op = self.general;
        }
        block.instrs.push(call);
    }
}
