//! The unit of linking: a runtime declaration or a fragment of a stub file.

use rustc_hash::{FxHashMap, FxHashSet};
use swc_atoms::Atom;
use swc_ecma_ast::*;
use swc_ecma_visit::{Visit, VisitMut, VisitMutWith, VisitWith};

use crate::js::nodes;
use crate::link::runtime::builtins::BuiltinId;

/// A variable of the scope that all parts share.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Symbol {
    Builtin(BuiltinId),
    /// A top-level name of stub fragments.
    Stub(Atom),
    /// What the stub file of this index imports under this name.
    Import(usize, Atom),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum PartId {
    Builtin(BuiltinId),
    /// An index into `Stubs::fragments`.
    Fragment(usize),
}

/// The names in a part that stand for symbols.
pub type Links = FxHashMap<Atom, Symbol>;

pub struct Part {
    pub id: PartId,
    pub stmts: Vec<Stmt>,
    pub links: Links,
    pub mentions: Mentions,
    /// The other parts that it needs.
    pub needs: Vec<PartId>,
    /// Those of them that it reads as soon as it runs.
    pub needs_at_once: Vec<PartId>,
}

/// The identifiers in some code, whether they are free or bound.
#[derive(Default)]
pub struct Mentions {
    pub counts: FxHashMap<Atom, u32>,
    /// Those outside any function.
    pub immediate: FxHashSet<Atom>,
    /// Whether there is a call outside any function.
    pub calls_at_once: bool,
    function_depth: u32,
}

impl Mentions {
    pub fn of(stmts: &[Stmt]) -> Self {
        let mut mentions = Self::default();
        stmts.visit_with(&mut mentions);
        mentions
    }

    fn in_function(&mut self, node: &impl VisitWith<Self>) {
        self.function_depth += 1;
        node.visit_children_with(self);
        self.function_depth -= 1;
    }
}

impl Visit for Mentions {
    fn visit_ident(&mut self, ident: &Ident) {
        *self.counts.entry(ident.sym.clone()).or_default() += 1;
        if self.function_depth == 0 {
            self.immediate.insert(ident.sym.clone());
        }
    }

    fn visit_expr(&mut self, expr: &Expr) {
        let calls = expr.is_call() || expr.is_new() || expr.is_opt_chain() || expr.is_tagged_tpl();
        self.calls_at_once |= calls && self.function_depth == 0;
        expr.visit_children_with(self);
    }

    fn visit_function(&mut self, function: &Function) {
        self.in_function(function);
    }

    fn visit_arrow_expr(&mut self, arrow: &ArrowExpr) {
        self.in_function(arrow);
    }

    fn visit_constructor(&mut self, constructor: &Constructor) {
        self.in_function(constructor);
    }
}

/// Renames identifiers by their spelling. That needs no scope analysis: a local that shares its
/// name with a symbol is renamed along with it, and so shadows exactly what it did before.
pub struct Renamer<'a> {
    pub links: &'a Links,
    pub names: &'a FxHashMap<Symbol, Atom>,
}

impl Renamer<'_> {
    fn new_name(&self, old: &Atom) -> Option<&Atom> {
        let name = self.names.get(self.links.get(old)?)?;
        (name != old).then_some(name)
    }
}

impl VisitMut for Renamer<'_> {
    fn visit_mut_ident(&mut self, ident: &mut Ident) {
        if let Some(name) = self.new_name(&ident.sym) {
            ident.sym = name.clone();
        }
    }

    fn visit_mut_prop(&mut self, prop: &mut Prop) {
        if let Prop::Shorthand(name) = prop
            && self.new_name(&name.sym).is_some()
        {
            *prop =
                Prop::KeyValue(KeyValueProp { key: PropName::Ident(name.clone().into()), value: name.clone().into() });
        }
        prop.visit_mut_children_with(self);
    }

    fn visit_mut_object_pat_prop(&mut self, prop: &mut ObjectPatProp) {
        if matches!(prop, ObjectPatProp::Assign(short) if self.new_name(&short.key.sym).is_some()) {
            nodes::spell_out(prop);
        }
        prop.visit_mut_children_with(self);
    }

    fn visit_mut_import_named_specifier(&mut self, specifier: &mut ImportNamedSpecifier) {
        if self.new_name(&specifier.local.sym).is_some() {
            let original = ModuleExportName::Ident(specifier.local.clone());
            specifier.imported.get_or_insert(original);
            specifier.local.visit_mut_with(self);
        }
    }
}
