//! Finds the parts that a program reaches.
//!
//! What a declaration reaches depends on the answers to its `ifLinked` questions, and those depend
//! on what is reached. So the search starts by answering no, and runs again while an answer changes.

use std::collections::hash_map::Entry;

use rustc_hash::{FxHashMap, FxHashSet};
use swc_atoms::Atom;
use swc_ecma_ast::{Decl, Stmt};

use crate::diagnostic::Diagnostic;
use crate::js::nodes;
use crate::link::Linker;
use crate::link::part::{Links, Mentions, Part, PartId, Symbol};
use crate::link::position::Position;
use crate::link::runtime::builtins::BuiltinId;
use crate::link::runtime::fold::Folder;
use crate::link::runtime::known::Known;
use crate::options::TargetEnv;

/// The parts that `roots` need, sorted by id.
pub fn reach(linker: &Linker, roots: &[PartId]) -> Result<Vec<Part>, Diagnostic> {
    let mut search =
        Search { linker, linked: FxHashSet::default(), questions: Vec::new(), constants: FxHashMap::default() };
    // Each part, and whether it asked a question.
    let mut parts: FxHashMap<PartId, (Part, bool)> = FxHashMap::default();
    loop {
        let mut reached = FxHashSet::default();
        let mut pending = roots.to_vec();
        while let Some(id) = pending.pop() {
            if !reached.insert(id) {
                continue;
            }
            let (part, _) = match parts.entry(id) {
                Entry::Occupied(loaded) => loaded.into_mut(),
                Entry::Vacant(slot) => {
                    let asked = search.questions.len();
                    let part = search.load(id)?;
                    slot.insert((part, search.questions.len() > asked))
                }
            };
            pending.extend(&part.needs);
        }
        let known = search.linked.len();
        let questions = search.questions.drain(..);
        search.linked.extend(questions.filter(|id| reached.contains(id)));
        if search.linked.len() == known {
            let parts = parts.into_values().map(|(part, _)| part);
            let mut parts: Vec<Part> = parts.filter(|part| reached.contains(&part.id)).collect();
            parts.sort_by_key(|part| part.id);
            return Ok(parts);
        }
        parts.retain(|_, (_, asked)| !*asked);
    }
}

struct Search<'a> {
    linker: &'a Linker,
    /// The parts for which `ifLinked` says yes.
    linked: FxHashSet<PartId>,
    /// The parts that it has been asked about in this round.
    questions: Vec<PartId>,
    /// Values that depend on no question.
    constants: FxHashMap<BuiltinId, Option<Known>>,
}

impl Search<'_> {
    fn load(&mut self, id: PartId) -> Result<Part, Diagnostic> {
        let linker = self.linker;
        let (stmts, links, mut needs) = match id {
            PartId::Builtin(builtin) => {
                let (stmts, links, _) = self.fold(builtin);
                (stmts, links, Vec::new())
            }
            PartId::Fragment(index) => linker.load_fragment(index)?,
        };
        let mentions = Mentions::of(&stmts);
        let mut needs_at_once = Vec::new();
        for (name, symbol) in &links {
            if let Some(other) = linker.part_of(symbol)
                && other != id
                && mentions.counts.contains_key(name)
            {
                needs.push(other);
                needs_at_once.extend(mentions.immediate.contains(name).then_some(other));
            }
        }
        needs.sort();
        needs.dedup();
        needs_at_once.sort();
        Ok(Part { id, stmts, links, mentions, needs, needs_at_once })
    }

    /// A declaration with the configuration applied, and its value if that is known.
    fn fold(&mut self, id: BuiltinId) -> (Vec<Stmt>, Links, Option<Known>) {
        let linker = self.linker;
        let (builtin, options) = (linker.builtins.get(id), &linker.config.options);
        let position = Position::Builtin(id);
        let mut links = Links::default();
        links.insert(builtin.name.into(), Symbol::Builtin(id));
        let mut values = FxHashMap::default();
        let (mut if_linked, mut absent_require) = (None, None);
        for (name, target) in builtin.links() {
            let (name, symbol) = (Atom::from(name), linker.builtin_symbol(target));
            if let Symbol::Builtin(target) = symbol {
                match linker.builtins.get(target).name {
                    "ifLinked" => if_linked = Some(name.clone()),
                    "nodeRequire" if options.target_env == TargetEnv::Browser => {
                        absent_require = Some(name.clone());
                    }
                    _ => values.extend(self.constant(target).map(|value| (name.clone(), value))),
                }
            }
            links.insert(name, symbol);
        }

        let mut stmts = if builtin.is_configuration() {
            linker.config.declaration(builtin.name, position)
        } else if options.pretty {
            nodes::parse_own(builtin.readable, position.span())
        } else {
            nodes::parse_own(builtin.minified, position.span())
        };
        let mut linked = |name: &Atom| {
            let Some(part) = links.get(name).and_then(|symbol| linker.part_of(symbol)) else {
                return Some(false);
            };
            self.questions.push(part);
            let is_object = matches!(part, PartId::Builtin(id) if linker.builtins.get(id).is_object());
            self.linked.contains(&part).then_some(is_object)
        };
        let mut folder = Folder { values, if_linked, absent_require, linked: &mut linked };
        folder.fold(&mut stmts);
        let value = match &stmts[..] {
            [Stmt::Decl(Decl::Var(var))] => var.decls[0].init.as_ref(),
            _ => None,
        };
        let value = value.and_then(|value| folder.evaluate(value));
        (stmts, links, value)
    }

    fn constant(&mut self, id: BuiltinId) -> Option<Known> {
        let (builtin, options) = (self.linker.builtins.get(id), &self.linker.config.options);
        match builtin.name {
            "EMBEDDED_FILES" => return Some(Known::Array(options.files.len())),
            "EMBEDDED_ENV" => return Some(Known::Array(options.env.len())),
            _ if !builtin.may_be_constant() => return None,
            _ => {}
        }
        if let Some(value) = self.constants.get(&id) {
            return value.clone();
        }
        // Ends the recursion if the value depends on itself.
        self.constants.insert(id, None);
        let asked = self.questions.len();
        let (_, _, value) = self.fold(id);
        if self.questions.len() == asked {
            self.constants.insert(id, value.clone());
        } else {
            self.constants.remove(&id);
        }
        value
    }
}
