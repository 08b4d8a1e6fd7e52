//! Which function may call which.

use super::Flow;
use crate::ir::*;
use index_vec::IndexVec;
use petgraph::graph::{DiGraph, NodeIndex};
use smallvec::SmallVec;

#[derive(Clone)]
pub struct CallSite {
    pub caller: FuncId,
    pub block: BlockId,
    /// Identifies the instruction.
    pub result: Var,
    pub is_tail: bool,
    pub callees: SmallVec<[FuncId; 2]>,
    /// It may also call any function that escapes.
    pub is_open: bool,
    /// It names its one callee by the variable that the closure was made in.
    pub is_direct: bool,
}

pub struct CallGraph {
    /// Grouped by caller. Resuming a continuation counts as a call.
    pub sites: Vec<CallSite>,
    ranges: IndexVec<FuncId, std::ops::Range<usize>>,
    pub functions: Vec<FuncId>,
    pub closures: IndexVec<FuncId, Option<Var>>,
    pub parents: IndexVec<FuncId, FuncId>,
    pub escaping: Vec<FuncId>,
}

/// The strongly connected components of some of the calls.
pub struct Cycles {
    components: Vec<u32>,
}

impl Cycles {
    /// Whether such a call from `caller` can lead back to it. `None` is any function that escapes.
    pub fn joins(&self, caller: FuncId, callee: Option<FuncId>) -> bool {
        self.component(Some(caller)) == self.component(callee)
    }

    pub fn component(&self, func: Option<FuncId>) -> u32 {
        self.components[func.map_or(self.components.len() - 1, FuncId::index)]
    }

    pub fn holds(&self, site: &CallSite) -> bool {
        site.targets().any(|callee| self.joins(site.caller, callee))
    }
}

impl CallSite {
    pub fn targets(&self) -> impl Iterator<Item = Option<FuncId>> {
        self.callees.iter().copied().map(Some).chain(self.is_open.then_some(None))
    }
}

struct SiteFinder<'a> {
    program: &'a Program,
    flow: &'a Flow,
    closures: &'a IndexVec<FuncId, Option<Var>>,
    held_by: IndexVec<Var, Option<FuncId>>,
}

impl SiteFinder<'_> {
    fn site(&self, caller: FuncId, at: BlockId, block: &Block, index: usize) -> Option<CallSite> {
        let (program, instr) = (self.program, &block.instrs[index]);
        let callee = instr.args.first().filter(|_| instr.is_call());
        let named = callee.and_then(|callee| self.held_by[callee.var()?]);
        let known: Option<SmallVec<[FuncId; 2]>> = match instr.op {
            Op::Call { .. } if named.is_some() => Some(named.into_iter().collect()),
            Op::Call { .. } => self.flow.callees(instr.args[0]).map(Iterator::collect),
            op if matches!(program.externals.known(op), Some(Known::Resume | Known::Reperform)) => None,
            _ => return None,
        };
        let mut is_open = known.is_none();
        let mut callees = known.unwrap_or_default();
        callees.retain(|callee| {
            let fits = program.funcs[*callee].params.len() + 1 == instr.args.len() && self.closures[*callee].is_some();
            is_open |= !fits && instr.op == Op::Call { exact: false };
            fits
        });
        let is_direct = named.is_some() && !callees.is_empty();
        Some(CallSite {
            caller,
            block: at,
            result: instr.result,
            is_tail: block.is_tail(index),
            callees,
            is_open,
            is_direct,
        })
    }
}

impl CallGraph {
    /// The program must have no orphans.
    pub fn of(program: &Program, flow: &Flow, nesting: &Nesting) -> CallGraph {
        Self::reusing(program, flow, nesting, |_| None)
    }

