//! Keeps chains of tail calls in constant stack.
//!
//! A tail call that may lie on a cycle passes the length of the chain so far as `this`. Ordinary
//! calls pass none, so the first such call starts a chain, and stays to finish the bounce that the
//! runtime returns once the chain is long. No other caller ever sees a bounce or tests for one.

use super::append;
use crate::analysis::{CallGraph, CallSite, Cycles};
use crate::ir::*;
use index_vec::IndexVec;
use rustc_hash::FxHashMap;

/// The runtime has a helper for each number of arguments up to this.
const MOST_HELPER_ARGUMENTS: usize = 6;

#[derive(Clone, Copy, PartialEq)]
enum Link {
    /// The runtime adds one to the length, and bounces or starts a chain as needed.
    Counted,
    /// Some other call on each of its cycles counts.
    Passed,
}

pub fn bound_tail_calls(program: &mut Program, calls: &CallGraph) {
    let cycles = calls.cycles(|site| site.is_tail);
    let links = choose_links(calls, &cycles, program.func_table(0));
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
            helpers.lower(block, vars, call, link);
        }
    });
}

/// Direct calls count only where they go back in a depth-first search, which cuts every cycle.
fn choose_links(calls: &CallGraph, cycles: &Cycles, mut marks: IndexVec<FuncId, u8>) -> FxHashMap<Var, Link> {
    const OPEN: u8 = 1;
    const CLOSED: u8 = 2;
    let on_cycle = |site: &&CallSite| site.is_tail && cycles.holds(site);
    let mut links = FxHashMap::default();
    for &root in &calls.functions {
        let mut path = Vec::new();
        if marks[root] == 0 {
            marks[root] = OPEN;
            path.push((root, calls.sites_in(root).iter()));
        }
        while let Some((func, sites)) = path.last_mut() {
            let Some(site) = sites.find(on_cycle) else {
                marks[*func] = CLOSED;
                path.pop();
                continue;
            };
            let callee = site.callees.first().copied().filter(|&callee| site.is_direct && marks[callee] != OPEN);
            links.insert(site.result, if callee.is_some() { Link::Passed } else { Link::Counted });
            if let Some(callee) = callee.filter(|&callee| marks[callee] == 0) {
                marks[callee] = OPEN;
                path.push((callee, calls.sites_in(callee).iter()));
            }
        }
    }
    links
}

struct Helpers {
    /// The name of the method that sets `this`.
    call: Value,
    exact: Op,
    by_count: Family<Op>,
    general: Op,
}

impl Helpers {
    fn of(program: &mut Program) -> Helpers {
        Helpers {
            call: program.constants.add(Constant::Text("call".into())),
            exact: program.runtime_call("tailExact"),
            by_count: Family::new("tail", MOST_HELPER_ARGUMENTS, |name| program.runtime_call(name)),
            general: program.runtime_call("tailApply"),
        }
    }

    /// Ends the block's instructions with the call.
    fn lower(&self, block: &mut Block, vars: &mut Vars, mut call: Instr, link: Link) {
        let (this, count) = (append(block, vars, Op::Prim(Prim::TailDepth), &[]), call.args.len() - 1);
        let helper = match call.op {
            Op::Call { exact: true } if count <= MOST_HELPER_ARGUMENTS => Some(self.exact),
            _ => self.by_count.get(count),
        };
        if link == Link::Passed || !call.is_call() {
            call.args.insert_from_slice(1, &[self.call, this]);
            call.op = Op::Prim(Prim::JsMethodCall);
        } else if let Some(helper) = helper {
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
