//! Builds swc's nodes, with the parentheses that precedence calls for: its printer adds none.

use swc_atoms::Atom;
use swc_common::{BytePos, DUMMY_SP, Span, SyntaxContext};
use swc_ecma_ast::*;
use swc_ecma_visit::{VisitMut, VisitMutWith};

pub type Js = Box<Expr>;

const SEQUENCE: u8 = 0;
const ASSIGNMENT: u8 = 1;
const CONDITIONAL: u8 = 2;
const UNARY: u8 = 20;
const MEMBER: u8 = 21;

fn level(expr: &Expr) -> u8 {
    match expr {
        Expr::Seq(_) => SEQUENCE,
        Expr::Assign(_) | Expr::Arrow(_) => ASSIGNMENT,
        Expr::Cond(_) => CONDITIONAL,
        Expr::Bin(binary) => CONDITIONAL + binary.op.precedence(),
        Expr::Unary(_) | Expr::Update(_) | Expr::Lit(Lit::Num(_)) => UNARY,
        _ => MEMBER,
    }
}

pub fn parenthesised(expr: Js) -> Js {
    Box::new(ParenExpr { span: DUMMY_SP, expr }.into())
}

fn at_least(wanted: u8, expr: Js) -> Js {
    if level(&expr) < wanted { parenthesised(expr) } else { expr }
}

/// A statement or an arrow's body may not start with `function` or `{`.
fn safe_at_start(expr: Js) -> Js {
    let mut first = &*expr;
    loop {
        first = match first {
            Expr::Fn(_) | Expr::Object(_) => return parenthesised(expr),
            // It may be filled in with a `function`.
            blank if blank_numbers(blank).is_some() => return parenthesised(expr),
            Expr::Seq(sequence) => &sequence.exprs[0],
            Expr::Cond(choice) => &choice.test,
            Expr::Bin(binary) => &binary.left,
            Expr::Member(member)
            | Expr::Assign(AssignExpr { left: AssignTarget::Simple(SimpleAssignTarget::Member(member)), .. }) => {
                &member.obj
            }
            Expr::Call(CallExpr { callee: Callee::Expr(callee), .. }) => callee,
            _ => return expr,
        }
    }
}

pub fn ident(name: &Atom, span: Span) -> Ident {
    Ident { span, ctxt: SyntaxContext::empty(), sym: name.clone(), optional: false }
}

pub fn variable(name: &Atom) -> Js {
    Box::new(ident(name, DUMMY_SP).into())
}

pub fn this() -> Js {
    Box::new(ThisExpr { span: DUMMY_SP }.into())
}

pub fn number(value: impl Into<f64>) -> Js {
    let value: f64 = value.into();
    if value.is_nan() {
        variable(&"NaN".into())
    } else if value.is_sign_negative() {
        unary(UnaryOp::Minus, number(-value))
    } else if value.is_infinite() {
        binary(number(1), BinaryOp::Div, number(0))
    } else {
        Box::new(Lit::Num(Number { span: DUMMY_SP, value, raw: None }).into())
    }
}

pub fn string(text: &str) -> Js {
    Box::new(Lit::Str(Str { span: DUMMY_SP, value: text.into(), raw: None }).into())
}

/// An OCaml string: one code unit for each byte.
pub fn byte_string(bytes: &[u8]) -> Js {
    match std::str::from_utf8(bytes) {
        Ok(text) if text.is_ascii() => string(text),
        _ => string(&bytes.iter().map(|&byte| char::from(byte)).collect::<String>()),
    }
}

pub fn undefined() -> Js {
    unary(UnaryOp::Void, number(0))
}

pub fn unary(op: UnaryOp, arg: Js) -> Js {
    Box::new(UnaryExpr { span: DUMMY_SP, op, arg: at_least(UNARY, arg) }.into())
}

pub fn binary(left: Js, op: BinaryOp, right: Js) -> Js {
    let own = CONDITIONAL + op.precedence();
    let right = match *right {
        // These two are associative, so a chain needs no parentheses.
        Expr::Bin(inner) if inner.op == op && op.may_short_circuit() => {
            return binary(binary(left, op, inner.left), op, inner.right);
        }
        _ => at_least(own + 1, right),
    };
    Box::new(BinExpr { span: DUMMY_SP, op, left: at_least(own, left), right }.into())
}

