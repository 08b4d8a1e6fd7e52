//! Chooses the name of each symbol in the output.

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};
use swc_atoms::Atom;

use crate::js::minify::shortest_top_level_names;
use crate::link::part::Symbol;

/// How many one-letter names the program's own variables give up. The program may shadow a symbol
/// that it does not use, so naming those costs it nothing.
const LETTERS_FROM_PROGRAM: usize = 12;

#[derive(Clone, Copy, Default)]
pub struct Usage {
    pub count: u32,
    pub by_program: bool,
}

#[derive(Clone)]
pub struct Namer {
    pub names: FxHashMap<Symbol, Atom>,
    /// Every identifier that is in the output already.
    pub taken: FxHashSet<Atom>,
}

impl Namer {
    pub fn name_shortly(&mut self, usage: FxHashMap<Symbol, Usage>) {
        let mut letters = shortest_top_level_names().into_iter();
        let mut longer = (0..).map(longer_name);
        let mut letters_for_program = LETTERS_FROM_PROGRAM;
        for (symbol, usage) in self.unnamed(usage) {
            let is_free = |name: &Atom| !self.taken.contains(name);
            let letter = (!usage.by_program || letters_for_program > 0).then(|| letters.find(is_free)).flatten();
            letters_for_program -= usize::from(usage.by_program && letter.is_some());
            let name = letter.or_else(|| longer.find(is_free));
            let name = name.expect("there is no last name");
            self.taken.insert(name.clone());
            self.names.insert(symbol, name);
        }
    }

    pub fn name_readably(&mut self, usage: FxHashMap<Symbol, Usage>, source_name: impl Fn(&Symbol) -> Atom) {
        for (symbol, _) in self.unnamed(usage) {
            let name = self.fresh(&source_name(&symbol));
            self.names.insert(symbol, name);
        }
    }

    /// `base` if it is free, and otherwise `base` with a number.
    pub fn fresh(&mut self, base: &str) -> Atom {
        let numbered = (1..).map(|number| Atom::from(format!("{base}${number}")));
        let mut candidates = std::iter::once(base.into()).chain(numbered);
        let name = candidates.find(|name| self.taken.insert(name.clone()));
        name.expect("there is no last name")
    }

    /// The most used come first.
    fn unnamed(&self, usage: FxHashMap<Symbol, Usage>) -> Vec<(Symbol, Usage)> {
        let mut symbols: Vec<_> = usage.into_iter().collect();
        symbols.retain(|(symbol, _)| !self.names.contains_key(symbol));
        symbols.sort_by(|(a, x), (b, y)| (Reverse(x.count), a).cmp(&(Reverse(y.count), b)));
        symbols
    }
}

/// Names of two or more characters. They start with `$`, `_` or a capital, so none is a keyword.
fn longer_name(index: usize) -> Atom {
    const FIRST: &[u8] = b"$_ABCDEFGHIJKLMNOPQRSTUVWXYZ";
    const SECOND: &[u8] = b"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789";
    let mut name = String::from(char::from(FIRST[index / SECOND.len() % FIRST.len()]));
    name.push(char::from(SECOND[index % SECOND.len()]));
    match index / SECOND.len() / FIRST.len() {
        0 => name.into(),
        round => format!("{name}{round}").into(),
    }
}
