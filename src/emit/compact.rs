//! The shortest way to write each kind of statement.

use crate::js::nodes::{self, Js};
use swc_common::DUMMY_SP;
use swc_ecma_ast::*;

/// Longer lists stay separate statements, which can be printed in parallel.
const MOST_JOINED: usize = 100;
/// Conditional expressions nest no deeper than this.
const LONGEST_CHOICE: usize = 40;

/// A list of statements that joins neighbours where it can, unless it is to be readable.
pub struct Statements {
    pub list: Vec<Stmt>,
    pretty: bool,
}

pub fn assignment(target: Ident, value: Js) -> Js {
    let is_target = |expr: &Expr| expr.as_ident().is_some_and(|ident| ident.sym == target.sym);
    match *value {
        Expr::Bin(binary) if is_target(&binary.left) && compound(binary.op).is_some() => {
            let step = binary.right.as_lit().and_then(Lit::as_num).map(|number| number.value);
            let op = match (binary.op, step) {
                (BinaryOp::Add, Some(1.0)) => UpdateOp::PlusPlus,
                (BinaryOp::Sub, Some(1.0)) => UpdateOp::MinusMinus,
                (op, _) => {
                    return nodes::assign(target, compound(op).unwrap_or_default(), without_parentheses(binary.right));
                }
            };
            Box::new(UpdateExpr { span: DUMMY_SP, op, prefix: true, arg: Box::new(target.into()) }.into())
        }
        _ => nodes::assign(target, AssignOp::Assign, value),
    }
}

fn compound(op: BinaryOp) -> Option<AssignOp> {
    Some(match op {
        BinaryOp::Add => AssignOp::AddAssign,
        BinaryOp::Sub => AssignOp::SubAssign,
        BinaryOp::Mul => AssignOp::MulAssign,
        BinaryOp::BitOr => AssignOp::BitOrAssign,
        BinaryOp::BitAnd => AssignOp::BitAndAssign,
        BinaryOp::BitXor => AssignOp::BitXorAssign,
        _ => return None,
    })
}

fn without_parentheses(expr: Js) -> Js {
    match *expr {
        Expr::Paren(inner) => inner.expr,
        _ => expr,
    }
}

/// A test with no `!` in front, and whether there was one.
fn positive(test: Js) -> (Js, bool) {
    match *test {
        Expr::Unary(UnaryExpr { op: UnaryOp::Bang, arg, .. }) => (without_parentheses(arg), true),
        _ => (test, false),
    }
}

fn choice(test: Js, then: Js, otherwise: Js) -> Js {
    let (test, swapped) = positive(test);
    let (then, otherwise) = if swapped { (otherwise, then) } else { (then, otherwise) };
    let target = |expr: &Expr| {
        Some(expr.as_assign().filter(|assign| assign.op == AssignOp::Assign)?.left.as_ident()?.sym.clone())
    };
    match (target(&then).is_some() && target(&then) == target(&otherwise), *then, *otherwise) {
        (true, Expr::Assign(then), Expr::Assign(otherwise)) => {
            Box::new(AssignExpr { right: nodes::conditional(test, then.right, otherwise.right), ..then }.into())
        }
        (_, then, otherwise) => nodes::conditional(test, Box::new(then), Box::new(otherwise)),
    }
}

fn is_long_choice(expr: &Expr) -> bool {
    fn deeper_than(expr: &Expr, limit: usize) -> bool {
        match expr.unwrap_parens() {
            Expr::Cond(choice) => {
                limit == 0 || deeper_than(&choice.alt, limit - 1) || deeper_than(&choice.cons, limit - 1)
            }
            Expr::Seq(sequence) => sequence.exprs.last().is_some_and(|last| deeper_than(last, limit)),
            _ => false,
        }
    }
    deeper_than(expr, LONGEST_CHOICE)
}

/// Whether an `else` written after it would attach to an `if` inside it.
fn takes_else(stmt: &Stmt) -> bool {
    match stmt {
        Stmt::If(inner) => inner.alt.as_deref().is_none_or(takes_else),
        Stmt::For(ForStmt { body, .. }) | Stmt::Labeled(LabeledStmt { body, .. }) => takes_else(body),
        _ => false,
    }
}

impl Statements {
    pub fn new(pretty: bool) -> Self {
        Statements { list: Vec::new(), pretty }
    }

    /// One statement that does all of them.
    pub fn into_statement(mut self) -> Box<Stmt> {
        let is_alone = self.list.len() == 1
            && !self.pretty
            && !matches!(&self.list[0], Stmt::Decl(Decl::Var(list)) if list.kind != VarDeclKind::Var);
        Box::new(self.list.pop_if(|_| is_alone).unwrap_or_else(|| nodes::block(self.list).into()))
    }

    /// Takes the last statement, if it is an expression that can go in front of another.
    fn take_expression(&mut self) -> Option<Js> {
        let has_room = |expr: &Expr| expr.as_seq().is_none_or(|sequence| sequence.exprs.len() < MOST_JOINED);
        let last = self.list.pop_if(|last| !self.pretty && last.as_expr().is_some_and(|last| has_room(&last.expr)));
        Some(last?.expr()?.expr)
    }

    pub fn after_last(&mut self, expr: Js) -> Js {
        match self.take_expression() {
            Some(earlier) => nodes::sequence(earlier, expr),
            None => expr,
        }
    }

    pub fn evaluate(&mut self, expr: Js) {
        let joined = self.after_last(expr);
        self.list.push(nodes::statement(joined));
    }