pub fn conditional(test: Js, then: Js, otherwise: Js) -> Js {
    let (cons, alt) = (at_least(ASSIGNMENT, then), at_least(ASSIGNMENT, otherwise));
    Box::new(CondExpr { span: DUMMY_SP, test: at_least(CONDITIONAL + 1, test), cons, alt }.into())
}

pub fn sequence(first: Js, second: Js) -> Js {
    let mut exprs = match *first {
        Expr::Seq(earlier) => earlier.exprs,
        _ => vec![first],
    };
    match *second {
        Expr::Seq(mut later) => exprs.append(&mut later.exprs),
        _ => exprs.push(second),
    }
    Box::new(SeqExpr { span: DUMMY_SP, exprs }.into())
}

pub fn index(object: Js, key: Js) -> MemberExpr {
    let prop = MemberProp::Computed(ComputedPropName { span: DUMMY_SP, expr: key });
    MemberExpr { span: DUMMY_SP, obj: at_least(MEMBER, object), prop }
}

pub fn property(object: Js, name: &str) -> MemberExpr {
    let prop = MemberProp::Ident(IdentName::new(name.into(), DUMMY_SP));
    MemberExpr { span: DUMMY_SP, obj: at_least(MEMBER, object), prop }
}

fn is_property_name(text: &str) -> bool {
    let is_part = |letter: char| letter.is_ascii_alphanumeric() || letter == '_' || letter == '$';
    text.starts_with(|first: char| !first.is_ascii_digit()) && text.chars().all(is_part)
}

/// With a dot where the key allows it.
pub fn member(object: Js, key: Js) -> MemberExpr {
    match key.as_lit().and_then(Lit::as_str).and_then(|text| text.value.as_str()) {
        Some(name) if is_property_name(name) => property(object, name),
        _ => index(object, key),
    }
}

pub fn get(member: MemberExpr) -> Js {
    Box::new(member.into())
}

pub fn assign(target: impl Into<SimpleAssignTarget>, op: AssignOp, value: Js) -> Js {
    Box::new(AssignExpr { span: DUMMY_SP, op, left: target.into().into(), right: at_least(ASSIGNMENT, value) }.into())
}

fn argument(expr: Js) -> ExprOrSpread {
    ExprOrSpread { spread: None, expr: at_least(ASSIGNMENT, expr) }
}

/// Engines report a call at its callee, so that is given the call's place too.
pub fn call(mut callee: Js, args: impl IntoIterator<Item = Js>, span: Span) -> Js {
    match &mut *callee {
        Expr::Ident(Ident { span: own, .. })
        | Expr::Member(MemberExpr { prop: MemberProp::Ident(IdentName { span: own, .. }), .. }) => *own = span,
        _ => {}
    }
    let (callee, args) = (Callee::Expr(at_least(MEMBER, callee)), args.into_iter().map(argument).collect());
    Box::new(CallExpr { span, ctxt: SyntaxContext::empty(), callee, args, type_args: None }.into())
}

pub fn construct(class: Js, args: impl IntoIterator<Item = Js>, span: Span) -> Js {
    let callee = if class.is_ident() { class } else { parenthesised(class) };
    let args = Some(args.into_iter().map(argument).collect());
    Box::new(NewExpr { span, ctxt: SyntaxContext::empty(), callee, args, type_args: None }.into())
}

pub fn array(elements: impl IntoIterator<Item = Js>) -> Js {
    Box::new(
        ArrayLit { span: DUMMY_SP, elems: elements.into_iter().map(|element| Some(argument(element))).collect() }
            .into(),
    )
}

pub fn object(entries: Vec<(&str, Js)>) -> Js {
    let entry = |(key, value): (&str, Js)| {
        let key = match is_property_name(key) {
            true => PropName::Ident(IdentName::new(key.into(), DUMMY_SP)),
            false => PropName::Str(key.into()),
        };
        Prop::from(KeyValueProp { key, value: at_least(ASSIGNMENT, value) }).into()
    };
    Box::new(ObjectLit { span: DUMMY_SP, props: entries.into_iter().map(entry).collect() }.into())
}

