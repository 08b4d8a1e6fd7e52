//! Prepares the fragments that a program reaches.

use rustc_hash::{FxHashMap, FxHashSet};
use swc_atoms::Atom;
use swc_common::{BytePos, Span};
use swc_ecma_ast::{Decl, ObjectPatProp, Stmt, VarDeclKind};
use swc_ecma_visit::{VisitMut, VisitMutWith};

use super::split::{Fragment, is_imported};
use crate::diagnostic::Diagnostic;
use crate::js::minify::{self, shortest_top_level_names};
use crate::js::nodes;
use crate::js::syntax;
use crate::link::Linker;
use crate::link::part::{Links, Part, PartId, Symbol};
use crate::link::position::Position;
use crate::options::Format;

impl Linker {
    /// A fragment's code, the names in it that are symbols, and the parts that it requires.
    pub(in crate::link) fn load_fragment(&self, index: usize) -> Result<(Vec<Stmt>, Links, Vec<PartId>), Diagnostic> {
        let stubs = &self.stubs;
        let fragment = &stubs.fragments[index];
        if let Some(name) = &fragment.annotations.provides
            && !fragment.declared.contains(name)
        {
            let error = format!("the fragment provides `{name}` but does not declare it");
            let error =
                Diagnostic::error(error).with_hint("give the function or variable below the annotation that name");
            return Err(stubs.at(error, fragment, fragment.offset));
        }
        self.check_strict(fragment)?;
        let mut links = Links::default();
        for name in &fragment.free {
            links.extend(self.implicit_symbol(name).map(|s| (name.clone(), s)));
        }
        let mut required = Vec::new();
        for (name, offset) in &fragment.annotations.requires {
            match self.symbol_for_stubs(name) {
                Some(symbol) => {
                    required.extend(self.part_of(&symbol));
                    links.insert(name.clone(), symbol);
                }
                None if fragment.free.contains(name) => {
                    let error = format!("neither the runtime nor a stub provides `{name}`");
                    let error =
                        Diagnostic::error(error).with_hint("check the spelling, or add the stub file that provides it");
                    return Err(stubs.at(error, fragment, *offset));
                }
                None => {}
            }
        }
        for name in &fragment.free {
            if is_imported(&stubs.layouts[fragment.file].imports, name) {
                links.insert(name.clone(), Symbol::Import(fragment.file, name.clone()));
            }
        }
        let declared = fragment.declared.iter();
        links.extend(declared.map(|name| (name.clone(), Symbol::Stub(name.clone()))));
        required.retain(|&part| part != PartId::Fragment(index));
        Ok((self.compact(fragment.stmts.clone(), &fragment.declared), links, required))
    }

    /// The code that runs before the runtime: each piece in a function, with its links.
    pub(in crate::link) fn load_preludes(&self) -> Result<Vec<(Vec<Stmt>, Links)>, Diagnostic> {
        let load = |fragment: &Fragment| {
            if self.config.options.format == Format::Esm {
                self.check_strict(fragment)?;
            }
            let imports = &self.stubs.layouts[fragment.file].imports;
            let imported = fragment.free.iter().filter(|n| is_imported(imports, n));
            let link = |name: &Atom| (name.clone(), Symbol::Import(fragment.file, name.clone()));
            let stmts = self.compact(vec![nodes::own_scope(fragment.stmts.clone(), Position::Wrapper.span())], &[]);
            Ok((stmts, imported.map(link).collect()))
        };
        let fragments = self.stubs.fragments.iter();
        fragments.filter(|f| f.is_prelude()).map(load).collect()
    }

    fn check_strict(&self, fragment: &Fragment) -> Result<(), Diagnostic> {
        const DIRECTIVE: &str = "'use strict';";
        if self.config.options.sloppy && self.config.options.format != Format::Esm {
            return Ok(());
        }
        let text = &self.stubs.files[fragment.file].text[fragment.offset..fragment.end];
        let text = match text.strip_prefix("#!") {
            Some(rest) => format!("{DIRECTIVE}//{rest}"),
            None => format!("{DIRECTIVE}{text}"),
        };
        let Err(error) = syntax::parse(&text, 1, None) else {
            return Ok(());
        };
        let offset = fragment.offset + error.offset.saturating_sub(DIRECTIVE.len());
        let error = Diagnostic::error(format!("syntax error in strict mode: {}", error.message))
            .with_hint("fragments are strict code, and so is all of an ES module");
        Err(self.stubs.at(error, fragment, offset))
    }

