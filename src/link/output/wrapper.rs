//! The code around the runtime and the program, for each output format.
//!
//! ```js
//! (function () {
//!   "use strict";
//!   /* runtime and stubs */
//!   caml_run_program((function () { /* program */ }));
//! })();
//! ```
//!
//! Engines compile a function at once if it is in parentheses, and otherwise scan it twice.

use swc_atoms::Atom;
use swc_common::DUMMY_SP;
use swc_ecma_ast::*;

use crate::boundary::Export;
use crate::diagnostic::Diagnostic;
use crate::js::nodes::{self, Js};
use crate::link::position::Position;
use crate::link::select::{ENTRY_POINT, Selection};
use crate::options::{Format, Options};

const EXPORTS: &str = "jsoo_exports";
/// What the wrapper may declare for users' JavaScript.
pub const AMBIENT_VARIABLES: [&str; 4] = [EXPORTS, "joo_global_object", "require", "globalThis"];

pub fn check_options(options: &Options) -> Result<(), Diagnostic> {
    match &options.wrap_with_fun {
        Some(name) if Ident::verify_symbol(name).is_err() => {
            Err(Diagnostic::error(format!("`{name}` cannot be the name of a JavaScript function"))
                .with_hint("give --wrap-with-fun an identifier, such as `start`"))
        }
        _ => Ok(()),
    }
}

/// Whether `export { x as name }` is ES2020.
pub fn is_export_name(name: &str) -> bool {
    let mut characters = name.chars();
    characters.next().is_some_and(Ident::is_valid_start) && characters.all(Ident::is_valid_continue)
}

/// The exports in order of first appearance, each as it was last set.
pub fn distinct_exports(exports: &[Export]) -> Vec<&Export> {
    let mut distinct: Vec<&Export> = Vec::new();
    for export in exports {
        match distinct.iter_mut().find(|other| other.name == export.name) {
            Some(earlier) => *earlier = export,
            None => distinct.push(export),
        }
    }
    distinct
}

fn own(text: &str) -> Vec<Stmt> {
    nodes::parse_own(text, Position::Wrapper.span())
}

fn own_scope(stmts: Vec<Stmt>) -> Stmt {
    nodes::own_scope(stmts, Position::Wrapper.span())
}

fn ident(name: impl Into<Atom>) -> Ident {
    nodes::ident(&name.into(), DUMMY_SP)
}

/// The whole output. Takes the code out of `selection`.
pub fn wrap(selection: &mut Selection, body: Vec<Stmt>, exports: &[Export]) -> Program {
    let linker = selection.linker.clone();
    let options = &linker.config.options;
    let is_module = options.format == Format::Esm;
    let mut names: Vec<&str> = distinct_exports(exports).iter().map(|e| &*e.name).collect();
    names.retain(|name| is_export_name(name));

    let main = nodes::parenthesised(nodes::function(None, Vec::new(), body, Position::Main.span()));
    let mut strict = if is_module || options.sloppy { Vec::new() } else { own("'use strict'") };
    let ambient = ambient_variables(selection, options);
    let preludes = std::mem::take(&mut selection.preludes);
    let mut rest = std::mem::take(&mut selection.runtime);
    rest.push(nodes::call_statement(
        nodes::variable(&selection.name(ENTRY_POINT)),
        vec![main],
        Position::Wrapper.span(),
    ));
    // Code before a stub file's first annotation is not strict, and sees only the ambient variables.
    let mut stmts = if preludes.is_empty() {
        strict.extend(ambient.into_iter().chain(rest));
        strict
    } else {
        // A bundled library may have replaced `module.exports`.
        if !is_module && options.wrap_with_fun.is_none() {
            strict.extend(ambient.clone());
        }
        strict.extend(rest);
        let scopes = preludes.into_iter().chain([own_scope(strict)]);
        ambient.into_iter().chain(scopes).collect()
    };

    let mut items: Vec<ModuleItem> = Vec::new();
    let imports = std::mem::take(&mut selection.imports).into_iter();
    items.extend(imports.map(|import| ModuleItem::from(ModuleDecl::Import(import))));
    if let Some(name) = &options.wrap_with_fun {
        stmts.push(Stmt::Return(ReturnStmt { span: Position::Wrapper.span(), arg: Some(ident(EXPORTS).into()) }));
        items.extend(wrap_with_function(name, stmts, options.format));
    } else if is_module {
        items.extend(own("var jsoo_exports = {}").into_iter().map(Into::into));
        items.push(own_scope(stmts).into());
        items.extend(module_exports(selection, &names));
    } else {
        items.push(own_scope(stmts).into());
        if options.format != Format::Iife && !names.is_empty() {
            items.push(commonjs_export_hints(&names).into());
        }
    }
    if is_module {
        Program::Module(Module { body: items, ..Module::default() })
    } else {
        nodes::script(items.into_iter().filter_map(ModuleItem::stmt).collect())
    }
}

