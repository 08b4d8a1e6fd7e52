//! A whole program, and the tables that its functions share.

use super::{Constants, Externals, FuncId, Function, Instr, MAIN, Value, Var};
use fixedbitset::FixedBitSet;
use index_vec::IndexVec;

/// Hands out variables, and remembers their source names as numbers that the IR does not read.
#[derive(Default)]
pub struct Vars {
    count: usize,
    names: Vec<u32>,
}

impl Vars {
    pub fn count(&self) -> usize {
        self.count
    }

    pub fn fresh(&mut self) -> Var {
        self.count += 1;
        Var::new(self.count - 1)
    }

    pub fn fresh_like(&mut self, model: Var) -> Var {
        let var = self.fresh();
        self.pass_name(model, var);
        var
    }

    pub fn name(&self, var: Var) -> Option<u32> {
        self.names.get(var.index())?.checked_sub(1)
    }

    /// The first name given stays.
    pub fn suggest_name(&mut self, var: Var, name: u32) {
        if self.names.len() <= var.index() {
            self.names.resize(var.index() + 1, 0);
        }
        if self.names[var.index()] == 0 {
            self.names[var.index()] = name + 1;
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
    pub globals: FixedBitSet,
    /// Set by the last lowerings, which assign variables again and return from inside handlers.
    pub left_ssa: bool,
}

impl Program {
    /// `root` and all that is defined inside it, each function before those it holds, and each
    /// but `root` with the variable of its closure.
    fn nested_in(&self, root: FuncId) -> Vec<(Option<Var>, FuncId)> {
        let mut order = Vec::new();
        let mut pending = vec![(None, root)];
        while let Some((var, func)) = pending.pop() {
            order.push((var, func));
            let first = pending.len();
            pending.extend(self.funcs[func].closures().map(|(var, inner)| (Some(var), inner)));
            pending[first..].reverse();
        }
        order
    }

    pub fn functions_under(&self, root: FuncId) -> Vec<FuncId> {
        self.nested_in(root).into_iter().map(|(_, func)| func).collect()
    }

    pub fn functions_with_closures(&self) -> Vec<(Option<Var>, FuncId)> {
        self.nested_in(MAIN)
    }

    /// Every function that is part of the program, each before those it holds.
    pub fn functions(&self) -> Vec<FuncId> {
        self.functions_under(MAIN)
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
        let mut counts = self.vars.table(0);
        for func in &self.funcs {
            func.for_each_value(|value| {
                if let Value::Var(var) = value {
                    counts[var] += 1;
                }
            });
        }
        counts
    }
}
