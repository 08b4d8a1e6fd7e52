//! Chooses the runtime and the stubs that one program needs, orders them and names them.

mod members;
mod names;
mod order;
mod reach;

use rustc_hash::{FxHashMap, FxHashSet};
use swc_atoms::Atom;
use swc_common::DUMMY_SP;
use swc_ecma_ast::{Decl, ImportDecl, Stmt, VarDeclKind};
use swc_ecma_visit::VisitMutWith;

use self::names::{Namer, Usage};
use crate::diagnostic::Diagnostic;
use crate::js::nodes;
use crate::link::Linker;
use crate::link::part::{Links, Mentions, Part, PartId, Renamer, Symbol};

/// The runtime function that is given the program.
pub const ENTRY_POINT: &str = "caml_run_program";

/// The runtime and stubs that one program reaches, with their final names.
#[derive(Clone)]
pub struct Selection {
    pub(in crate::link) linker: Linker,
    pub(in crate::link) imports: Vec<ImportDecl>,
    /// Stub code that runs first, outside the shared scope.
    pub(in crate::link) preludes: Vec<Stmt>,
    pub(in crate::link) runtime: Vec<Stmt>,
    pub(in crate::link) namer: Namer,
    pub(in crate::link) warnings: Vec<Diagnostic>,
    /// The final names of what users' JavaScript means to reach in the shared scope.
    pub(in crate::link) offered: FxHashSet<Atom>,
    provided: FxHashMap<Box<str>, Atom>,
    reserved: FxHashSet<Atom>,
}

impl Selection {
    /// The name in the output of something that `select` was asked for.
    pub fn name(&self, provided: &str) -> Atom {
        match self.provided.get(provided) {
            Some(name) => name.clone(),
            None => panic!("`{provided}` was not selected"),
        }
    }

    /// The names that the program's variables must avoid.
    pub fn reserved(&self) -> &FxHashSet<Atom> {
        &self.reserved
    }
}

pub fn select(linker: &Linker, uses: &[(&str, u32)], free_names: &[Atom]) -> Result<Selection, Diagnostic> {
    let mut usage: FxHashMap<Symbol, Usage> = FxHashMap::default();
    let mut wanted = Vec::new();
    for &(name, count) in uses.iter().chain(&[(ENTRY_POINT, 0)]) {
        let symbol = linker
            .symbol(name)
            .ok_or_else(|| Diagnostic::error(format!("neither the runtime nor a stub provides `{name}`")))?;
        let usage = usage.entry(symbol.clone()).or_default();
        usage.count = usage.count.saturating_add(count);
        usage.by_program |= name != ENTRY_POINT;
        wanted.push((name, symbol));
    }
    let mut roots: Vec<PartId> = linker.stubs.always().map(PartId::Fragment).collect();
    roots.extend(wanted.iter().filter_map(|(_, s)| linker.part_of(s)));
    let mentioned = free_names.iter().filter_map(|n| linker.implicit_symbol(n));
    roots.extend(mentioned.filter_map(|symbol| linker.part_of(&symbol)));

    let mut parts = reach::reach(linker, &roots)?;
    let members = members::wanted(linker, &parts);
    if !members.is_empty() {
        roots.extend(members);
        parts = reach::reach(linker, &roots)?;
    }
    let mut parts = order::order(parts);
    let shared = linker.shared_names(&parts)?;
    link_shared_names(linker, &mut parts, &shared);
    let preludes = linker.load_preludes()?;
    let mut namer = Namer { names: FxHashMap::default(), taken: free_names.iter().cloned().collect() };
    let mut count = |mentions: &Mentions, links: &Links| {
        for (name, &count) in &mentions.counts {
            match links.get(name) {
                Some(symbol) => usage.entry(symbol.clone()).or_default().count += count,
                None => drop(namer.taken.insert(name.clone())),
            }
        }
    };
    for (stmts, links) in &preludes {
        count(&Mentions::of(stmts), links);
    }
    for part in &parts {
        count(&part.mentions, &part.links);
    }
    let aliases = pin_names(linker, &parts, free_names, &shared, &mut namer);
    if linker.config.options.pretty {
        namer.name_readably(usage, |symbol| match symbol {
            Symbol::Builtin(id) => linker.builtins.get(*id).name.into(),
            Symbol::Stub(name) | Symbol::Import(_, name) => name.clone(),
        });
    } else {
        namer.name_shortly(usage);
    }

    let provided: FxHashMap<Box<str>, Atom> =
        wanted.iter().map(|(name, symbol)| ((*name).into(), namer.names[symbol].clone())).collect();
    let used = uses.iter().map(|(name, _)| &provided[*name]);
    let fragments = parts.iter().filter(|part| matches!(part.id, PartId::Fragment(_)));
    let stub_links = fragments.map(|part| &part.links).chain(preludes.iter().map(|(_, links)| links));
    let for_stubs = stub_links.flat_map(|links| links.values()).filter_map(|symbol| namer.names.get(symbol));
    let for_snippets =
        free_names.iter().filter(|name| shared.contains(*name) || linker.implicit_symbol(name).is_some());
    let offered = for_stubs.chain(for_snippets).cloned().collect();
    Ok(Selection {
        offered,
        linker: linker.clone(),
        imports: linker.stubs.imports(&namer.names),
        preludes: preludes.into_iter().flat_map(|(stmts, links)| rename(stmts, &links, &namer)).collect(),
        warnings: linker.stub_warnings(&parts, &shared),
        runtime: join(parts, aliases, &namer, linker.config.options.pretty),
        reserved: used.chain(free_names).cloned().collect(),
        namer,
        provided,
    })
}

