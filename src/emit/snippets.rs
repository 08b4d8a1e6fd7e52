//! The JavaScript that a program gives as strings, to `Js.Unsafe.js_expr` and its kin.

use crate::diagnostic::Diagnostic;
use crate::ir::{Instr, Op, Prim, Program, Value, gather};
use crate::js::nodes::SetSpans;
use crate::js::syntax;
use rustc_hash::FxHashMap;
use swc_atoms::Atom;
use swc_common::{Span, Spanned};
use swc_ecma_ast::{Expr, Ident, MemberProp, Stmt};
use swc_ecma_visit::{Visit, VisitMutWith, VisitWith};

#[derive(Default)]
pub struct Snippets {
    parsed: FxHashMap<Value, Box<Expr>>,
    /// Every identifier in them, which no variable of ours may hide.
    pub free_names: Vec<Atom>,
}

impl Snippets {
    pub fn parse(program: &Program) -> Result<Snippets, Diagnostic> {
        let mut snippets = Snippets::default();
        let is_code = |instr: &&Instr| matches!(instr.op, Op::Prim(Prim::JsCode | Prim::JsPureCode));
        for instr in gather(&program.funcs, |_, func, found| found.extend(func.instrs().filter(is_code).cloned())) {
            if !snippets.parsed.contains_key(&instr.args[0]) {
                let source = program.constants.text(instr.args[0]).unwrap_or_default();
                let expr = expression(source).map_err(|error| error.at_word(instr.location.saturating_sub(1)))?;
                expr.visit_with(&mut snippets);
                snippets.parsed.insert(instr.args[0], expr);
            }
        }
        snippets.free_names.sort();
        snippets.free_names.dedup();
        Ok(snippets)
    }

    /// All its nodes get the span given.
    pub fn get(&self, source: Value, span: Span) -> Box<Expr> {
        let mut expr = self.parsed[&source].clone();
        expr.visit_mut_with(&mut SetSpans(span));
        expr
    }
}

/// For a snippet that reads a property, the sources of the object and of the key.
pub fn split_property_read(source: &str) -> Option<(String, String)> {
    let expr = expression(source).ok()?;
    let member = match expr.unwrap_parens() {
        Expr::OptChain(chain) => chain.base.as_member()?,
        other => other.as_member()?,
    };
    // The parser counts from one, and a bracket was put in front.
    let text = |span: Span| source.get(span.lo.0 as usize - 2..span.hi.0 as usize - 2).map(str::to_owned);
    let key = match &member.prop {
        MemberProp::Ident(name) => format!("'{}'", name.sym),
        MemberProp::Computed(key) => text(key.expr.span())?,
        MemberProp::PrivateName(_) => return None,
    };
    Some((text(member.obj.span())?, key))
}

fn expression(source: &str) -> Result<Box<Expr>, Diagnostic> {
    let refuse = |reason: &str| {
        Diagnostic::error(format!("the program's JavaScript expression {source:?} does not parse: {reason}"))
            .with_hint("look for it in a call of `Js.Unsafe.js_expr`, `pure_js_expr` or `variable`")
    };
    let wrapped = format!("({}\n)", source.trim_end().trim_end_matches(';'));
    let script = syntax::parse(&wrapped, 1, None).map_err(|error| refuse(&error.message))?.script();
    match script.map(|script| <[Stmt; 1]>::try_from(script.body)) {
        Some(Ok([Stmt::Expr(statement)])) => match *statement.expr {
            Expr::Paren(inner) if matches!(*inner.expr, Expr::Ident(_) | Expr::Lit(_)) => Ok(inner.expr),
            whole @ Expr::Paren(_) => Ok(Box::new(whole)),
            _ => Err(refuse("its brackets do not match")),
        },
        _ => Err(refuse("it is not one expression")),
    }
}

impl Visit for Snippets {
    fn visit_ident(&mut self, ident: &Ident) {
        self.free_names.push(ident.sym.clone());
    }
}
