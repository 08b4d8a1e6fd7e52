//! The two texts of a runtime declaration.

use std::collections::HashMap;

use swc_common::sync::Lrc;
use swc_common::{DUMMY_SP, SourceMap};
use swc_ecma_ast::*;
use swc_ecma_codegen::text_writer::JsWriter;
use swc_ecma_codegen::{Config, Emitter};
use swc_ecma_visit::{Visit, VisitMut, VisitMutWith, VisitWith};

use crate::minify::{minify, shortest_top_level_names};
use crate::syntax::{self, Variables};

/// The declaration's variables, its readable text and its minified text.
pub fn texts(decl: Decl) -> (Variables, String, String) {
    let mut program = Program::Script(Script { body: vec![decl.into()], ..Script::default() });
    let scopes = syntax::resolve(&mut program);
    let variables = Variables::of(&program, scopes);
    program.visit_mut_with(&mut InlineLinkTests::default());
    let readable = print(&program, false);

    let mut script = program.expect_script();
    let decl = script.body.remove(0).expect_decl();
    script.body.push(as_var(decl).into());
    let minified = minify(Program::Script(script), shortest_top_level_names());
    (variables, readable, print(&minified, true))
}

/// Whether an expression is made only of what the linker can evaluate.
pub fn may_be_constant(expr: &Expr) -> bool {
    match expr {
        Expr::Lit(literal) => !matches!(literal, Lit::Regex(_) | Lit::BigInt(_)),
        Expr::Ident(_) => true,
        Expr::Paren(paren) => may_be_constant(&paren.expr),
        Expr::Unary(unary) => may_be_constant(&unary.arg),
        // The left side alone may decide the result.
        Expr::Bin(binary) if binary.op.may_short_circuit() => may_be_constant(&binary.left),
        Expr::Bin(binary) => may_be_constant(&binary.left) && may_be_constant(&binary.right),
        Expr::Cond(conditional) => may_be_constant(&conditional.test),
        _ => calls(expr, "ifLinked") || calls(expr, "nodeRequire"),
    }
}

fn calls(expr: &Expr, name: &str) -> bool {
    let callee = expr.as_call().and_then(|call| call.callee.as_expr());
    callee.is_some_and(|callee| callee.is_ident_ref_to(name))
}

/// Replaces `x` of `const x = ifLinked(f)` by its value, so that the linker sees each test of it.
#[derive(Default)]
struct InlineLinkTests {
    values: HashMap<Id, Expr>,
    depth: usize,
}

impl VisitMut for InlineLinkTests {
    fn visit_mut_stmts(&mut self, stmts: &mut Vec<Stmt>) {
        if self.depth > 0 {
            stmts.retain(|stmt| {
                if let Stmt::Decl(Decl::Var(var)) = stmt
                    && let (VarDeclKind::Const, [declarator]) = (var.kind, &var.decls[..])
                    && let (Pat::Ident(name), Some(init)) = (&declarator.name, &declarator.init)
                    && calls(init.unwrap_parens(), "ifLinked")
                {
                    self.values.insert(name.to_id(), (**init).clone());
                    return false;
                }
                true
            });
        }
        self.depth += 1;
        stmts.visit_mut_children_with(self);
        self.depth -= 1;
    }

    fn visit_mut_prop(&mut self, prop: &mut Prop) {
        if let Prop::Shorthand(name) = prop
            && self.values.contains_key(&name.to_id())
        {
            *prop =
                Prop::KeyValue(KeyValueProp { key: PropName::Ident(name.clone().into()), value: name.clone().into() });
        }
        prop.visit_mut_children_with(self);
    }

    fn visit_mut_expr(&mut self, expr: &mut Expr) {
        match expr.as_ident().and_then(|id| self.values.get(&id.to_id())) {
            Some(value) => *expr = value.clone(),
            None => expr.visit_mut_children_with(self),
        }
    }
}

/// Any declaration as `var name = value`. Those join into one statement, an arrow is shorter than
/// a function, and reading a `var` needs no check that it is initialised.
fn as_var(decl: Decl) -> VarDecl {
    let (name, value): (Ident, Expr) = match decl {
        Decl::Var(var) => {
            let kind = VarDeclKind::Var;
            return VarDecl { kind, ..*var };
        }
        Decl::Class(class) => (class.ident, class.class.into()),
        Decl::Fn(function) if needs_function(&function) => (function.ident, function.function.into()),
        Decl::Fn(FnDecl { ident, function, .. }) => {
            let body = function.body.unwrap_or_default();
            let arrow = ArrowExpr {
                params: function.params.into_iter().map(|param| param.pat).collect(),
                body: Box::new(ArrowFunctionBody::FunctionBody(body)),
                is_async: function.is_async,
                ..ArrowExpr::default()
            };
            (ident, arrow.into())
        }
        _ => unreachable!("other declarations are refused"),
    };
    VarDecl {
        kind: VarDeclKind::Var,
        decls: vec![VarDeclarator { span: DUMMY_SP, name: name.into(), init: Some(Box::new(value)), definite: false }],
        ..VarDecl::default()
    }
}

fn needs_function(decl: &FnDecl) -> bool {
    struct UsesOwnFrame(bool);
    impl Visit for UsesOwnFrame {
        fn visit_function(&mut self, _: &Function) {}
        fn visit_expr(&mut self, expr: &Expr) {
            self.0 |= expr.is_this() || expr.is_meta_prop() || expr.is_ident_ref_to("arguments");
            expr.visit_children_with(self);
        }
    }
    let mut uses = UsesOwnFrame(false);
    decl.function.as_ref().visit_children_with(&mut uses);
    let is_constructor = decl.ident.sym.starts_with(char::is_uppercase);
    uses.0 || is_constructor || decl.function.is_generator
}

fn print(program: &Program, minify: bool) -> String {
    let mut text = Vec::new();
    let files: Lrc<SourceMap> = Lrc::default();
    let mut emitter = Emitter {
        cfg: Config::default().with_minify(minify),
        cm: files.clone(),
        comments: None,
        wr: JsWriter::new(files, "\n", &mut text, None),
    };
    emitter.emit_program(program).expect("memory is writable");
    String::from_utf8(text).expect("swc prints UTF-8")
}
