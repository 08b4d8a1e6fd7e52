//! Removes from a runtime declaration the branches that the configuration rules out.
//!
//! `if (OCAML_VERSION < 500) return old(x); ifLinked(flush)?.();` becomes `flush?.();` for OCaml 5
//! if something else links `flush`, and nothing at all otherwise.

use std::mem::take;

use rustc_hash::FxHashMap;
use swc_atoms::Atom;
use swc_common::DUMMY_SP;
use swc_common::util::take::Take;
use swc_ecma_ast::*;
use swc_ecma_transforms_base::fixer::{fixer, paren_remover};
use swc_ecma_visit::{Visit, VisitMut, VisitMutWith, VisitWith};

use super::known::Known;
use crate::js::nodes;

/// What the linker knows about the names that one declaration mentions.
pub struct Folder<'a> {
    pub values: FxHashMap<Atom, Known>,
    /// Its name for `ifLinked`.
    pub if_linked: Option<Atom>,
    /// Its name for `nodeRequire`, if that always gives `undefined`.
    pub absent_require: Option<Atom>,
    /// Gives `None` if nothing links that name, and otherwise whether it is surely an object.
    pub linked: &'a mut dyn FnMut(&Atom) -> Option<bool>,
}

impl Folder<'_> {
    pub fn fold(&mut self, stmts: &mut Vec<Stmt>) {
        if self.values.is_empty() && self.if_linked.is_none() && self.absent_require.is_none() {
            return;
        }
        stmts.visit_mut_with(&mut paren_remover(None));
        stmts.visit_mut_with(self);
        stmts.visit_mut_with(&mut fixer(None));
    }

    pub fn evaluate(&self, expr: &Expr) -> Option<Known> {
        match expr {
            Expr::Lit(literal) => Known::of_literal(literal),
            Expr::Ident(name) if name.sym == "undefined" => Some(Known::Undefined),
            Expr::Ident(name) => self.values.get(&name.sym).cloned(),
            Expr::Paren(paren) => self.evaluate(&paren.expr),
            Expr::Unary(unary) => self.evaluate(&unary.arg)?.unary(unary.op),
            Expr::Bin(binary) => {
                let right = self.evaluate(&binary.right)?;
                self.evaluate(&binary.left)?.binary(binary.op, &right)
            }
            Expr::Member(member) if member.prop.is_ident_with("length") => match self.evaluate(&member.obj)? {
                Known::Array(length) => Some(Known::Number(length as f64)),
                _ => None,
            },
            _ => None,
        }
    }

    /// The outcome of a test that has no effect.
    fn truth(&self, test: &Expr) -> Option<bool> {
        if let Expr::Bin(binary) = test
            && matches!(binary.op, BinaryOp::LogicalAnd | BinaryOp::LogicalOr)
            && self.truth(&binary.right) == Some(binary.op == BinaryOp::LogicalOr)
            && is_plain_test(&binary.left)
        {
            return Some(binary.op == BinaryOp::LogicalOr);
        }
        Some(self.evaluate(test)?.is_truthy())
    }

    fn is_link_test(&self, expr: &Expr) -> bool {
        let callee = expr.as_call().and_then(|call| call.callee.as_expr());
        let name = callee.and_then(|callee| callee.as_ident());
        name.is_some_and(|name| Some(&name.sym) == self.if_linked.as_ref())
    }

    fn simplify(&mut self, expr: &mut Expr) -> Option<Expr> {
        match expr {
            Expr::Call(call) => {
                let callee = Some(call.callee.as_expr()?.as_ident()?.sym.clone());
                if callee == self.absent_require {
                    return Some(*nodes::undefined());
                }
                if callee != self.if_linked {
                    return None;
                }
                let target = call.args.first()?.expr.unwrap_parens().as_ident()?;
                match (self.linked)(&target.sym) {
                    None => return Some(*nodes::undefined()),
                    Some(true) => drop(self.values.insert(target.sym.clone(), Known::Object)),
                    Some(false) => {}
                }
                Some(target.clone().into())
            }
            Expr::OptChain(chain) => self.stops_early(chain).then(|| *nodes::undefined()),
            Expr::Cond(conditional) => Some(match self.truth(&conditional.test)? {
                true => *conditional.cons.take(),
                false => *conditional.alt.take(),
            }),
            Expr::Bin(binary) if binary.op.may_short_circuit() => {
                let keeps_left = match binary.op {
                    BinaryOp::LogicalAnd => !self.truth(&binary.left)?,
                    BinaryOp::LogicalOr => self.truth(&binary.left)?,
                    _ => self.evaluate(&binary.left)? != Known::Undefined,
                };
                Some(match keeps_left {
                    true => *binary.left.take(),
                    false => *binary.right.take(),
                })
            }
            Expr::Lit(_) => None,
            _ => self.evaluate(expr)?.to_expr(),
        }
    }

    /// `a ? b() : undefined` becomes `a && b()`.
    fn ignore_value(&self, expr: &mut Expr) {
        if let Expr::Cond(conditional) = expr
            && self.evaluate(&conditional.alt).is_some()
        {
            let (test, effect) = (conditional.test.take(), conditional.cons.take());
            *expr = *nodes::binary(test, BinaryOp::LogicalAnd, effect);
        }
    }

    /// Whether an optional chain starts with `undefined?.`.
    fn stops_early(&self, chain: &OptChainExpr) -> bool {
        let inner = match &*chain.base {
            OptChainBase::Member(member) => &member.obj,
            OptChainBase::Call(call) => &call.callee,
        };
        // Inner links are simplified first, so the `?.` itself may be gone already.
        self.evaluate(inner) == Some(Known::Undefined)
    }
}

