//! Which values each variable may hold, and which of them escape.
//!
//! This is the paper's flow-insensitive analysis, carried through calls, returns and fields over
//! the whole program. A block or closure *escapes* when the analysis loses sight of it. From then
//! on its fields or parameters may hold anything, and it may be wherever a variable holds anything.

use super::facts::{Facts, SiteId};
use super::flow_solver;
use crate::ir::*;
use fixedbitset::FixedBitSet;
use index_vec::IndexVec;
use rustc_hash::FxHashMap;

/// Variables come first, then the result of each function, then the fields of each site.
pub type Node = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Closure(FuncId),
    Block { tag: u8, size: u32, first_field: u32 },
}

#[derive(Clone, Debug)]
pub struct Site {
    pub var: Var,
    pub shape: Shape,
    /// Known from elsewhere never to change, even if it escapes.
    pub frozen: bool,
    pub escapes: bool,
    pub mutated: bool,
}

impl Site {
    pub fn never_changes(&self) -> bool {
        self.frozen || !(self.escapes || self.mutated)
    }

    /// The node of one field, or with `None` of all.
    pub fn fields(&self, index: Option<u32>) -> std::ops::Range<Node> {
        let Shape::Block { size, first_field, .. } = self.shape else { return 0..0 };
        let (from, to) = index.map_or((0, size), |index| (index.min(size), (index + 1).min(size)));
        (first_field + from) as Node..(first_field + to) as Node
    }
}

/// The default knows nothing. What is added to a program later may be anything too, so the
/// result stays usable while passes only make equivalent code from what it saw.
#[derive(Default)]
pub struct Flow {
    pub(super) var_count: usize,
    pub(super) func_count: usize,
    pub(super) facts: Vec<Facts>,
    pub(super) aliases: FxHashMap<Var, Var>,
    pub sites: IndexVec<SiteId, Site>,
    pub(super) escaping_funcs: FixedBitSet,
    pub(super) entered_funcs: FixedBitSet,
    pub(super) new_private_funcs: FixedBitSet,
    pub(super) never_tested_funcs: FixedBitSet,
    pub(super) no_forwarding: bool,
}

impl Flow {
    pub fn of(program: &Program) -> Flow {
        flow_solver::solve(program)
    }

    pub fn facts(&self, var: Var) -> &Facts {
        if var.index() < self.var_count {
            return &self.facts[var.index()];
        }
        self.aliases.get(&var).map_or(&Facts::ANYTHING, |&original| self.facts(original))
    }

    /// Notes that a new variable holds what an old one does.
    pub fn add_alias(&mut self, new: Var, original: Var) {
        self.aliases.insert(new, original);
    }

    /// Notes that a new function is only ever called by name.
    pub fn add_private_function(&mut self, func: FuncId) {
        self.new_private_funcs.grow_and_insert(func.index());
    }

    /// Notes that every call which may reach a function is exact.
    pub fn add_never_tested(&mut self, func: FuncId) {
        self.never_tested_funcs.grow_and_insert(func.index());
    }

    /// Whether a call that knows nothing of its callee may reach it, and look at its marks.
    pub fn may_be_tested(&self, func: FuncId) -> bool {
        self.func_escapes(func) && !self.never_tested_funcs.contains(func.index())
    }

    pub(super) fn node_count(&self) -> usize {
        self.facts.len()
    }

    pub(super) fn node_facts(&self, node: Node) -> &Facts {
        &self.facts[node]
    }

    pub fn kinds(&self, value: Value, constants: &Constants) -> Kinds {
        match value {
            Value::Var(var) => self.facts(var).kinds,
            Value::Int(_) => Kinds::INT,
            Value::Const(id) => constants[id].kind(),
            Value::Unused => Kinds::ANY,
        }
    }

    /// The sites whose values it may be, besides those that escape when it may be anything.
    pub fn sites_of(&self, value: Value) -> impl Iterator<Item = &Site> + Clone {
        let sites = value.var().map_or(&[][..], |var| self.facts(var).sites());
        sites.iter().map(|&site| &self.sites[site])
    }

    /// What one field of a site's blocks may hold.
    pub fn field_kinds(&self, site: &Site, index: u32) -> Kinds {
        site.fields(Some(index)).next().map_or(Kinds::NONE, |field| self.facts[field].kinds)
    }

    /// The sites whose values its fields may hold, besides those that escape.
    pub fn sites_inside(&self, site: &Site) -> impl Iterator<Item = &Site> {
        site.fields(None).flat_map(|field| self.facts[field].sites()).map(|&inner| &self.sites[inner])
    }

    pub fn is_unknown(&self, value: Value) -> bool {
        match value {
            Value::Var(var) => self.facts(var).is_anything(),
            _ => true,
        }
    }

    /// The site of a block or closure instruction.
    pub fn site_made_by(&self, instr: &Instr) -> Option<&Site> {
        self.sites_of(instr.result.into()).find(|site| site.var == instr.result)
    }

    /// The functions that a closure may be, or `None` for any that escapes.
    pub fn callees(&self, callee: Value) -> Option<impl Iterator<Item = FuncId> + Clone> {
        (!self.is_unknown(callee)).then(|| {
            self.sites_of(callee).filter_map(|site| match site.shape {
                Shape::Closure(func) => Some(func),
                Shape::Block { .. } => None,
            })
        })
    }

    /// The callees of a call, when they are all known and all run with just its arguments.
    pub fn exact_callees(&self, call: &Instr) -> Option<impl Iterator<Item = FuncId> + Clone + use<'_>> {
        self.callees(call.args[0]).filter(|_| call.op == Op::Call { exact: true })
    }

    pub fn is_entered(&self, func: FuncId) -> bool {
        func.index() >= self.func_count || self.entered_funcs.contains(func.index())
    }

    pub fn func_escapes(&self, func: FuncId) -> bool {
        if func.index() < self.func_count {
            return self.escaping_funcs.contains(func.index());
        }
        !self.new_private_funcs.contains(func.index())
    }
}
