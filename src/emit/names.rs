//! Gives each register an identifier.
//!
//! A function avoids only the names of outer variables that it uses, so most start again from
//! `a`, which compresses well. Globals leave the first letters to them.

use super::plan::{Plan, Variables};
use super::registers::Register;
use crate::ir::*;
use index_vec::IndexVec;
use rustc_hash::{FxHashMap, FxHashSet};
use swc_atoms::Atom;

const FIRST: &[u8] = b"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";
const LATER: &[u8] = b"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_$";
const LETTERS_FOR_LOCALS: usize = 14;

#[rustfmt::skip]
const UNUSABLE: &[&str] = &[
    "arguments", "async", "await", "break", "case", "catch", "class", "const", "continue", "debugger", "default",
    "delete", "do", "else", "enum", "eval", "export", "extends", "false", "finally", "for", "function", "if",
    "implements", "import", "in", "instanceof", "interface", "let", "new", "null", "of", "package", "private",
    "protected", "public", "return", "static", "super", "switch", "this", "throw", "true", "try", "typeof",
    "undefined", "var", "void", "while", "with", "yield", "NaN", "Infinity",
];

pub struct Names {
    pool: Vec<Atom>,
    /// For each register, an index into the pool.
    chosen: IndexVec<FuncId, Vec<u32>>,
    /// What a `catch` binds.
    pub thrown: Atom,
    /// What a function that needs itself is called.
    pub callee: Atom,
    /// With a label after it, the variable of a loop that stands for many labels.
    pub selector_prefix: Atom,
}

impl Names {
    /// With `source_names`, the names are readable rather than short.
    pub fn choose(
        program: &Program,
        variables: &Variables,
        plans: &IndexVec<FuncId, Plan>,
        reserved: &FxHashSet<Atom>,
        source_names: Option<&[String]>,
    ) -> Names {
        // A user's snippet may mention any of these, as it does for lodash or jQuery.
        let first_free = |stem: &str, is_taken: &dyn Fn(&str) -> bool| {
            let mut name = stem.to_owned();
            while is_taken(&name) {
                name.push('$');
            }
            Atom::from(name)
        };
        let is_reserved = |name: &str| reserved.contains(&Atom::from(name));
        let names = Names {
            pool: Vec::new(),
            chosen: program.func_table(Vec::new()),
            thrown: first_free("_", &is_reserved),
            callee: first_free("$", &is_reserved),
            selector_prefix: first_free("_$", &|prefix| reserved.iter().any(|name| name.starts_with(prefix))),
        };
        let mut chooser =
            Chooser { names, reserved, candidates: 0, hidden_by: Vec::new(), by_text: FxHashMap::default() };
        for &id in &variables.scopes.functions {
            for &var in &variables.scopes.free[id] {
                let Some(owner) = variables.scopes.owner[var] else { continue };
                if let Some(register) = plans[owner].register(variables, var) {
                    chooser.hidden_by[chooser.names.chosen[owner][register as usize] as usize] = Some(id);
                }
            }
            let registers = &plans[id].registers;
            chooser.names.chosen[id] = match source_names {
                Some(source_names) => {
                    let mut hints = vec![None; registers.members.len()];
                    for (&var, register) in variables.locals[id].iter().zip(&registers.of_local).rev() {
                        if let (Some(register), Some(name)) = (register, program.vars.name(var)) {
                            hints[*register as usize] = Some(source_names[name as usize].as_str());
                        }
                    }
                    chooser.readable(id, &hints)
                }
                None if id == MAIN => chooser.short_globals(&registers.members, variables),
                None => chooser.short_locals(id, &registers.members, variables),
            };
        }
        chooser.names
    }

    pub fn of(&self, func: FuncId, register: Register) -> &Atom {
        &self.pool[self.chosen[func][register as usize] as usize]
    }
}

/// The identifier with this number, shortest first.
pub fn short_name(mut number: usize) -> String {
    let mut name = Vec::new();
    let mut count = FIRST.len();
    let mut length = 1;
    while number >= count {
        number -= count;
        count *= LATER.len();
        length += 1;
    }
    name.push(FIRST[number % FIRST.len()]);
    number /= FIRST.len();
    for _ in 1..length {
        name.push(LATER[number % LATER.len()]);
        number /= LATER.len();
    }
    name.into_iter().map(char::from).collect()
}