/// Declares the names that js_of_ocaml gives to stubs and libraries, where they are mentioned.
fn ambient_variables(selection: &Selection, options: &Options) -> Vec<Stmt> {
    let mentions = |name: &str| selection.namer.taken.contains(&Atom::from(name));
    let mut stmts = Vec::new();
    if options.wrap_with_fun.is_some() {
        stmts.extend(own("var jsoo_exports = {}"));
    } else if mentions(EXPORTS) {
        stmts.extend(own(match options.format {
            Format::Script => "var jsoo_exports = typeof module == 'object' && module?.exports || globalThis",
            Format::Cjs => "var jsoo_exports = module.exports",
            Format::Iife => "var jsoo_exports = globalThis",
            Format::Esm => "",
        }));
    }
    if mentions("joo_global_object") {
        stmts.extend(own("var joo_global_object = globalThis"));
    }
    // Stubs written for CommonJS go on working under Node, and see no `require` elsewhere.
    if options.format == Format::Esm && mentions("require") {
        stmts.extend(own(
            "var require = globalThis.process?.getBuiltinModule?.('module').createRequire(import.meta.url)",
        ));
    }
    stmts
}

fn wrap_with_function(name: &str, stmts: Vec<Stmt>, format: Format) -> Vec<ModuleItem> {
    let span = Position::Wrapper.span();
    let function = nodes::function(None, vec![ident("globalThis")], stmts, span).expect_fn_expr().function;
    let decl = Decl::Fn(FnDecl { ident: ident(name), declare: false, function });
    let publish =
        || nodes::assign(nodes::property(ident("module").into(), "exports"), AssignOp::Assign, ident(name).into());
    let last: Option<ModuleItem> = match format {
        Format::Esm => Some(export_list(vec![(name.into(), name), (name.into(), "default")])),
        Format::Cjs => Some(nodes::statement(publish()).into()),
        Format::Script => {
            let test = own("typeof module == 'object' && module?.exports").remove(0);
            Some(ModuleItem::from(Stmt::If(IfStmt {
                span,
                test: test.expect_expr().expr,
                cons: Box::new(nodes::statement(publish())),
                alt: None,
            })))
        }
        Format::Iife => None,
    };
    [Stmt::Decl(decl).into()].into_iter().chain(last).collect()
}

/// Exports each value by its name, and the object that holds them all as the default.
fn module_exports(selection: &mut Selection, names: &[&str]) -> Vec<ModuleItem> {
    let mut items = Vec::new();
    let mut list = Vec::new();
    for &name in names {
        let local = selection.namer.fresh(&format!("${name}"));
        let value = nodes::get(nodes::property(ident(EXPORTS).into(), name));
        items.push(nodes::var(ident(local.clone()), value).into());
        list.push((local, name));
    }
    if !names.contains(&"default") {
        list.push((EXPORTS.into(), "default"));
    }
    items.push(export_list(list));
    items
}

fn export_list(list: Vec<(Atom, &str)>) -> ModuleItem {
    let specifier = |(local, name): (Atom, &str)| {
        ExportSpecifier::Named(ExportNamedSpecifier {
            span: DUMMY_SP,
            exported: (local != name).then(|| ident(name).into()),
            orig: ident(local).into(),
            is_type_only: false,
        })
    };
    ModuleItem::from(ModuleDecl::ExportNamed(NamedExport {
        span: Position::Wrapper.span(),
        specifiers: list.into_iter().map(specifier).collect(),
        src: None,
        type_only: false,
        with: None,
    }))
}

/// `0 && (exports.a = exports.b = 0)`: Node finds the names that an ES module may import from a
/// CommonJS file by scanning it for such assignments.
fn commonjs_export_hints(names: &[&str]) -> Stmt {
    let assign =
        |value: Js, name: &&str| nodes::assign(nodes::property(ident("exports").into(), name), AssignOp::Assign, value);
    let assignments = names.iter().rev().fold(nodes::number(0), assign);
    nodes::statement(nodes::binary(nodes::number(0), BinaryOp::LogicalAnd, assignments))
}
