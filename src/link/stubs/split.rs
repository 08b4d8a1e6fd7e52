//! Splits a stub file into fragments at its annotations.

use swc_atoms::Atom;
use swc_common::Spanned;
use swc_common::comments::{CommentKind, SingleThreadedComments};
use swc_ecma_ast::{ImportDecl, ModuleDecl, ModuleItem, Program, Stmt};
use swc_ecma_visit::VisitMutWith;

use super::annotation::{Annotations, Line};
use super::file::{self, StubFile};
use super::macros;
use crate::diagnostic::Diagnostic;
use crate::js::nodes;
use crate::js::syntax::{self, Variables};
use crate::link::runtime::config::Config;
use crate::options::Format;

pub struct Fragment {
    /// An index into `Stubs::files`.
    pub file: usize,
    /// Where its first annotation is in the file.
    pub offset: usize,
    /// Where its last statement ends.
    pub end: usize,
    pub annotations: Annotations,
    pub stmts: Vec<Stmt>,
    /// Its top-level names.
    pub declared: Vec<Atom>,
    pub free: Vec<Atom>,
}

impl Fragment {
    /// Whether it runs before the runtime, in a scope of its own.
    pub fn is_prelude(&self) -> bool {
        let annotations = &self.annotations;
        annotations.always && annotations.provides.is_none() && annotations.requires.is_empty()
    }
}

pub struct Splitter<'a> {
    pub file: &'a StubFile,
    pub index: usize,
    /// The position of the file's first byte.
    pub start: u32,
    pub config: &'a Config,
    pub warnings: &'a mut Vec<Diagnostic>,
}

impl Splitter<'_> {
    /// The fragments that apply to this build, and the file's imports.
    pub fn split(&mut self) -> Result<(Vec<Fragment>, Vec<ImportDecl>), Diagnostic> {
        let comments = SingleThreadedComments::default();
        let items = match syntax::parse(&self.file.text, self.start, Some(&comments)) {
            Ok(Program::Module(module)) => module.body,
            Ok(Program::Script(script)) => script.body.into_iter().map(Into::into).collect(),
            Err(error) => {
                let title = format!("syntax error: {}", error.message);
                return Err(self.at(Diagnostic::error(title), error.offset));
            }
        };
        let mut comments = file::sorted(comments).into_iter().peekable();
        let (mut fragments, mut imports) = (Vec::new(), Vec::new());
        let mut current = self.fragment(0);
        current.annotations.always = true;
        let mut previous_end = self.start;
        for item in items {
            let span = item.span();
            let mut next = self.fragment(usize::MAX);
            while let Some(comment) = comments.next_if(|comment| comment.span.lo < span.lo) {
                if comment.kind == CommentKind::Line && comment.span.lo.0 >= previous_end {
                    self.annotate(&mut next, &comment.text, self.offset(comment.span.lo.0));
                }
            }
            if next.offset != usize::MAX {
                fragments.push(std::mem::replace(&mut current, next));
            }
            previous_end = span.hi.0;
            current.end = self.offset(previous_end);
            match item {
                ModuleItem::Stmt(stmt) => current.stmts.push(stmt),
                ModuleItem::ModuleDecl(decl) => imports.push(self.import(decl)?),
            }
        }
        fragments.push(current);
        fragments.retain(|f| f.annotations.applies && !(f.is_prelude() && f.stmts.is_empty()));
        for fragment in &mut fragments {
            self.analyse(fragment, &imports)?;
        }
        Ok((fragments, imports))
    }

    fn offset(&self, position: u32) -> usize {
        (position - self.start) as usize
    }

    fn at(&self, diagnostic: Diagnostic, offset: usize) -> Diagnostic {
        let diagnostic = diagnostic.in_file(&self.file.name);
        diagnostic.at_offset(&self.file.text, offset)
    }

    fn fragment(&self, offset: usize) -> Fragment {
        Fragment {
            file: self.index,
            offset,
            end: 0,
            annotations: Annotations::new(),
            stmts: Vec::new(),
            declared: Vec::new(),
            free: Vec::new(),
        }
    }

    fn annotate(&mut self, fragment: &mut Fragment, comment: &str, offset: usize) {
        let warning = match fragment.annotations.read(comment, offset, self.config) {
            Line::Other => return,
            Line::Annotation => return fragment.offset = fragment.offset.min(offset),
            Line::Suspect(cause) => Diagnostic::warning(format!("annotation ignored: {cause}")),
            Line::Malformed(form) => {
                Diagnostic::warning("this comment is not a valid annotation").with_hint(format!("the form is `{form}`"))
            }
        };
        self.warnings.push(self.at(warning, offset));
    }

    fn import(&self, decl: ModuleDecl) -> Result<ImportDecl, Diagnostic> {
        let offset = self.offset(decl.span_lo().0);
        let error = match decl {
            ModuleDecl::Import(import) if self.config.options.format == Format::Esm => {
                return Ok(import);
            }
            ModuleDecl::Import(_) => Diagnostic::error("only an ES module can import")
                .with_hint("pass `--format esm`, or call `require` instead"),
            _ => Diagnostic::error("a stub file cannot export")
                .with_hint("remove `export`, and put `//Provides: name` above the declaration"),
        };
        Err(self.at(error, offset))
    }

    fn analyse(&self, fragment: &mut Fragment, imports: &[ImportDecl]) -> Result<(), Diagnostic> {
        let mut program = nodes::script(std::mem::take(&mut fragment.stmts));
        let scopes = syntax::resolve(&mut program);
        let variables = Variables::of(&program, scopes);
        if variables.free.iter().any(|name| macros::NAMES.contains(&&**name)) {
            let mut expander = macros::Expander { free: scopes.free, error: None };
            program.visit_mut_with(&mut expander);
            if let Some((position, name)) = expander.error {
                let error = Diagnostic::error(format!("the macro {name} cannot take these arguments"));
                return Err(self.at(error, self.offset(position.0)));
            }
        }
        fragment.stmts = nodes::statements(program);
        (fragment.declared, fragment.free) = (variables.top_level, variables.free);

        let error = match &fragment.annotations.provides {
            None if !fragment.annotations.always => Diagnostic::error("nothing can link this fragment")
                .with_hint("add `//Provides: name`, or `//Always` to link it in any case"),
            Some(name) if !fragment.declared.contains(name) && is_imported(imports, name) => {
                Diagnostic::error(format!("the fragment provides `{name}`, which is an import"))
                    .with_hint("import it under another name, and declare this one with `const`")
            }
            _ => return Ok(()),
        };
        Err(self.at(error, fragment.offset))
    }
}

pub fn is_imported(imports: &[ImportDecl], name: &Atom) -> bool {
    let mut specifiers = imports.iter().flat_map(|import| &import.specifiers);
    specifiers.any(|specifier| specifier.local().sym == *name)
}
