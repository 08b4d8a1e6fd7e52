//! The size report: which OCaml module, runtime declaration or stub each output byte belongs to.

use std::collections::BTreeMap;
use std::fmt::Write;

use rustc_hash::FxHashMap;
use serde::Serialize;
use swc_atoms::Atom;
use swc_common::Span;
use swc_ecma_ast::{ArrowExpr, AssignExpr, CallExpr, FnDecl, Function, Stmt, VarDeclarator};
use swc_ecma_visit::{VisitMut, VisitMutWith};

use super::writer::Writer;
use crate::link::Linker;
use crate::link::position::Position;

const PAGE: &str = include_str!("report.html");
const PROGRAM: &str = "OCaml";
const POOL: &str = "pooled constants";
const ROWS_IN_SUMMARY: usize = 12;

/// What takes up the bytes of the output.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SizeReport {
    /// A page with a treemap, which needs no other file.
    pub html: String,
    /// The largest entries, as text for a terminal.
    pub summary: String,
}

#[derive(Serialize)]
struct Node {
    name: String,
    size: usize,
    /// Largest first. Their sizes add up to `size`.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    children: Vec<Node>,
}

/// Gives every node that has no position that of the module whose variable was last defined.
pub fn mark_owners(body: &mut Vec<Stmt>, owners: &mut Vec<(Atom, String)>, pool_reader: Option<Atom>) {
    owners.extend(pool_reader.clone().map(|name| (name, POOL.to_owned())));
    let indices = owners.iter().zip(0..).map(|((name, _), i)| (name.clone(), i));
    body.visit_mut_with(&mut OwnerMarker {
        indices: indices.collect(),
        current: owners.len() as u32,
        in_function: false,
        pool_reader,
    });
}

struct OwnerMarker {
    indices: FxHashMap<Atom, u32>,
    current: u32,
    in_function: bool,
    pool_reader: Option<Atom>,
}

impl OwnerMarker {
    fn define(&mut self, name: Option<&Atom>) {
        if !self.in_function
            && let Some(&index) = name.and_then(|name| self.indices.get(name))
        {
            self.current = index;
        }
    }

    fn enter_function(&mut self, node: &mut impl VisitMutWith<Self>) {
        let outer = std::mem::replace(&mut self.in_function, true);
        node.visit_mut_children_with(self);
        self.in_function = outer;
    }
}

impl VisitMut for OwnerMarker {
    fn visit_mut_span(&mut self, span: &mut Span) {
        if span.is_dummy() {
            *span = Position::Owner(self.current).span();
        }
    }

    fn visit_mut_var_declarator(&mut self, declarator: &mut VarDeclarator) {
        self.define(declarator.name.as_ident().map(|name| &name.sym));
        declarator.visit_mut_children_with(self);
    }

    fn visit_mut_assign_expr(&mut self, assignment: &mut AssignExpr) {
        self.define(assignment.left.as_ident().map(|name| &name.sym));
        assignment.visit_mut_children_with(self);
    }

    fn visit_mut_call_expr(&mut self, call: &mut CallExpr) {
        let callee = call.callee.as_expr().and_then(|callee| callee.as_ident()).map(|name| &name.sym);
        self.define(callee.filter(|&name| Some(name) == self.pool_reader.as_ref()));
        call.visit_mut_children_with(self);
    }

    fn visit_mut_fn_decl(&mut self, decl: &mut FnDecl) {
        self.define(Some(&decl.ident.sym));
        decl.visit_mut_children_with(self);
    }

    fn visit_mut_function(&mut self, function: &mut Function) {
        self.enter_function(function);
    }

    fn visit_mut_arrow_expr(&mut self, arrow: &mut ArrowExpr) {
        self.enter_function(arrow);
    }
}

/// `extras` are the sizes of what the file holds besides the printed code.
pub fn measure(linker: &Linker, printed: &Writer, owners: &[(Atom, String)], extras: [(&str, usize); 2]) -> SizeReport {
    let mut sizes: BTreeMap<Vec<&str>, usize> = BTreeMap::new();
    let (mut current, mut start) = (Position::Wrapper, 0);
    let marks = printed.marks.iter();
    let marks = marks.map(|&(offset, position)| (offset, Position::of(position)));
    for (offset, position) in marks.filter(|mark| !matches!(mark.1, Position::Origin(_))) {
        if position != current {
            let end = offset.clamp(start, printed.text.len());
            *sizes.entry(path(linker, owners, current)).or_default() += end - start;
            (current, start) = (position, end);
        }
    }
    *sizes.entry(path(linker, owners, current)).or_default() += printed.text.len() - start;
    sizes.extend(extras.map(|(name, size)| (vec![name], size)));

    let entries: Vec<_> = sizes.into_iter().filter(|entry| entry.1 > 0).collect();
    let name = linker.config.options.output_name.as_deref();
    let root = tree(name.unwrap_or("output"), &entries, 0);
    // The data sits in a script element, which a `<` could end.
    let data = serde_json::to_string(&root).expect("the tree is plain data");
    SizeReport { html: PAGE.replacen("{{data}}", &data.replace('<', "\\u003c"), 1), summary: summary(&root) }
}

fn path<'a>(linker: &'a Linker, owners: &'a [(Atom, String)], position: Position) -> Vec<&'a str> {
    match position {
        Position::Builtin(id) => {
            let builtin = linker.builtins.get(id);
            let module = builtin.module.split_once('/').map_or("", |path| path.1);
            vec!["runtime", module, builtin.name]
        }
        Position::Stub(offset) => {
            let (file, fragment) = linker.stubs.describe(offset);
            vec!["stubs", file, fragment]
        }
        Position::Owner(index) => match owners.get(index as usize) {
            // dune names the module M of a library L `L__M`.
            Some((_, module)) => match module.split_once("__") {
                Some((library, inner)) if !inner.is_empty() => vec![PROGRAM, library, inner],
                _ => vec![PROGRAM, module],
            },
            None => vec![PROGRAM, "(shared)"],
        },
        _ => vec!["wrapper"],
    }
}

/// `entries` are sorted, and share the first `depth` steps of their paths.
fn tree(name: &str, entries: &[(Vec<&str>, usize)], depth: usize) -> Node {
    let mut children = Vec::new();
    if entries.iter().any(|entry| entry.0.len() > depth) {
        for group in entries.chunk_by(|a, b| a.0.get(depth) == b.0.get(depth)) {
            // A library's main module has the name of the library.
            children.push(tree(group[0].0.get(depth).unwrap_or(&name), group, depth + 1));
        }
    }
    children.sort_by_key(|child| std::cmp::Reverse(child.size));
    Node { name: name.to_owned(), size: entries.iter().map(|entry| entry.1).sum(), children }
}

fn summary(root: &Node) -> String {
    let mut text = String::new();
    let mut row = |size: usize, indent: usize, name: &str| {
        let share = 100.0 * size as f64 / root.size as f64;
        let name = name.escape_debug();
        let _ = writeln!(text, "{size:>10} {share:>5.1}%  {:indent$}{name}", "");
    };
    row(root.size, 0, &root.name);
    for group in &root.children {
        row(group.size, 2, &group.name);
        let (shown, rest) = group.children.split_at(group.children.len().min(ROWS_IN_SUMMARY));
        shown.iter().for_each(|node| row(node.size, 4, &node.name));
        if !rest.is_empty() {
            let size = rest.iter().map(|node| node.size).sum();
            row(size, 4, &format!("and {} more", rest.len()));
        }
    }
    text
}
