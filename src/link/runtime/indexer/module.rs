//! Reads one module of the runtime.

use std::fs;

use swc_common::comments::{CommentKind, Comments, SingleThreadedComments};
use swc_common::{BytePos, GLOBALS, Globals, Spanned};
use swc_ecma_ast::*;

use super::compact;
use crate::syntax;

#[derive(Default)]
pub struct Module {
    pub path: String,
    pub imports: Vec<Import>,
    pub declarations: Vec<Declaration>,
    pub errors: Vec<String>,
}

pub struct Import {
    pub local: String,
    pub name: String,
    pub module: String,
    pub line: usize,
}

pub struct Declaration {
    pub name: String,
    pub line: usize,
    pub exported: bool,
    pub kind: Kind,
    /// The initials of its `@pure`, `@reads` and `@inspects` tags.
    pub tags: String,
    /// What follows its `@blocks` tag.
    pub signature: String,
    pub free_names: Vec<String>,
    pub locals: Vec<String>,
    pub minified: String,
    pub readable: String,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    /// A function, a class, or a `const` that surely holds an object.
    Object,
    /// `const name = other`.
    Alias,
    /// A `const` whose value the linker may be able to work out.
    Constant,
    /// Any other `const`.
    Value,
    /// A `let`.
    Variable,
}

impl Module {
    pub fn read(path: &str) -> Self {
        let mut module = Self { path: path.to_owned(), ..Self::default() };
        match fs::read_to_string(path) {
            Ok(text) => GLOBALS.set(&Globals::new(), || module.parse(&text)),
            Err(error) => module.errors.push(format!("{path}: {error}")),
        }
        module
    }

    fn parse(&mut self, text: &str) {
        let line_at = |offset: usize| text[..offset].matches('\n').count() + 1;
        let comments = SingleThreadedComments::default();
        let items = match syntax::parse(text, 1, Some(&comments)) {
            Ok(Program::Module(module)) => module.body,
            Ok(Program::Script(script)) => script.body.into_iter().map(Into::into).collect(),
            Err(error) => return self.report(line_at(error.offset), &error.message),
        };
        for item in items {
            let start = item.span_lo();
            let line = line_at(start.0 as usize - 1);
            let notes = &documentation_before(&comments, start);
            let outcome = match item {
                ModuleItem::ModuleDecl(ModuleDecl::Import(import)) => self.import(&import, line),
                ModuleItem::ModuleDecl(ModuleDecl::ExportDecl(export)) => self.declare(export.decl, true, notes, line),
                ModuleItem::Stmt(Stmt::Decl(decl)) => self.declare(decl, false, notes, line),
                _ => Err("the top level may hold only imports and declarations"),
            };
            if let Err(message) = outcome {
                self.report(line, message);
            }
        }
    }

    fn report(&mut self, line: usize, message: &str) {
        self.errors.push(format!("{}:{line}: {message}", self.path));
    }

    fn import(&mut self, import: &ImportDecl, line: usize) -> Result<(), &'static str> {
        let target = import.src.value.to_string_lossy();
        if !target.starts_with('.') {
            return Err("import by relative path, and reach Node's modules with `nodeRequire`");
        }
        if import.specifiers.is_empty() {
            return Err("an import must name what it needs");
        }
        let mut segments: Vec<&str> = self.path.split('/').collect();
        segments.pop();
        for segment in target.split('/') {
            match segment {
                "." => {}
                ".." => drop(segments.pop()),
                _ => segments.push(segment),
            }
        }
        for specifier in &import.specifiers {
            let named = specifier.as_named().ok_or("only named imports are linked")?;
            let local = named.local.sym.to_string();
            let imported = named.imported.as_ref().map(|name| name.atom().to_string());
            self.imports.push(Import {
                name: imported.unwrap_or_else(|| local.clone()),
                local,
                module: segments.join("/"),
                line,
            });
        }
        Ok(())
    }

    fn declare(&mut self, decl: Decl, exported: bool, notes: &str, line: usize) -> Result<(), &'static str> {
        let tags = notes.split_whitespace().filter(|word| matches!(*word, "@pure" | "@reads" | "@inspects"));
        let tags: String = tags.map(|tag| &tag[1..2]).collect();
        let signature = notes.split_once("@blocks ").and_then(|(_, rest)| rest.lines().next()).unwrap_or_default();
        let (name, kind) =
            classify(&decl).ok_or("a declaration must be a function, class, const or let with one name")?;
        if tags.contains('p') && tags.contains('r') {
            return Err("`@pure` and `@reads` exclude each other");
        }
        let (variables, readable, minified) = compact::texts(decl);
        let strings = |names: Vec<_>| names.iter().map(ToString::to_string).collect();
        self.declarations.push(Declaration {
            name,
            line,
            exported,
            kind,
            tags,
            signature: signature.trim().to_owned(),
            free_names: strings(variables.free),
            locals: strings(variables.local),
            minified,
            readable,
        });
        Ok(())
    }
}

fn classify(decl: &Decl) -> Option<(String, Kind)> {
    let (name, kind) = match decl {
        Decl::Fn(function) => (&function.ident, Kind::Object),
        Decl::Class(class) => (&class.ident, Kind::Object),
        Decl::Var(var) => {
            let [declarator] = &var.decls[..] else {
                return None;
            };
            let init = declarator.init.as_deref().map(Expr::unwrap_parens);
            let kind = match (var.kind, init) {
                (VarDeclKind::Var, _) => return None,
                (VarDeclKind::Let, _) => Kind::Variable,
                (_, Some(Expr::Ident(_))) => Kind::Alias,
                (_, Some(Expr::Fn(_) | Expr::Arrow(_) | Expr::Class(_))) => Kind::Object,
                (_, Some(Expr::Array(_) | Expr::Object(_) | Expr::New(_))) => Kind::Object,
                (_, Some(init)) if compact::may_be_constant(init) => Kind::Constant,
                _ => Kind::Value,
            };
            (&declarator.name.as_ident()?.id, kind)
        }
        _ => return None,
    };
    Some((name.sym.to_string(), kind))
}

fn documentation_before(comments: &SingleThreadedComments, position: BytePos) -> String {
    let leading = comments.get_leading(position).unwrap_or_default();
    let last = leading.iter().rfind(|comment| comment.kind == CommentKind::Block && comment.text.starts_with('*'));
    last.map(|comment| comment.text.to_string()).unwrap_or_default()
}
