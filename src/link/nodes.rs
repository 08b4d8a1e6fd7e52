//! Short ways to build the few JavaScript nodes that the linker adds.

use swc_atoms::Atom;
use swc_common::{DUMMY_SP, Span};
use swc_ecma_ast::*;
use swc_ecma_visit::{VisitMut, VisitMutWith};

use super::position::Position;
use super::syntax;

/// Parses text that is part of the compiler, and marks all of it as coming from `position`.
pub fn parse_own(text: &str, position: Position) -> Vec<Stmt> {
    struct SetSpans(Span);
    impl VisitMut for SetSpans {
        fn visit_mut_span(&mut self, span: &mut Span) {
            *span = self.0;
        }
    }
    let mut stmts = match syntax::parse(text, 1, None) {
        Ok(program) => statements(program),
        Err(error) => panic!("{}, in the compiler's own `{text}`", error.message),
    };
    stmts.visit_mut_with(&mut SetSpans(position.span()));
    stmts
}

pub fn statements(program: Program) -> Vec<Stmt> {
    match program {
        Program::Script(script) => script.body,
        Program::Module(module) => module.body.into_iter().filter_map(|i| i.stmt()).collect(),
    }
}

pub fn script(body: Vec<Stmt>) -> Program {
    Program::Script(Script { body, ..Script::default() })
}

pub fn ident(name: impl Into<Atom>) -> Ident {
    Ident::new_no_ctxt(name.into(), DUMMY_SP)
}

pub fn string(text: &str) -> Expr {
    Expr::Lit(Lit::Str(text.into()))
}

/// An OCaml string: one code unit a byte.
pub fn byte_string(bytes: &[u8]) -> Expr {
    string(&bytes.iter().map(|&b| char::from(b)).collect::<String>())
}

pub fn number(value: f64) -> Expr {
    let magnitude = Expr::from(value.abs());
    if value.is_sign_negative() { unary(UnaryOp::Minus, magnitude) } else { magnitude }
}

pub fn undefined() -> Expr {
    unary(UnaryOp::Void, number(0.0))
}

pub fn unary(op: UnaryOp, arg: Expr) -> Expr {
    let (span, arg) = (DUMMY_SP, Box::new(arg));
    UnaryExpr { span, op, arg }.into()
}

pub fn binary(left: Expr, op: BinaryOp, right: Expr) -> Expr {
    Expr::Bin(BinExpr { span: DUMMY_SP, op, left: Box::new(left), right: Box::new(right) })
}

pub fn array(elements: impl IntoIterator<Item = Expr>) -> Expr {
    let elems = elements.into_iter().map(|e| Some(e.into())).collect();
    let span = DUMMY_SP;
    ArrayLit { span, elems }.into()
}

pub fn member(object: Expr, name: &str) -> MemberExpr {
    MemberExpr { span: DUMMY_SP, obj: Box::new(object), prop: MemberProp::Ident(IdentName::new(name.into(), DUMMY_SP)) }
}

pub fn index(object: Expr, key: Expr) -> MemberExpr {
    let (span, expr) = (DUMMY_SP, Box::new(key));
    MemberExpr { span, obj: Box::new(object), prop: MemberProp::Computed(ComputedPropName { span, expr }) }
}

pub fn paren(expr: Expr) -> Expr {
    let (span, expr) = (DUMMY_SP, Box::new(expr));
    ParenExpr { span, expr }.into()
}

pub fn function(params: &[&str], stmts: Vec<Stmt>, position: Position) -> Box<Function> {
    let param = |name: &&str| Param::from(Pat::from(ident(*name)));
    let span = DUMMY_SP;
    Box::new(Function {
        span: position.span(),
        params: params.iter().map(param).collect(),
        body: Some(FunctionBody { span, stmts }),
        ..Function::default()
    })
}

pub fn call(callee: Expr, args: Vec<Expr>) -> Stmt {
    statement(Expr::Call(CallExpr {
        span: Position::Wrapper.span(),
        callee: Callee::Expr(Box::new(callee)),
        args: args.into_iter().map(Into::into).collect(),
        ..CallExpr::default()
    }))
}

/// `(function () { ... })()`
pub fn own_scope(stmts: Vec<Stmt>) -> Stmt {
    call(paren(function(&[], stmts, Position::Wrapper).into()), Vec::new())
}

pub fn statement(expr: Expr) -> Stmt {
    let (span, expr) = (DUMMY_SP, Box::new(expr));
    ExprStmt { span, expr }.into()
}

pub fn var(name: Ident, value: Expr) -> Stmt {
    Stmt::from(VarDecl {
        span: name.span,
        kind: VarDeclKind::Var,
        decls: vec![VarDeclarator { span: name.span, name: name.into(), init: Some(Box::new(value)), definite: false }],
        ..VarDecl::default()
    })
}

/// `{ a = 1 }` in a pattern becomes `{ a: a = 1 }`.
pub fn spell_out(prop: &mut ObjectPatProp) {
    if let ObjectPatProp::Assign(AssignPatProp { span, key, value }) = prop {
        let (span, left) = (*span, Box::new(Pat::Ident(key.clone())));
        let value = match value.take() {
            Some(right) => Box::new(AssignPat { span, left, right }.into()),
            None => left,
        };
        let key = PropName::Ident(key.id.clone().into());
        *prop = ObjectPatProp::KeyValue(KeyValuePatProp { key, value });
    }
}
