//! The machine's stack. The initialiser keeps every definition of a unit on it, so copies share their
//! lower parts: otherwise each branch would cost as much as all the definitions before it.

use crate::ir::Value;
use std::rc::Rc;

const CHUNK: usize = 256;

#[derive(Clone, Default)]
pub struct Stack {
    /// Each holds `CHUNK` slots.
    lower: Vec<Rc<Vec<Value>>>,
    top: Vec<Value>,
}

impl Stack {
    fn base(&self) -> usize {
        self.lower.len() * CHUNK
    }

    pub fn len(&self) -> usize {
        self.base() + self.top.len()
    }

    /// What a copy costs.
    pub fn weight(&self) -> usize {
        self.lower.len() + self.top.len()
    }

    pub fn get(&self, slot: usize) -> Option<Value> {
        match slot.checked_sub(self.base()) {
            Some(index) => self.top.get(index).copied(),
            None => Some(self[slot]),
        }
    }

    pub fn set(&mut self, slot: usize, value: Value) {
        match slot.checked_sub(self.base()) {
            Some(index) => self.top[index] = value,
            None => Rc::make_mut(&mut self.lower[slot / CHUNK])[slot % CHUNK] = value,
        }
    }

    pub fn push(&mut self, value: Value) {
        // The margin keeps a push and a pop from moving a chunk each.
        if self.top.len() == CHUNK + CHUNK / 4 {
            self.lower.push(Rc::new(self.top.drain(..CHUNK).collect()));
        }
        self.top.push(value);
    }

    pub fn truncate(&mut self, length: usize) {
        while length < self.base()
            && let Some(chunk) = self.lower.pop()
        {
            self.top = Rc::unwrap_or_clone(chunk);
        }
        self.top.truncate(length - self.base());
    }

    pub fn top_down(&self) -> impl Iterator<Item = Value> {
        (0..self.len()).rev().map(|slot| self[slot])
    }

    /// The slots that differ from those of a stack of the same length.
    pub fn differences<'a>(&'a self, other: &'a Stack) -> impl Iterator<Item = usize> {
        let is_shared = |chunk: usize| match (self.lower.get(chunk), other.lower.get(chunk)) {
            (Some(a), Some(b)) => Rc::ptr_eq(a, b),
            _ => false,
        };
        let chunks = (0..self.len().div_ceil(CHUNK)).filter(move |&chunk| !is_shared(chunk));
        let slots = chunks.flat_map(|chunk| chunk * CHUNK..self.len().min((chunk + 1) * CHUNK));
        slots.filter(|&slot| self[slot] != other[slot])
    }
}

impl std::ops::Index<usize> for Stack {
    type Output = Value;
    #[inline]
    fn index(&self, slot: usize) -> &Value {
        match slot.checked_sub(self.base()) {
            Some(index) => &self.top[index],
            None => &self.lower[slot / CHUNK][slot % CHUNK],
        }
    }
}

impl Extend<Value> for Stack {
    fn extend<I: IntoIterator<Item = Value>>(&mut self, values: I) {
        values.into_iter().for_each(|value| self.push(value));
    }
}
