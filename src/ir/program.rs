//! A whole program, and the tables that its functions share.

use super::{Constants, Externals, FuncId, Function, Instr, MAIN, Var, gather, visit_in_parallel};
use fixedbitset::FixedBitSet;
use index_vec::IndexVec;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

/// Hands out variables, and remembers their source names as numbers that the IR does not read.
#[derive(Default)]
pub struct Vars {
    count: usize,
    /// From the variable `first_named`, each one more than the name, or 0.
    names: Vec<u32>,
    first_named: usize,
}

impl Vars {
    pub fn count(&self) -> usize {
        self.count
    }

    pub fn fresh(&mut self) -> Var {
        self.count += 1;
        Var::new(self.count - 1)
    }

    /// For a thread that makes variables of its own. It knows no names of the earlier ones.
    pub fn starting_at(count: usize) -> Vars {
        Vars { count, names: Vec::new(), first_named: count }
    }

    /// Takes in the variables that a thread made from `first` on, and gives how far their numbers move.
    pub fn adopt(&mut self, other: &Vars, first: usize) -> usize {
        if !other.names.is_empty() {
            self.names.resize(self.count, 0);
            self.names.extend(&other.names);
        }
        self.reserve(other.count - first).index() - first
    }

    /// Gives the first of so many new variables.
    pub(super) fn reserve(&mut self, count: usize) -> Var {
        self.count += count;
        Var::new(self.count - count)
    }

    pub fn fresh_like(&mut self, model: Var) -> Var {
        let var = self.fresh();
        self.pass_name(model, var);
        var
    }

    pub fn name(&self, var: Var) -> Option<u32> {
        self.names.get(var.index().checked_sub(self.first_named)?)?.checked_sub(1)
    }

    /// The first name given stays.
    pub fn suggest_name(&mut self, var: Var, name: u32) {
        let Some(index) = var.index().checked_sub(self.first_named) else { return };
        if self.names.len() <= index {
            self.names.resize(index + 1, 0);
        }
        if self.names[index] == 0 {
            self.names[index] = name + 1;
        }
    }

    pub fn pass_name(&mut self, from: Var, to: Var) {
        if let Some(name) = self.name(from) {
            self.suggest_name(to, name);
        }
    }

    pub fn table<T: Clone>(&self, initial: T) -> IndexVec<Var, T> {
        index_vec::index_vec![initial; self.count]
    }

    pub fn set(&self) -> FixedBitSet {
        FixedBitSet::with_capacity(self.count)
    }
}

/// What must be assumed of code that is compiled separately and runs with the program.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Openness {
    /// There is none.
    #[default]
    Closed,
    Open,
    /// A call of it may come back suspended.
    Suspending,
}

impl Openness {
    pub fn open(may_suspend: bool) -> Self {
        if may_suspend { Self::Suspending } else { Self::Open }
    }
}

/// How far the last lowerings have taken a program from plain SSA. Each form includes those before it.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Form {
    #[default]
    Ssa,
    /// Code is where it will be written, and may return from inside a handler.
    Placed,
    /// `Block::per_iteration` is decided, so nothing may move into or out of a loop any more.
    Bound,
    /// Variables may be assigned again.
    Assigned,
}

pub type UseCounts = IndexVec<Var, u32>;

#[derive(Default)]
pub struct Program {
    pub openness: Openness,
    /// No effect may pass through the functions that start here.
    pub sealed: std::ops::Range<super::Location>,
    pub funcs: IndexVec<FuncId, Function>,
    pub vars: Vars,
    pub constants: Constants,
    pub externals: Externals,
    /// Variables of `MAIN` that may be used where their definition does not dominate, because
    /// the flow analysis showed that it always runs first. If the definition turns out to be
    /// unreachable and goes, so are those uses.
    ///
    /// A global is one value for the whole run. So it is not defined in a loop, nor made from
    /// anything that is, since a pass may replace a variable by what it was made from.
    pub globals: FixedBitSet,
    pub form: Form,
}

impl Program {
    /// `root` and all that is defined inside it, each function before those it holds.
    pub fn functions_under(&self, root: FuncId) -> Vec<FuncId> {
        preorder(root, |func| self.funcs[func].closures().map(|(_, inner)| inner))
    }