/// Lets each fragment see the top-level names of the others that were reached.
fn link_shared_names(linker: &Linker, parts: &mut [Part], shared: &FxHashSet<Atom>) {
    for part in parts {
        let PartId::Fragment(index) = part.id else {
            continue;
        };
        for name in &linker.stubs.fragments[index].free {
            if shared.contains(name) && !matches!(part.links.get(name), Some(Symbol::Import(..))) {
                part.links.insert(name.clone(), Symbol::Stub(name.clone()));
            }
        }
    }
}

/// Keeps the names that code we cannot rename relies on: the program's JavaScript snippets, and
/// text given to `eval`. Gives declarations for any symbol that is wanted under a second name.
fn pin_names(
    linker: &Linker,
    parts: &[Part],
    free_names: &[Atom],
    shared: &FxHashSet<Atom>,
    namer: &mut Namer,
) -> Vec<Stmt> {
    let mut pins: Vec<(Atom, Symbol)> = Vec::new();
    for name in free_names {
        let symbol = match shared.contains(name) {
            true => Some(Symbol::Stub(name.clone())),
            false => linker.implicit_symbol(name),
        };
        pins.extend(symbol.map(|symbol| (name.clone(), symbol)));
    }
    let eval = Atom::from("eval");
    for part in parts {
        if part.mentions.counts.contains_key(&eval) && matches!(part.id, PartId::Fragment(_)) {
            pins.extend(part.links.clone());
        }
    }
    pins.sort();
    pins.dedup_by(|a, b| a.0 == b.0);
    let mut aliases = Vec::new();
    for (name, symbol) in pins {
        namer.taken.insert(name.clone());
        let first = namer.names.entry(symbol).or_insert_with(|| name.clone());
        if *first != name {
            aliases.push(nodes::var(nodes::ident(&name, DUMMY_SP), nodes::variable(first)));
        }
    }
    aliases
}

fn rename(mut stmts: Vec<Stmt>, links: &Links, namer: &Namer) -> Vec<Stmt> {
    let names = &namer.names;
    stmts.visit_mut_with(&mut Renamer { links, names });
    stmts
}

fn join(parts: Vec<Part>, aliases: Vec<Stmt>, namer: &Namer, pretty: bool) -> Vec<Stmt> {
    let renamed = parts.into_iter().flat_map(|part| rename(part.stmts, &part.links, namer));
    let mut stmts: Vec<Stmt> = Vec::new();
    for mut stmt in renamed.chain(aliases) {
        if let (Some(Stmt::Decl(Decl::Var(last))), Stmt::Decl(Decl::Var(next))) =
            (stmts.last_mut(), &mut stmt)
            && (last.kind, next.kind) == (VarDeclKind::Var, VarDeclKind::Var)
            // Short statements let the printer break lines.
            && last.decls.len() < 64
            && !pretty
        {
            last.decls.append(&mut next.decls);
        } else {
            stmts.push(stmt);
        }
    }
    stmts
}