    /// The top-level names of the fragments among `parts`.
    pub(in crate::link) fn shared_names(&self, parts: &[Part]) -> Result<FxHashSet<Atom>, Diagnostic> {
        // Whether each may be declared again.
        let mut names: FxHashMap<Atom, bool> = FxHashMap::default();
        for part in parts {
            let PartId::Fragment(index) = part.id else {
                continue;
            };
            let fragment = &self.stubs.fragments[index];
            let lexical = lexical_names(&fragment.stmts);
            for name in &fragment.declared {
                let may_repeat = !lexical.contains(name);
                if names.insert(name.clone(), may_repeat).is_some_and(|old| !(old && may_repeat)) {
                    let error = Diagnostic::error(format!("`{name}` is declared by two fragments"))
                        .with_hint("fragments share one scope, so rename one of the two");
                    return Err(self.stubs.at(error, fragment, fragment.offset));
                }
            }
        }
        Ok(names.into_keys().collect())
    }

    fn compact(&self, mut stmts: Vec<Stmt>, declared: &[Atom]) -> Vec<Stmt> {
        if !self.config.options.pretty {
            // swc keeps a name declared in a block or a pattern only if told to, and if it is not shorthand.
            stmts.visit_mut_with(&mut SpellOutPatterns);
            let reserved = [&shortest_top_level_names(), declared].concat();
            let minify = |stmt| minify_statement(stmt, reserved.clone());
            stmts = stmts.into_iter().flat_map(minify).collect();
        }
        stmts.visit_mut_with(&mut KeepSpanStarts);
        stmts
    }

    /// `shared` holds the top-level names of the fragments among `parts`.
    pub(in crate::link) fn stub_warnings(&self, parts: &[Part], shared: &FxHashSet<Atom>) -> Vec<Diagnostic> {
        let stubs = &self.stubs;
        let mut warnings = stubs.warnings.clone();
        for part in parts {
            let PartId::Fragment(index) = part.id else {
                continue;
            };
            let fragment = &stubs.fragments[index];
            let mut warn = |title: String, offset| {
                warnings.push(stubs.at(Diagnostic::warning(title), fragment, offset));
            };
            for (name, offset) in &fragment.annotations.requires {
                let provider = stubs.provider(name).map(|index| &stubs.fragments[index]);
                if let Some(text) = provider.and_then(|f| f.annotations.deprecated.as_ref()) {
                    warn(format!("`{name}` is deprecated: {text}"), *offset);
                } else if self.symbol(name).is_none() {
                    warn(format!("nothing provides `{name}`, which is required but not used"), *offset);
                }
            }
            for name in &fragment.free {
                if name.starts_with("caml_") && !shared.contains(name) && self.symbol(name).is_none() {
                    warn(format!("the fragment uses `{name}`, which nothing provides"), fragment.offset);
                }
            }
        }
        warnings
    }
}

/// Other fragments see what a statement declares and assigns, which the compressor cannot know.
/// So only functions are compressed, and elsewhere only local names are shortened.
fn minify_statement(stmt: Stmt, reserved: Vec<Atom>) -> Vec<Stmt> {
    let is_function = matches!(stmt, Stmt::Decl(Decl::Fn(_)));
    let program = nodes::script(vec![stmt]);
    nodes::statements(match is_function {
        true => minify::minify(program, reserved),
        false => minify::run(program, None, reserved),
    })
}

/// The names that `let`, `const` and `class` statements declare, patterns aside.
fn lexical_names(stmts: &[Stmt]) -> FxHashSet<&Atom> {
    let mut names = FxHashSet::default();
    for decl in stmts.iter().filter_map(Stmt::as_decl) {
        match decl {
            Decl::Class(class) => names.extend([&class.ident.sym]),
            Decl::Var(var) if var.kind != VarDeclKind::Var => {
                let bindings = var.decls.iter().filter_map(|decl| decl.name.as_ident());
                names.extend(bindings.map(|binding| &binding.sym));
            }
            _ => {}
        }
    }
    names
}

struct SpellOutPatterns;

impl VisitMut for SpellOutPatterns {
    fn visit_mut_object_pat_prop(&mut self, prop: &mut ObjectPatProp) {
        nodes::spell_out(prop);
        prop.visit_mut_children_with(self);
    }
}

/// Source maps have no use for the ends of nodes.
struct KeepSpanStarts;

impl VisitMut for KeepSpanStarts {
    fn visit_mut_span(&mut self, span: &mut Span) {
        span.hi = BytePos::DUMMY;
    }
}
