//! Prints the code of a guest, which has only the nodes that `nodes` and the emitter build.
//!
//! swc's printer knows all of TypeScript and brings a regular expression engine, which together
//! would more than double the back end that every toplevel downloads.

use super::Generated;
use std::fmt::Write;
use swc_ecma_ast::*;

pub fn guest_text(mut generated: Generated, pretty: bool) -> String {
    generated.body.iter_mut().for_each(&generated.complete);
    let mut printer = Printer { text: String::new(), pretty, depth: 0 };
    generated.body.iter().for_each(|stmt| printer.line(stmt));
    printer.text.trim_start().to_owned() + "\n"
}

struct Printer {
    text: String,
    pretty: bool,
    depth: usize,
}

fn unknown() -> ! {
    unreachable!("the emitter built a node that guests cannot print")
}

impl Printer {
    /// Spaces around `text` are for readers. One is added wherever two tokens would become one.
    fn put(&mut self, text: &str) -> &mut Self {
        let text = if self.pretty { text } else { text.trim_ascii() };
        let is_word = |byte: u8| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'$' | 0x80..);
        if let (Some(&last), Some(&next)) = (self.text.as_bytes().last(), text.as_bytes().first())
            && (is_word(last) && is_word(next) || matches!(&[last, next], b"++" | b"--" | b"<!"))
        {
            self.text.push(' ');
        }
        self.text.push_str(text);
        self
    }

    fn break_line(&mut self) -> &mut Self {
        if self.pretty {
            self.text.push('\n');
            (0..self.depth.min(32)).for_each(|_| self.text.push_str("  "));
        }
        self
    }

    fn line(&mut self, stmt: &Stmt) {
        self.break_line().statement(stmt);
    }

    fn indented(&mut self, stmts: &[Stmt]) -> &mut Self {
        self.depth += 1;
        stmts.iter().for_each(|stmt| self.line(stmt));
        self.depth -= 1;
        self
    }

    fn block(&mut self, stmts: &[Stmt]) -> &mut Self {
        self.put("{").indented(stmts).break_line().put("}")
    }

    fn list<T>(&mut self, items: &[T], each: fn(&mut Self, &T)) -> &mut Self {
        for (index, item) in items.iter().enumerate() {
            each(self.put(if index > 0 { ", " } else { "" }), item);
        }
        self
    }

    fn statement(&mut self, stmt: &Stmt) -> &mut Self {
        match stmt {
            Stmt::Block(block) => self.block(&block.stmts),
            Stmt::Expr(only) => self.expression(&only.expr).put(";"),
            Stmt::Decl(Decl::Var(list)) => self.declaration(list).put(";"),
            Stmt::Debugger(_) => self.put("debugger;"),
            Stmt::Return(ReturnStmt { arg: Some(value), .. }) => self.put("return ").expression(value).put(";"),
            Stmt::Return(_) => self.put("return;"),
            Stmt::Throw(throw) => self.put("throw ").expression(&throw.arg).put(";"),
            Stmt::Break(jump) => self.jump("break", jump.label.as_ref()),
            Stmt::Continue(jump) => self.jump("continue", jump.label.as_ref()),
            Stmt::Labeled(inner) => self.put(&inner.label.sym).put(": ").statement(&inner.body),
            Stmt::If(IfStmt { test, cons, alt, .. }) => {
                self.put("if ").put("(").expression(test).put(") ").statement(cons);
                if let Some(alt) = alt { self.put(" else ").statement(alt) } else { self }
            }
            Stmt::For(ForStmt { init, test, update: None, body, .. }) => {
                self.put("for ").put("(");
                match init {
                    Some(VarDeclOrExpr::VarDecl(list)) => self.declaration(list),
                    Some(VarDeclOrExpr::Expr(expr)) => self.expression(expr),
                    None => self,
                };
                self.put("; ").optional(test).put(";) ").statement(body)
            }
            Stmt::Switch(switch) => {
                self.put("switch ").put("(").expression(&switch.discriminant).put(") ").put("{");
                for SwitchCase { test, cons, .. } in &switch.cases {
                    let keyword = if test.is_some() { "case " } else { "default" };
                    self.break_line().put(keyword).optional(test).put(":").indented(cons);
                }
                self.break_line().put("}")
            }
            Stmt::Try(attempt) => {
                let Some(CatchClause { param: Some(param), body, .. }) = &attempt.handler else { unknown() };
                self.put("try ").block(&attempt.block.stmts).put(" catch ").put("(");
                self.pattern(param).put(") ").block(&body.stmts)
            }
            _ => unknown(),
        }
    }

    fn jump(&mut self, keyword: &str, label: Option<&Ident>) -> &mut Self {
        self.put(keyword).put(label.map_or("", |label| &label.sym)).put(";")
    }

    fn declaration(&mut self, list: &VarDecl) -> &mut Self {
        self.put(list.kind.as_str()).list(&list.decls, |this, VarDeclarator { name, init, .. }| {
            this.pattern(name).put(if init.is_some() { " = " } else { "" }).optional(init);
        })
    }

    fn pattern(&mut self, pattern: &Pat) -> &mut Self {
        let Pat::Ident(name) = pattern else { unknown() };
        self.put(&name.sym)
    }

    fn optional(&mut self, expr: &Option<Box<Expr>>) -> &mut Self {
        if let Some(expr) = expr { self.expression(expr) } else { self }
    }

    fn operator(&mut self, text: &str) -> &mut Self {
        self.put(" ").put(text).put(" ")
    }

    fn arguments(&mut self, args: &[ExprOrSpread]) -> &mut Self {
        self.put("(").list(args, |this, arg| _ = this.expression(&arg.expr)).put(")")
    }

    fn expression(&mut self, expr: &Expr) -> &mut Self {
        match expr {
            Expr::Ident(name) => self.put(&name.sym),
            Expr::This(_) => self.put("this"),
            Expr::Lit(Lit::Num(number)) => self.put(format!("{:?}", number.value).trim_end_matches(".0")),
            Expr::Lit(Lit::Str(text)) => self.string(text),
            Expr::Paren(inner) => self.put("(").expression(&inner.expr).put(")"),
            Expr::Unary(UnaryExpr { op, arg, .. }) => self.put(op.as_str()).expression(arg),
            Expr::Update(UpdateExpr { op, prefix: true, arg, .. }) => self.put(op.as_str()).expression(arg),
            Expr::Bin(BinExpr { left, op, right, .. }) => self.expression(left).operator(op.as_str()).expression(right),
            Expr::Cond(CondExpr { test, cons, alt, .. }) => {
                self.expression(test).operator("?").expression(cons).operator(":").expression(alt)
            }
            Expr::Seq(steps) => self.list(&steps.exprs, |this, step| _ = this.expression(step)),
            Expr::Member(member) => self.member(member),
            Expr::Assign(AssignExpr { left: AssignTarget::Simple(target), op, right, .. }) => {
                match target {
                    SimpleAssignTarget::Ident(name) => self.put(&name.sym),
                    SimpleAssignTarget::Member(member) => self.member(member),
                    _ => unknown(),
                };
                self.operator(op.as_str()).expression(right)
            }
            Expr::Call(CallExpr { callee: Callee::Expr(callee), args, .. }) => self.expression(callee).arguments(args),
            Expr::New(NewExpr { callee, args: Some(args), .. }) => self.put("new ").expression(callee).arguments(args),
            Expr::Array(array) => {
                let each = |this: &mut Self, element: &Option<ExprOrSpread>| {
                    element.iter().for_each(|element| _ = this.expression(&element.expr));
                };
                self.put("[").list(&array.elems, each).put("]")
            }
            Expr::Object(object) => self.put("{").list(&object.props, Self::entry).put("}"),
            Expr::Arrow(arrow) => {
                self.put("(").list(&arrow.params, |this, param| _ = this.pattern(param)).put(")").operator("=>");
                match &*arrow.body {
                    ArrowFunctionBody::Expr(result) => self.expression(result),
                    ArrowFunctionBody::FunctionBody(body) => self.block(&body.stmts),
                }
            }
            Expr::Fn(FnExpr { ident, function }) => {
                let Some(body) = &function.body else { unknown() };
                self.put("function ").put(ident.as_ref().map_or("", |name| &name.sym)).put("(");
                self.list(&function.params, |this, param| _ = this.pattern(&param.pat)).put(") ").block(&body.stmts)
            }
            _ => unknown(),
        }
    }

    fn member(&mut self, member: &MemberExpr) -> &mut Self {
        self.expression(&member.obj);
        match &member.prop {
            MemberProp::Ident(name) => self.put(".").put(&name.sym),
            MemberProp::Computed(key) => self.put("[").expression(&key.expr).put("]"),
            MemberProp::PrivateName(_) => unknown(),
        }
    }

    fn entry(&mut self, entry: &PropOrSpread) {
        let Some(KeyValueProp { key, value }) = entry.as_prop().and_then(|prop| prop.as_key_value()) else { unknown() };
        match key {
            PropName::Ident(name) => self.put(&name.sym),
            PropName::Str(text) => self.string(text),
            _ => unknown(),
        };
        self.put(": ").expression(value);
    }

    fn string(&mut self, text: &Str) -> &mut Self {
        self.text.push('"');
        for unit in text.value.to_string_lossy().encode_utf16() {
            match u8::try_from(unit) {
                Ok(b'\n') => self.text.push_str("\\n"),
                Ok(byte @ (b'"' | b'\\')) => self.text.extend(['\\', byte.into()]),
                Ok(byte @ b' '..=b'~') => self.text.push(byte.into()),
                Ok(byte) => _ = write!(self.text, "\\x{byte:02x}"),
                Err(_) => _ = write!(self.text, "\\u{unit:04x}"),
            }
        }
        self.text.push('"');
        self
    }
}
