//! Keeps chains of tail calls in constant stack.
//!
//! A tail call that may lie on a cycle passes the length of the chain so far as `this`. Ordinary
//! calls pass none, so the first such call starts a chain, and stays to finish the bounce that the
//! runtime returns once the chain is long. No other caller ever sees a bounce or tests for one.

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
    for &id in
        calls.functions.iter().filter(|&&id| calls.sites_in(id).iter().any(|site| links.contains_key(&site.result)))
    {
        let mut blocks = std::mem::take(&mut program.funcs[id].blocks);
        for block in &mut blocks {
            let mut additions = Vec::new();
            for (index, call) in block.instrs.iter_mut().enumerate() {
                if let Some(&link) = links.get(&call.result) {
                    additions.extend(lower(program, call, link).into_iter().map(|instr| (index, instr)));
                }
            }
            block.insert_all(additions);
        }
        program.funcs[id].blocks = blocks;
    }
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

/// Gives the instructions that go before the call.
fn lower(program: &mut Program, call: &mut Instr, link: Link) -> Vec<Instr> {
    let depth = Instr::new(program.vars.fresh(), Op::Prim(Prim::TailDepth), &[], 0);
    let (this, count) = (Value::Var(depth.result), call.args.len() - 1);
    let mut before = vec![depth];
    if let Op::Extern(id) = call.op {
        call.args.insert(0, program.constants.add(Constant::Runtime(id)));
    }
    if link == Link::Passed || !call.is_call() {
        call.args.insert_from_slice(1, &[program.constants.add(Constant::Text("call".into())), this]);
        call.op = Op::Prim(Prim::JsMethodCall);
    } else if count <= MOST_HELPER_ARGUMENTS {
        call.args.insert(0, this);
        let is_exact = call.op == Op::Call { exact: true };
        call.op = program.runtime_call(&if is_exact { "tailExact".into() } else { format!("tail{count}") });
    } else {
        let array = Instr::new(program.vars.fresh(), Op::Prim(Prim::JsArray), &call.args[1..], 0);
        call.args = Values::from_slice(&[this, call.args[0], array.result.into()]);
        call.op = program.runtime_call("tailApply");
        before.push(array);
    }
    before
}
