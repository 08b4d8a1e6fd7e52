//! Replaces variables by values, lazily: a pass records its decisions and one sweep applies them.

use super::{Program, Value, Var, in_parallel};
use fixedbitset::FixedBitSet;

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

    /// Gives each replacement the source name of the variable it replaces. One that takes the place of
    /// a global takes its uses, and so becomes a global too.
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

impl FromIterator<(Var, Value)> for Substitution {
    fn from_iter<I: IntoIterator<Item = (Var, Value)>>(replacements: I) -> Self {
        let mut substitution = Substitution::default();
        replacements.into_iter().for_each(|(var, value)| substitution.replace(var, value));
        substitution
    }
}
