//! Replaces variables by values, lazily: a pass records its decisions and one sweep applies them.

use super::{Program, Value, Var};

#[derive(Default)]
pub struct Substitution {
    replacements: Vec<Option<Value>>,
}

impl Substitution {
    pub fn is_empty(&self) -> bool {
        self.replacements.is_empty()
    }

    pub fn replace(&mut self, var: Var, value: Value) {
        let value = self.resolve(value);
        if value == var.into() {
            return;
        }
        if self.replacements.len() <= var.index() {
            self.replacements.resize(var.index() + 1, None);
        }
        self.replacements[var.index()] = Some(value);
    }

    pub fn replaces(&self, var: Var) -> bool {
        matches!(self.replacements.get(var.index()), Some(Some(_)))
    }

    #[inline]
    pub fn resolve(&self, mut value: Value) -> Value {
        while let Value::Var(var) = value
            && let Some(&Some(next)) = self.replacements.get(var.index())
        {
            value = next;
        }
        value
    }

    pub fn apply(&self, program: &mut Program) {
        if self.is_empty() {
            return;
        }
        self.hand_over(program);
        for func in &mut program.funcs {
            func.for_each_value_mut(|value| *value = self.resolve(*value));
        }
    }

    /// Gives each replacement the source name and the standing of the variable it replaces.
    pub fn hand_over(&self, program: &mut Program) {
        program.globals.grow(program.vars.count());
        for (old, replacement) in self.replacements.iter().enumerate() {
            if let Some(Value::Var(new)) = replacement.map(|value| self.resolve(value)) {
                program.vars.pass_name(Var::new(old), new);
                if program.globals.contains(old) {
                    program.globals.insert(new.index());
                }
            }
        }
    }
}