    /// Looks again only at the functions that changed or are new, and at those that call one whose closure moved.
    pub(super) fn revised(&self, program: &Program, flow: &Flow, nesting: &Nesting, changed: &[FuncId]) -> CallGraph {
        let mut is_stale = program.func_table(false);
        changed.iter().for_each(|&func| is_stale[func] = true);
        let has_moved = |&callee: &FuncId| self.closures[callee] != nesting.closures[callee];
        self.sites.iter().for_each(|site| is_stale[site.caller] |= site.callees.iter().any(has_moved));
        Self::reusing(program, flow, nesting, |func| {
            (func < self.ranges.len() && !is_stale[func]).then(|| self.sites_in(func))
        })
    }

    fn reusing<'a>(
        program: &Program,
        flow: &Flow,
        nesting: &Nesting,
        known: impl Fn(FuncId) -> Option<&'a [CallSite]> + Sync,
    ) -> CallGraph {
        let Nesting { order, closures, parents } = nesting.clone();
        let mut held_by = program.vars.table(None);
        closures.iter_enumerated().for_each(|(id, own)| own.iter().for_each(|&own| held_by[own] = Some(id)));
        let finder = SiteFinder { program, flow, closures: &closures, held_by };
        let sites = gather(&program.funcs, |caller, func, sites| match known(caller) {
            Some(known) => sites.extend_from_slice(known),
            None => {
                for (at, block) in func.blocks.iter_enumerated() {
                    sites.extend((0..block.instrs.len()).filter_map(|index| finder.site(caller, at, block, index)));
                }
            }
        });
        let (mut ranges, mut first) = (program.func_table(0..0), 0);
        for group in sites.chunk_by(|a, b| a.caller == b.caller) {
            ranges[group[0].caller] = first..first + group.len();
            first += group.len();
        }
        let escaping = order.iter().copied().filter(|&id| id != MAIN && flow.func_escapes(id)).collect();
        CallGraph { sites, ranges, functions: order, closures, parents, escaping }
    }

    pub fn sites_in(&self, func: FuncId) -> &[CallSite] {
        &self.sites[self.ranges[func].clone()]
    }

    pub fn site_numbers(&self, func: FuncId) -> std::ops::Range<usize> {
        self.ranges[func].clone()
    }

    /// The last node stands for any function that escapes.
    fn graph(&self, include: impl Fn(&CallSite) -> bool) -> DiGraph<(), ()> {
        let mut graph = DiGraph::with_capacity(self.ranges.len() + 1, 0);
        let anyone = (0..=self.ranges.len()).map(|_| graph.add_node(())).last().unwrap_or_default();
        let node = |func: Option<FuncId>| func.map_or(anyone, |func| NodeIndex::new(func.index()));
        for site in self.sites.iter().filter(|site| include(site)) {
            graph.extend_with_edges(site.targets().map(|callee| (node(Some(site.caller)), node(callee))));
        }
        graph.extend_with_edges(self.escaping.iter().map(|&func| (anyone, node(Some(func)))));
        graph
    }

    pub fn cycles(&self, include: impl Fn(&CallSite) -> bool) -> Cycles {
        let graph = self.graph(include);
        let mut components = vec![0; graph.node_count()];
        for (members, number) in petgraph::algo::kosaraju_scc(&graph).into_iter().zip(0..) {
            members.into_iter().for_each(|member| components[member.index()] = number);
        }
        Cycles { components }
    }

    /// The calls that may lead, through any others, to one of `goals`. `None` is any function that escapes.
    pub fn sites_reaching(&self, goals: impl IntoIterator<Item = Option<FuncId>>) -> impl Iterator<Item = &CallSite> {
        let graph = self.graph(|_| true);
        let reversed = petgraph::visit::Reversed(&graph);
        let mut search = petgraph::visit::Dfs::empty(reversed);
        let anyone = self.ranges.len();
        search.stack.extend(goals.into_iter().map(|goal| NodeIndex::new(goal.map_or(anyone, FuncId::index))));
        while search.next(reversed).is_some() {}
        self.sites.iter().filter(move |site| {
            site.targets().any(|callee| search.discovered.contains(callee.map_or(anyone, FuncId::index)))
        })
    }
}