struct Chooser<'a> {
    names: Names,
    reserved: &'a FxHashSet<Atom>,
    /// How many short names have been considered for the pool.
    candidates: usize,
    /// For each name of the pool, the last function that could not use it.
    hidden_by: Vec<Option<FuncId>>,
    by_text: FxHashMap<Atom, u32>,
}

impl Chooser<'_> {
    fn add(&mut self, name: Atom) -> Option<u32> {
        let is_special = name == self.names.thrown || name.starts_with(&*self.names.selector_prefix);
        if is_special || self.reserved.contains(&name) || UNUSABLE.contains(&&*name) {
            return None;
        }
        self.names.pool.push(name);
        self.hidden_by.push(None);
        Some(self.names.pool.len() as u32 - 1)
    }

    fn fill_pool(&mut self, size: usize) {
        while self.names.pool.len() < size {
            self.add(short_name(self.candidates).into());
            self.candidates += 1;
        }
    }

    /// Captured variables take their letters from the end, so that inner functions can start from `a` too.
    fn short_locals(&mut self, id: FuncId, members: &[Var], variables: &Variables) -> Vec<u32> {
        self.fill_pool(LETTERS_FOR_LOCALS);
        let (mut from_start, mut from_end) = (0.., (0..LETTERS_FOR_LOCALS).rev().chain(LETTERS_FOR_LOCALS..));
        let choose = |&var: &Var| {
            let indices: &mut dyn Iterator<Item = usize> =
                if variables.scopes.is_captured(var) { &mut from_end } else { &mut from_start };
            let mut free = indices.filter(|&index| {
                self.fill_pool(index + 1);
                self.hidden_by[index].replace(id) != Some(id)
            });
            free.next().expect("there is no end to the names") as u32
        };
        members.iter().map(choose).collect()
    }

    /// The most used get the shortest names. Names of one length follow the order of definition,
    /// so that neighbours share their last letters.
    fn short_globals(&mut self, members: &[Var], variables: &Variables) -> Vec<u32> {
        let is_temporary = |&register: &usize| variables.is_private(members[register], MAIN);
        let (temporaries, mut globals): (Vec<usize>, Vec<usize>) = (0..members.len()).partition(is_temporary);
        let first_global = LETTERS_FOR_LOCALS;
        globals.extend(temporaries.iter().skip(first_global));
        self.fill_pool(first_global + globals.len());
        globals.sort_by_key(|&register| std::cmp::Reverse(variables.usage[members[register]].uses));
        let mut ranked: Vec<(usize, usize)> =
            self.names.pool[first_global..].iter().map(|name| name.len()).zip(globals).collect();
        ranked.sort_unstable();
        let mut chosen = vec![0; members.len()];
        temporaries.into_iter().zip(0..first_global as u32).for_each(|(register, name)| chosen[register] = name);
        ranked.into_iter().zip(first_global as u32..).for_each(|((_, register), name)| chosen[register] = name);
        chosen
    }

    fn readable(&mut self, id: FuncId, hints: &[Option<&str>]) -> Vec<u32> {
        let mut next_suffix: FxHashMap<String, u32> = FxHashMap::default();
        let mut choose = |hint: &Option<&str>| {
            let stem = hint.map_or(String::from(if id == MAIN { "g" } else { "v" }), identifier);
            let suffix = next_suffix.entry(stem.clone()).or_insert(u32::from(hint.is_none()));
            loop {
                let name: Atom = match (*suffix, hint) {
                    (0, _) => stem.as_str().into(),
                    (_, Some(_)) => format!("{stem}${suffix}").into(),
                    (_, None) => format!("{stem}{suffix}").into(),
                };
                *suffix += 1;
                let Some(index) = self.by_text.get(&name).copied().or_else(|| self.add(name.clone())) else { continue };
                self.by_text.insert(name, index);
                if self.hidden_by[index as usize].replace(id) != Some(id) {
                    return index;
                }
            }
        };
        hints.iter().map(&mut choose).collect()
    }
}

/// OCaml names may hold primes, or be operators.
fn identifier(source: &str) -> String {
    if !source.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_') {
        return "operator".into();
    }
    source.chars().map(|letter| if letter.is_ascii_alphanumeric() { letter } else { '_' }).collect()
}