    /// Every function that is part of the program, each before those it holds.
    pub fn functions(&self) -> Vec<FuncId> {
        self.nesting().order
    }

    pub fn nesting(&self) -> Nesting {
        let made =
            gather(&self.funcs, |id, func, found| found.extend(func.closures().map(|(var, inner)| (id, var, inner))));
        let (mut closures, mut held) = (self.func_table(None), self.func_table(&made[..0]));
        for group in made.chunk_by(|a, b| a.0 == b.0) {
            held[group[0].0] = group;
        }
        let order = preorder(MAIN, |func| held[func].iter().map(|&(.., inner)| inner));
        let mut parents = self.func_table(MAIN);
        for &(parent, var, inner) in order.iter().flat_map(|&func| held[func]) {
            (closures[inner], parents[inner]) = (Some(var), parent);
        }
        Nesting { order, closures, parents }
    }

    /// Deletes the functions whose closure has gone, so that sweeps need not tell them from the rest.
    pub fn delete_orphans(&mut self, nesting: &Nesting) {
        for (func, own) in self.funcs.iter_mut().zip(&nesting.closures).skip(1) {
            if own.is_none() {
                *func = Function::default();
            }
        }
    }

    /// Gives a function further parameters in place of these variables, which are sorted.
    pub fn capture_by_parameters(&mut self, func: FuncId, captured: &[Var]) -> Vec<Var> {
        let params: Vec<Var> = captured.iter().map(|&var| self.vars.fresh_like(var)).collect();
        for inner in self.functions_under(func) {
            self.funcs[inner].for_each_value_mut(|value| {
                if let Some(index) = value.var().and_then(|var| captured.binary_search(&var).ok()) {
                    *value = params[index].into();
                }
            });
        }
        self.funcs[func].params.extend(&params);
        params
    }

    pub fn func_table<T: Clone>(&self, initial: T) -> IndexVec<FuncId, T> {
        index_vec::index_vec![initial; self.funcs.len()]
    }

    /// The number of instructions.
    pub fn size(&self) -> usize {
        self.funcs.iter().flat_map(|func| &func.blocks).map(|block| block.instrs.len()).sum()
    }

    /// The instruction that defines each variable. Parameters have none.
    pub fn definitions(&self) -> IndexVec<Var, Option<&Instr>> {
        let mut definitions = self.vars.table(None);
        self.funcs.iter().flat_map(Function::instrs).for_each(|instr| definitions[instr.result] = Some(instr));
        definitions
    }

    pub fn use_counts(&self) -> UseCounts {
        let counts: IndexVec<Var, AtomicU32> = (0..self.vars.count).map(|_| AtomicU32::new(0)).collect();
        visit_in_parallel(&self.funcs, |_, func| {
            func.for_each_value(|value| value.var().into_iter().for_each(|var| _ = counts[var].fetch_add(1, Relaxed)));
        });
        counts.into_iter().map(AtomicU32::into_inner).collect()
    }
}

/// Which function is defined inside which.
#[derive(Clone)]
pub struct Nesting {
    /// Every function that is part of the program, each before those it holds.
    pub order: Vec<FuncId>,
    /// The variable that each of them but `MAIN` is made in.
    pub closures: IndexVec<FuncId, Option<Var>>,
    pub parents: IndexVec<FuncId, FuncId>,
}

impl Nesting {
    /// Takes in the closures that these functions make now. A new function must hold no others.
    pub fn revise(&mut self, program: &Program, changed: &[FuncId]) {
        self.closures.resize(program.funcs.len(), None);
        self.parents.resize(program.funcs.len(), MAIN);
        for &parent in changed {
            for (var, inner) in program.funcs[parent].closures() {
                self.order.extend(self.closures[inner].replace(var).is_none().then_some(inner));
                self.parents[inner] = parent;
            }
        }
    }
}

fn preorder<I: Iterator<Item = FuncId>>(root: FuncId, inner: impl Fn(FuncId) -> I) -> Vec<FuncId> {
    let (mut order, mut pending) = (Vec::new(), vec![root]);
    while let Some(func) = pending.pop() {
        order.push(func);
        let first = pending.len();
        pending.extend(inner(func));
        pending[first..].reverse();
    }
    order
}