/// Whether a test only looks at variables.
fn is_plain_test(expr: &Expr) -> bool {
    match expr {
        Expr::Ident(_) | Expr::Lit(_) => true,
        Expr::Unary(unary) => unary.op != UnaryOp::Delete && is_plain_test(&unary.arg),
        Expr::Bin(binary) => is_plain_test(&binary.left) && is_plain_test(&binary.right),
        _ => false,
    }
}

/// A `var` is in scope outside its statement. The runtime has none, but the minifier may add one.
fn declares_var(node: &impl VisitWith<VarFinder>) -> bool {
    let mut finder = VarFinder(false);
    node.visit_with(&mut finder);
    finder.0
}

struct VarFinder(bool);

impl Visit for VarFinder {
    fn visit_expr(&mut self, _: &Expr) {}

    fn visit_var_decl(&mut self, decl: &VarDecl) {
        self.0 |= decl.kind == VarDeclKind::Var;
    }
}

fn leaves(stmt: &Stmt) -> bool {
    match stmt {
        Stmt::Return(_) | Stmt::Throw(_) | Stmt::Break(_) | Stmt::Continue(_) => true,
        Stmt::Block(block) => block.stmts.last().is_some_and(leaves),
        _ => false,
    }
}

impl VisitMut for Folder<'_> {
    fn visit_mut_expr(&mut self, expr: &mut Expr) {
        if !self.is_link_test(expr) {
            expr.visit_mut_children_with(self);
        }
        if let Some(simpler) = self.simplify(expr) {
            *expr = simpler;
        }
    }

    fn visit_mut_stmt(&mut self, stmt: &mut Stmt) {
        stmt.visit_mut_children_with(self);
        let empty = Stmt::Empty(EmptyStmt { span: DUMMY_SP });
        // The minifier moves earlier statements into a test.
        if let Stmt::If(IfStmt { test, .. }) = stmt
            && let Expr::Seq(steps) = &mut **test
            && let Some(last) = steps.exprs.pop_if(|last| self.truth(last).is_some())
        {
            let effects = nodes::statement(std::mem::replace(test, last));
            self.visit_mut_stmt(stmt);
            *stmt = nodes::block([effects, stmt.take()].into_iter().filter(|it| !it.is_empty()).collect()).into();
            return;
        }
        match stmt {
            Stmt::If(branch) => match self.truth(&branch.test) {
                Some(true) if !declares_var(&branch.alt) => *stmt = *branch.cons.take(),
                Some(false) if !declares_var(&branch.cons) => {
                    *stmt = branch.alt.take().map_or(empty, |alt| *alt);
                }
                _ => {}
            },
            Stmt::ForOf(each) if self.evaluate(&each.right) == Some(Known::Array(0)) => {
                *stmt = empty;
            }
            Stmt::Expr(effect) if self.evaluate(&effect.expr).is_some() => *stmt = empty,
            Stmt::Expr(effect) => self.ignore_value(&mut effect.expr),
            _ => {}
        }
    }

    fn visit_mut_arrow_expr(&mut self, arrow: &mut ArrowExpr) {
        arrow.visit_mut_children_with(self);
        if let ArrowFunctionBody::FunctionBody(body) = &mut *arrow.body
            && let [Stmt::Return(ReturnStmt { arg, .. })] = &mut body.stmts[..]
            && let Some(result) = arg.take()
        {
            *arrow.body = ArrowFunctionBody::Expr(result);
        }
    }

    fn visit_mut_seq_expr(&mut self, sequence: &mut SeqExpr) {
        sequence.visit_mut_children_with(self);
        let last = sequence.exprs.pop();
        sequence.exprs.retain(|expr| self.evaluate(expr).is_none());
        sequence.exprs.extend(last);
    }

    fn visit_mut_stmts(&mut self, stmts: &mut Vec<Stmt>) {
        stmts.visit_mut_children_with(self);
        let mut reachable = true;
        for stmt in take(stmts) {
            // A function declaration is in scope before its place.
            let is_function = matches!(stmt, Stmt::Decl(Decl::Fn(_)));
            if (reachable || is_function || declares_var(&stmt)) && !stmt.is_empty() {
                reachable &= !leaves(&stmt);
                stmts.push(stmt);
            }
        }
    }
}
