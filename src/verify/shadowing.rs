//! Checks that no name of ours hides a global from a user's snippet or stub.

use rustc_hash::FxHashSet;
use swc_atoms::Atom;
use swc_common::{Span, SyntaxContext};
use swc_ecma_ast::*;
use swc_ecma_visit::{Visit, VisitWith};

use crate::js::syntax;

/// `is_foreign` tells the user's identifiers by their spans, and `is_offered` the names that we
/// declare for them on purpose. Needs `swc_common::GLOBALS`.
pub fn check_foreign_names(
    mut output: Program,
    is_foreign: &dyn Fn(Span) -> bool,
    is_offered: &dyn Fn(&Atom) -> bool,
) -> Result<(), String> {
    let free = SyntaxContext::empty().apply_mark(syntax::resolve(&mut output).free);
    let mut finder = Finder { is_foreign, ours: FxHashSet::default(), theirs: Vec::new() };
    output.visit_with(&mut finder);
    let is_hidden = |id: &&Id| id.1 != free && finder.ours.contains(id) && !is_offered(&id.0);
    match finder.theirs.iter().find(is_hidden) {
        Some((name, _)) => Err(format!("our `{name}` hides the one that a snippet or a stub means")),
        None => Ok(()),
    }
}

struct Finder<'a> {
    is_foreign: &'a dyn Fn(Span) -> bool,
    /// The variables that our own code mentions.
    ours: FxHashSet<Id>,
    theirs: Vec<Id>,
}

impl Visit for Finder<'_> {
    fn visit_ident(&mut self, ident: &Ident) {
        // Labels have no scope.
        if ident.ctxt == SyntaxContext::empty() {
            return;
        }
        if (self.is_foreign)(ident.span) {
            self.theirs.push(ident.to_id());
        } else {
            self.ours.insert(ident.to_id());
        }
    }
}
