//! Replaces variables by values, lazily: a pass records its decisions and one sweep applies them.

use super::{FuncId, Function, Program, Value, Var};
use fixedbitset::FixedBitSet;
use rayon::prelude::*;

/// Fewer functions than this are not worth handing to another thread.
const FUNCTIONS_PER_TASK: usize = 500;

pub type Replacements = Vec<(Var, Value)>;

#[derive(Default)]
pub struct Substitution {
    /// Small enough to stay in the cache, which `replacements` is not.
    replaced: FixedBitSet,
    replacements: Vec<Value>,
}

impl Substitution {
    pub fn replace(&mut self, var: Var, value: Value) {
        let value = self.resolve(value);
        if value == var.into() {
            return;
        }
        if self.replacements.len() <= var.index() {
            self.replacements.resize(var.index() + 1, Value::Unused);
            self.replaced.grow(self.replacements.capacity());
        }
        self.replacements[var.index()] = value;
        self.replaced.insert(var.index());
    }

    pub fn replaces(&self, var: Var) -> bool {
        self.replaced.contains(var.index())
    }

    #[inline]
    pub fn resolve(&self, mut value: Value) -> Value {
        while let Value::Var(var) = value
            && self.replaces(var)
        {
            value = self.replacements[var.index()];
        }
        value
    }

    #[inline]
    pub fn update(&self, value: &mut Value) {
        if value.var().is_some_and(|var| self.replaces(var)) {
            *value = self.resolve(*value);
        }
    }

    pub fn apply(&self, program: &mut Program) {
        if !self.replacements.is_empty() {
            self.hand_over(program);
            in_parallel(&mut program.funcs, |_, func, _| func.for_each_value_mut(|value| self.update(value)));
        }
    }

    /// Gives each replacement the source name and the standing of the variable it replaces.
    pub fn hand_over(&self, program: &mut Program) {
        for old in self.replaced.ones().map(Var::new) {
            if let Value::Var(new) = self.resolve(old.into()) {
                program.vars.pass_name(old, new);
                if program.globals.contains(old.index()) {
                    program.globals.grow_and_insert(new.index());
                }
            }
        }
    }
}

/// Edits every function, on several threads, and gathers in order what `edit` asks to replace.
pub fn in_parallel(
    funcs: &mut index_vec::IndexVec<FuncId, Function>,
    edit: impl Fn(FuncId, &mut Function, &mut Replacements) + Sync,
) -> Substitution {
    let edit_some = |(task, funcs): (usize, &mut [Function])| {
        let mut replacements = Vec::new();
        for (func, id) in funcs.iter_mut().zip(task * FUNCTIONS_PER_TASK..).filter(|(func, _)| !func.blocks.is_empty())
        {
            edit(FuncId::new(id), func, &mut replacements);
        }
        replacements
    };
    let lists: Vec<Replacements> = funcs.raw.par_chunks_mut(FUNCTIONS_PER_TASK).enumerate().map(edit_some).collect();
    let mut substitution = Substitution::default();
    lists.into_iter().flatten().for_each(|(var, value)| substitution.replace(var, value));
    substitution
}