pub fn arrow(params: Vec<Ident>, mut stmts: Vec<Stmt>, span: Span) -> Js {
    let result = match &mut stmts[..] {
        [Stmt::Return(only)] => only.arg.take(),
        _ => None,
    };
    let body = match result {
        Some(expr) => ArrowFunctionBody::Expr(safe_at_start(at_least(ASSIGNMENT, expr))),
        None => ArrowFunctionBody::FunctionBody(FunctionBody { span: DUMMY_SP, stmts }),
    };
    let params = params.into_iter().map(Pat::from).collect();
    let (ctxt, body) = (SyntaxContext::empty(), Box::new(body));
    Box::new(
        ArrowExpr {
            span,
            ctxt,
            params,
            body,
            is_async: false,
            is_generator: false,
            type_params: None,
            return_type: None,
        }
        .into(),
    )
}

/// Stands for a function that is written later. No real arrow is a generator.
pub fn blank([first, second]: [u32; 2]) -> Js {
    let span = Span { lo: BytePos(first), hi: BytePos(second) };
    Box::new(ArrowExpr { span, is_generator: true, ..ArrowExpr::default() }.into())
}

pub fn blank_numbers(expr: &Expr) -> Option<[u32; 2]> {
    expr.as_arrow().filter(|arrow| arrow.is_generator).map(|arrow| [arrow.span.lo.0, arrow.span.hi.0])
}

pub fn function(name: Option<Ident>, params: Vec<Ident>, stmts: Vec<Stmt>, span: Span) -> Js {
    let params = params.into_iter().map(|param| Param::from(Pat::from(param))).collect();
    let function = Function { span, params, body: Some(FunctionBody { span: DUMMY_SP, stmts }), ..Function::default() };
    Box::new(FnExpr { ident: name, function: Box::new(function) }.into())
}

pub fn statement(expr: Js) -> Stmt {
    ExprStmt { span: DUMMY_SP, expr: safe_at_start(expr) }.into()
}

pub fn returning(arg: Option<Js>, span: Span) -> Stmt {
    ReturnStmt { span, arg }.into()
}

pub fn declarator(name: Ident, init: Option<Js>) -> VarDeclarator {
    VarDeclarator {
        span: DUMMY_SP,
        name: name.into(),
        init: init.map(|init| at_least(ASSIGNMENT, init)),
        definite: false,
    }
}

pub fn declaration(kind: VarDeclKind, decls: Vec<VarDeclarator>) -> Box<VarDecl> {
    Box::new(VarDecl { span: DUMMY_SP, ctxt: SyntaxContext::empty(), kind, declare: false, decls })
}

pub fn block(stmts: Vec<Stmt>) -> BlockStmt {
    BlockStmt { span: DUMMY_SP, ctxt: SyntaxContext::empty(), stmts }
}

/// `var name = value`, with the name's span.
pub fn var(name: Ident, value: Js) -> Stmt {
    let span = name.span;
    let decls = vec![VarDeclarator { span, ..declarator(name, Some(value)) }];
    VarDecl { span, ..*declaration(VarDeclKind::Var, decls) }.into()
}

/// `callee(args)` as a statement. The callee keeps its own span.
pub fn call_statement(callee: Js, args: Vec<Js>, span: Span) -> Stmt {
    let (callee, args) = (Callee::Expr(callee), args.into_iter().map(argument).collect());
    statement(Box::new(CallExpr { span, callee, args, ..CallExpr::default() }.into()))
}

/// `(function () { ... })()`
pub fn own_scope(stmts: Vec<Stmt>, span: Span) -> Stmt {
    call_statement(parenthesised(function(None, Vec::new(), stmts, span)), Vec::new(), span)
}

pub fn script(body: Vec<Stmt>) -> Program {
    Program::Script(Script { body, ..Script::default() })
}

pub fn statements(program: Program) -> Vec<Stmt> {
    match program {
        Program::Script(script) => script.body,
        Program::Module(module) => module.body.into_iter().filter_map(|i| i.stmt()).collect(),
    }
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

/// Gives every node the same span.
pub struct SetSpans(pub Span);

impl VisitMut for SetSpans {
    fn visit_mut_span(&mut self, span: &mut Span) {
        *span = self.0;
    }
}

/// Parses text that is part of the compiler.
pub fn parse_own(text: &str, span: Span) -> Vec<Stmt> {
    let mut stmts = match super::syntax::parse(text, 1, None) {
        Ok(program) => statements(program),
        Err(error) => panic!("{}, in the compiler's own `{text}`", error.message),
    };
    stmts.visit_mut_with(&mut SetSpans(span));
    stmts
}
