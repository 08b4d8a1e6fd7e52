//! Chooses the functions that return their exceptions instead of throwing them.
//!
//! The search starts from each call under a handler, and follows known callees to the raises that
//! the handler is there for. The cheapest are taken first, until the budget is spent.

use crate::analysis::{CallGraph, CallSite, Cycles, Exceptions, Flow, Raises};
use crate::ir::*;
use index_vec::IndexVec;
use rustc_hash::FxHashMap;

/// Costs are counted in tests added after calls.
const COSTLIEST_HANDLER: usize = 150;
const SMALLEST_BUDGET: usize = 300;
const INSTRUCTIONS_PER_TEST: usize = 200;
/// With more ordinary callers than this, a function that throws on its behalf is shorter.
const MOST_UNWRAPPED_CALLS: usize = 4;

#[derive(Clone, Copy, PartialEq)]
pub enum Convention {
    Throws,
    /// Every call of it tests the signal.
    Signals,
    /// Calls that know it may test the signal. Its closure's place is taken by a wrapper that throws.
    SignalsBehindWrapper,
}

struct Planner<'a> {
    calls: &'a CallGraph,
    flow: &'a Flow,
    raises: &'a Raises<'a>,
    tail_cycles: Cycles,
    /// The members of each tail-call cycle, which must agree to keep their tail calls. `None`
    /// where some call on it could not reach the version that signals.
    cycle_members: FxHashMap<u32, Option<Vec<FuncId>>>,
    chosen: IndexVec<FuncId, bool>,
}

/// `is_watched` tells the calls whose handler may run often.
pub fn plan(
    program: &Program,
    flow: &Flow,
    calls: &CallGraph,
    raises: &Raises,
    is_watched: &[bool],
) -> IndexVec<FuncId, Convention> {
    let tail_cycles = calls.cycles(|site| site.is_tail);
    let mut cycle_members: FxHashMap<u32, Option<Vec<FuncId>>> = FxHashMap::default();
    for site in calls.sites.iter().filter(|site| site.is_tail && tail_cycles.holds(site)) {
        let members = cycle_members.entry(tail_cycles.component(Some(site.caller))).or_insert(Some(Vec::new()));
        members.take_if(|_| !site.is_direct);
        members.iter_mut().for_each(|members| members.push(site.caller));
    }
    let mut planner = Planner { calls, flow, raises, tail_cycles, cycle_members, chosen: program.func_table(false) };
    let watched = (0..calls.sites.len()).filter(|&number| is_watched[number]);
    let mut roots: Vec<(usize, usize)> =
        watched.filter_map(|number| Some((planner.needs(number)?.1, number))).collect();
    roots.sort_unstable();
    let mut budget = SMALLEST_BUDGET + program.size() / INSTRUCTIONS_PER_TEST;
    for (_, number) in roots {
        if let Some((functions, cost)) = planner.needs(number).filter(|&(_, cost)| cost <= budget) {
            budget -= cost;
            functions.into_iter().for_each(|func| planner.chosen[func] = true);
        }
    }
    planner.conventions(is_watched)
}

impl Planner<'_> {
    /// The functions not yet chosen that lie between a guarded call and its raises, and their cost.
    fn needs(&self, number: usize) -> Option<(Vec<FuncId>, usize)> {
        let mut pending = Vec::new();
        self.follow(&self.calls.sites[number], self.raises.guards[number].stops, &mut pending);
        let (mut found, mut cost) = (Vec::new(), 0);
        while let Some((func, wanted)) = pending.pop() {
            if self.chosen[func] || found.contains(&func) {
                continue;
            }
            found.push(func);
            cost += 1;
            if let Some(Some(members)) = self.cycle(func) {
                cost += usize::from(members.len() > COSTLIEST_HANDLER) * members.len();
                pending.extend(members.iter().take(COSTLIEST_HANDLER).map(|&member| (member, wanted)));
            }
            for inner in self.calls.site_numbers(func) {
                let (site, before) = (&self.calls.sites[inner], pending.len());
                self.follow(site, wanted & !self.raises.guards[inner].stops, &mut pending);
                cost += usize::from(pending.len() > before && !site.is_tail);
            }
            if cost > COSTLIEST_HANDLER {
                return None;
            }
        }
        (!found.is_empty()).then_some((found, cost))
    }

    fn cycle(&self, func: FuncId) -> Option<&Option<Vec<FuncId>>> {
        self.cycle_members.get(&self.tail_cycles.component(Some(func)))
    }

    fn follow(&self, site: &CallSite, wanted: Exceptions, pending: &mut Vec<(FuncId, Exceptions)>) {
        for &callee in &site.callees {
            if self.raises.of_function[callee] & wanted != 0 && !matches!(self.cycle(callee), Some(None)) {
                pending.push((callee, wanted));
            }
        }
    }

    fn conventions(&self, is_watched: &[bool]) -> IndexVec<FuncId, Convention> {
        #[derive(Clone, Copy, Default)]
        struct Callers {
            ordinary: usize,
            indirect: bool,
            /// One of them must stay a tail call for the sake of its other callees, so cannot test.
            on_cycle: bool,
        }
        let mut all: IndexVec<FuncId, Callers> = self.chosen.iter().map(|_| Callers::default()).collect();
        for (site, &watched) in self.calls.sites.iter().zip(is_watched) {
            let is_ordinary = !watched && !self.chosen[site.caller];
            for &callee in &site.callees {
                all[callee].ordinary += usize::from(is_ordinary);
                all[callee].indirect |= !site.is_direct;
                all[callee].on_cycle |= is_ordinary && site.is_tail && self.tail_cycles.holds(site);
            }
        }
        let convention = |(func, callers): (FuncId, &Callers)| {
            let wrapper_is_shorter = callers.ordinary > MOST_UNWRAPPED_CALLS && !callers.indirect;
            match self.chosen[func] {
                false => Convention::Throws,
                true if self.flow.func_escapes(func) || callers.on_cycle || wrapper_is_shorter => {
                    Convention::SignalsBehindWrapper
                }
                true => Convention::Signals,
            }
        };
        all.iter_enumerated().map(convention).collect()
    }
}