    pub fn declare(&mut self, name: Ident, value: Js) {
        let declarator = nodes::declarator(name, Some(value));
        match self.list.last_mut() {
            Some(Stmt::Decl(Decl::Var(last)))
                if last.kind == VarDeclKind::Var && last.decls.len() < MOST_JOINED && !self.pretty =>
            {
                last.decls.push(declarator);
            }
            _ => self.list.push(nodes::declaration(VarDeclKind::Var, vec![declarator]).into()),
        }
    }

    /// Earlier `if (c) return x` statements become part of the returned expression.
    pub fn leave_with(&mut self, mut value: Js, span: swc_common::Span) {
        let returns_value = |stmt: &Stmt| matches!(stmt, Stmt::Return(ReturnStmt { arg: Some(_), .. }));
        loop {
            value = self.after_last(value);
            let foldable = |last: &mut Stmt| {
                matches!(last, Stmt::If(IfStmt { cons, alt: None, .. }) if returns_value(cons))
                    && !is_long_choice(&value)
            };
            let Some(Stmt::If(IfStmt { test, cons, .. })) = self.list.pop_if(foldable) else { break };
            let Stmt::Return(ReturnStmt { arg: Some(early), .. }) = *cons else { break };
            value = match *test {
                Expr::Seq(mut steps) => {
                    let chosen = steps.exprs.pop().map(|test| choice(test, early, value));
                    steps.exprs.extend(chosen);
                    Box::new(steps.into())
                }
                _ => choice(test, early, value),
            };
        }
        self.list.push(nodes::returning(Some(value), span));
    }

    pub fn branch(&mut self, test: Js, mut then: Statements, mut otherwise: Statements) {
        let is_expression =
            |side: &Statements| matches!(&side.list[..], [Stmt::Expr(only)] if !is_long_choice(&only.expr));
        if then.list.is_empty() && otherwise.list.is_empty() {
            return self.evaluate(test);
        }
        if !self.pretty && is_expression(&then) && (otherwise.list.is_empty() || is_expression(&otherwise)) {
            let [then, otherwise] =
                [&mut then, &mut otherwise].map(|side| side.list.pop().and_then(Stmt::expr).map(|only| only.expr));
            let Some(then) = then else { return };
            return self.evaluate(match (otherwise, positive(test)) {
                (Some(otherwise), (test, false)) => choice(test, then, otherwise),
                (Some(otherwise), (test, true)) => choice(test, otherwise, then),
                (None, (test, negated)) => {
                    nodes::binary(test, if negated { BinaryOp::LogicalOr } else { BinaryOp::LogicalAnd }, then)
                }
            });
        }
        let test = self.after_last(test);
        let mut cons = then.into_statement();
        let alt = match &otherwise.list[..] {
            [] => None,
            [Stmt::If(_)] => otherwise.list.pop().map(Box::new),
            _ => Some(otherwise.into_statement()),
        };
        if alt.is_some() && takes_else(&cons) {
            cons = Box::new(nodes::block(vec![*cons]).into());
        }
        self.list.push(IfStmt { span: DUMMY_SP, test, cons, alt }.into());
    }

    /// `test` says when to go on.
    pub fn repeat(&mut self, test: Option<Js>, body: Statements, label: Option<Ident>) {
        let init = self.take_expression().map(VarDeclOrExpr::Expr);
        let repeated = ForStmt { span: DUMMY_SP, init, test, update: None, body: body.into_statement() }.into();
        self.list.push(labelled(label, repeated));
    }
}

pub fn labelled(label: Option<Ident>, body: Stmt) -> Stmt {
    match label {
        Some(label) => LabeledStmt { span: DUMMY_SP, label, body: Box::new(body) }.into(),
        None => body,
    }
}

/// Declares `names` at the start of a function, taking in the assignments that open it.
pub fn declare_at_top(mut names: Vec<Ident>, body: &mut Statements) {
    let mut decls = Vec::new();
    let mut take = |expr: &mut Js| {
        let assign = expr.as_mut_assign().filter(|assign| assign.op == AssignOp::Assign)?;
        let target = &assign.left.as_ident()?.id;
        names.remove(names.iter().take(MOST_JOINED).position(|name| name.sym == target.sym)?);
        decls.push(nodes::declarator(target.clone(), Some(std::mem::take(&mut assign.right))));
        Some(())
    };
    let (opening, is_alone) = match body.list.first_mut().filter(|_| !body.pretty) {
        Some(Stmt::Expr(ExprStmt { expr, .. })) => (Some(expr), true),
        Some(Stmt::Return(ReturnStmt { arg: Some(expr), .. }) | Stmt::If(IfStmt { test: expr, .. })) => {
            (Some(expr), false)
        }
        Some(Stmt::Switch(SwitchStmt { discriminant: expr, .. })) => (Some(expr), false),
        _ => (None, false),
    };
    if let Some(opening) = opening {
        if let Some(SeqExpr { exprs, .. }) = opening.as_mut_seq() {
            let all_but_last = exprs.len() - 1;
            let taken = exprs[..all_but_last].iter_mut().map_while(&mut take).count();
            exprs.drain(..taken);
            if let [only] = &mut exprs[..] {
                *opening = std::mem::take(only);
            }
        }
        if is_alone && take(opening).is_some() {
            body.list.remove(0);
        }
    }
    decls.extend(names.into_iter().map(|name| nodes::declarator(name, None)));
    match body.list.first_mut() {
        Some(Stmt::Decl(Decl::Var(first))) if !body.pretty => drop(first.decls.splice(..0, decls)),
        _ if decls.is_empty() => {}
        _ => body.list.insert(0, nodes::declaration(VarDeclKind::Var, decls).into()),
    }
}
