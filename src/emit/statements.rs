//! Writes functions and their statements from a plan.

use super::compact::{self, Statements};
use super::plan::{Declaration, Plan};
use super::{Context, names};
use crate::ir::*;
use crate::js::INTENDED_CHANGE;
use crate::js::nodes::{self, Js};
use crate::structure::{Condition, Label, Node};
use swc_atoms::Atom;
use swc_common::DUMMY_SP;
use swc_ecma_ast::{self as js, AssignOp, BinaryOp, Ident, Stmt, VarDeclKind};
use swc_ecma_visit::{VisitMut, VisitMutWith};

/// In instructions and blocks.
const SHORTEST_SKIMMED: usize = 22;

pub struct Writer<'a> {
    pub context: &'a Context<'a>,
    pub id: FuncId,
    pub plan: &'a Plan,
    pub needs_this: bool,
    pub needs_own_name: bool,
    /// The labels of the statements around the one being written.
    labels: Vec<Label>,
}

/// Its functions are left as blanks, for `Filler`.
pub fn write_main(context: &Context) -> Vec<Stmt> {
    Writer::new(context, MAIN).body()
}

pub struct Filler<'a>(pub &'a Context<'a>);

impl VisitMut for Filler<'_> {
    fn visit_mut_expr(&mut self, expr: &mut js::Expr) {
        match nodes::blank_numbers(expr) {
            Some([func, var]) => *expr = *write_function(self.0, FuncId::from_raw(func), Var::from_raw(var)),
            None => expr.visit_mut_children_with(self),
        }
    }
}

fn write_function(context: &Context, id: FuncId, closure: Var) -> Js {
    let mut writer = Writer::new(context, id);
    let body = writer.body();
    let func = &context.program.funcs[id];
    let named = |(&param, register)| nodes::ident(context.names.of(id, register), context.origins.definition(param));
    let mut params: Vec<Ident> = func.params.iter().zip(0..).map(named).collect();
    // Engines name a frame by the mapping at the start of its function, where a lone parameter is.
    let span = Some(context.origins.definition(closure))
        .filter(|span| *span != DUMMY_SP)
        .unwrap_or(context.origins.at(func.location));
    // At start-up V8 parses an arrow in full, and only skims a `function`.
    let is_long = writer.plan.size >= SHORTEST_SKIMMED && context.variables.scopes.owner[closure] == Some(MAIN);
    if writer.needs_this || writer.needs_own_name || func.is_constructible || is_long {
        let name = writer.needs_own_name.then(|| nodes::ident(&context.names.callee, DUMMY_SP));
        return nodes::function(name, params, body, span);
    }
    if let [only] = &mut params[..] {
        only.span = DUMMY_SP;
    }
    nodes::arrow(params, body, span)
}

impl<'a> Writer<'a> {
    fn new(context: &'a Context<'a>, id: FuncId) -> Self {
        Writer { context, id, plan: &context.plans[id], needs_this: false, needs_own_name: false, labels: Vec::new() }
    }

    pub fn closure(&mut self, func: FuncId, var: Var) -> Js {
        if self.id == MAIN { nodes::blank([func.raw(), var.raw()]) } else { write_function(self.context, func, var) }
    }

    fn register_name(&self, register: u32) -> Ident {
        nodes::ident(self.context.names.of(self.id, register), DUMMY_SP)
    }

    fn block(&self, block: BlockId) -> &'a Block {
        &self.context.program.funcs[self.id].blocks[block]
    }

    fn body(&mut self) -> Vec<Stmt> {
        let mut body = self.nodes(&self.plan.body);
        let at_top = self.plan.declarations.iter().zip(0..).filter(|&(&how, _)| how == Declaration::AtTop);
        compact::declare_at_top(at_top.map(|(_, register)| self.register_name(register)).collect(), &mut body);
        body.list
    }

    fn nodes(&mut self, nodes: &[Node]) -> Statements {
        let mut out = Statements::new(self.context.pretty);
        nodes.iter().for_each(|node| self.node(node, &mut out));
        out
    }

    fn node(&mut self, node: &Node, out: &mut Statements) {
        let span = DUMMY_SP;
        let stmt: Stmt = match node {
            Node::Code(block) => return self.code(*block, out),
            Node::Leave(block) => {
                let exit = &self.block(*block).exit;
                let (value, span) = (self.value(exit.value), self.context.origins.at(exit.location));
                if exit.kind == ExitKind::Return {
                    return out.leave_with(value, span);
                }
                js::ThrowStmt { span, arg: out.after_last(value) }.into()
            }
            Node::End => nodes::returning(None, span),
            Node::If(condition, then, otherwise) => {
                let (wanted, then, otherwise) =
                    if then.is_empty() { (false, otherwise, then) } else { (true, then, otherwise) };
                return out.branch(self.compound_condition(condition, wanted), self.nodes(then), self.nodes(otherwise));
            }
            Node::Switch { block, cases } => {
                let discriminant = out.after_last(self.value(self.block(*block).exit.value));
                let cases = cases.iter().flat_map(|(values, body)| switch_cases(values, self.nodes(body).list));
                switch(discriminant, cases.collect())
            }
            Node::Loop { header, label, body } => return self.repeat(*header, *label, body, out),
            Node::Labelled(label, body) => {
                let (name, body) = self.under_label(Some(*label), |this| this.nodes(body));
                compact::labelled(name, *body.into_statement())
            }
            Node::Try(body, handler) => {
                let block = nodes::block(self.nodes(body).list);
                let param = Some(nodes::ident(&self.context.names.thrown, span).into());
                let handler = Some(js::CatchClause { span, param, body: nodes::block(self.nodes(handler).list) });
                js::TryStmt { span, block, handler, finalizer: None }.into()
            }
            Node::Break(label) => js::BreakStmt { span, label: label.map(|label| self.label(label)) }.into(),
            Node::Continue(label) => js::ContinueStmt { span, label: label.map(|label| self.label(label)) }.into(),
            Node::Dispatch(label, parts) => self.dispatch(*label, parts),
            Node::GoTo(label, part) => {
                out.evaluate(nodes::assign(self.selector(*label), AssignOp::Assign, nodes::number(*part)));
                js::ContinueStmt { span, label: Some(self.label(*label)) }.into()
            }
        };
        out.list.push(stmt);
    }

    fn code(&mut self, block: BlockId, out: &mut Statements) {
        let context = self.context;
        for instr in self.plan.statements(context.variables, self.block(block)) {
            let value = match instr.op {
                Op::Prim(Prim::Debugger) => {
                    out.list.push(js::DebuggerStmt { span: DUMMY_SP }.into());
                    nodes::number(0)
                }
                _ => self.result_of(instr),
            };
            let span = match instr.op {
                Op::Prim(Prim::Restore) => context.mark(INTENDED_CHANGE),
                _ => context.origins.definition(instr.result),
            };
            let target = context.name(instr.result).map(|name| nodes::ident(name, span));
            match target {
                Some(target) if self.plan.is_declared_at_definition(context.variables, instr.result) => {
                    out.declare(target, value)
                }
                Some(target) => out.evaluate(compact::assignment(target, value)),
                None if value.is_lit() || value.is_ident() => {}
                None => out.evaluate(value),
            }
        }
        if context.is_for_checking && self.block(block).exit.kind == ExitKind::Unreachable {
            out.list.push(nodes::returning(None, DUMMY_SP));
        }
    }

    fn compound_condition(&mut self, condition: &Condition, wanted: bool) -> Js {
        match condition {
            Condition::Not(inner) => self.compound_condition(inner, !wanted),
            Condition::And(first, second) | Condition::Or(first, second) => {
                let needs_both = matches!(condition, Condition::And(..)) == wanted;
                let op = if needs_both { BinaryOp::LogicalAnd } else { BinaryOp::LogicalOr };
                nodes::binary(self.compound_condition(first, wanted), op, self.compound_condition(second, wanted))
            }
            Condition::Test { block, with_code } => {
                let mut code = Statements::new(false);
                if *with_code {
                    self.code(*block, &mut code);
                }
                code.after_last(self.condition(self.block(*block).exit.value, wanted))
            }
        }
    }

    fn repeat(&mut self, header: BlockId, label: Option<Label>, body: &[Node], out: &mut Statements) {
        let own = &self.block(header).per_iteration;
        let (test, body) = match body {
            [Node::If(condition, then, otherwise), rest @ ..]
                if own.is_empty() && matches!((&then[..], &otherwise[..]), ([Node::Break(None)], [])) =>
            {
                (Some(self.compound_condition(condition, false)), rest)
            }
            _ => (None, body),
        };
        let (name, mut body) = self.under_label(label, |this| this.nodes(body));
        if !own.is_empty() {
            let registers = own.iter().filter_map(|&var| self.plan.register(self.context.variables, var));
            let decls = registers.map(|register| nodes::declarator(self.register_name(register), None));
            body.list.insert(0, nodes::declaration(VarDeclKind::Let, decls.collect()).into());
        }
        out.repeat(test, body, name);
    }

    /// `a: for (let _$a = 0; ; ) { switch (_$a) { case 0: ...; case 1: ... } break; }`
    fn dispatch(&mut self, label: Label, parts: &[Vec<Node>]) -> Stmt {
        let (name, (selector, cases)) = self.under_label(Some(label), |this| {
            let cases = parts.iter().zip(0..).flat_map(|(part, number)| switch_cases(&[number], this.nodes(part).list));
            let cases = cases.collect();
            (this.selector(label), cases)
        });
        let body =
            vec![switch(nodes::variable(&selector.sym), cases), js::BreakStmt { span: DUMMY_SP, label: None }.into()];
        let init = nodes::declaration(VarDeclKind::Let, vec![nodes::declarator(selector, Some(nodes::number(0)))]);
        let body = Box::new(nodes::block(body).into());
        compact::labelled(
            name,
            js::ForStmt { span: DUMMY_SP, init: Some(init.into()), test: None, update: None, body }.into(),
        )
    }

    fn selector(&self, label: Label) -> Ident {
        nodes::ident(&format!("{}{}", self.context.names.selector_prefix, self.label(label).sym).into(), DUMMY_SP)
    }

    fn under_label<T>(&mut self, label: Option<Label>, write: impl FnOnce(&mut Self) -> T) -> (Option<Ident>, T) {
        let depth = self.labels.len();
        self.labels.extend(label);
        let written = (label.map(|label| self.label(label)), write(self));
        self.labels.truncate(depth);
        written
    }

    /// Labels are named by depth. The capital keeps long ones from being keywords.
    fn label(&self, label: Label) -> Ident {
        let name: Atom = match self.labels.iter().rposition(|&open| open == label) {
            Some(depth @ ..52) => names::short_name(depth).into(),
            Some(depth) => format!("L{depth}").into(),
            None => unreachable!("a jump to a statement that is not around it"),
        };
        nodes::ident(&name, DUMMY_SP)
    }
}

fn switch(discriminant: Js, cases: Vec<js::SwitchCase>) -> Stmt {
    js::SwitchStmt { span: DUMMY_SP, body_ctxt: Default::default(), discriminant, cases }.into()
}

/// With no values, the default.
fn switch_cases(values: &[u32], body: Vec<Stmt>) -> Vec<js::SwitchCase> {
    let case = |value: Option<&u32>, cons| js::SwitchCase {
        span: DUMMY_SP,
        test: value.map(|&value| nodes::number(value)),
        cons,
    };
    let earlier = values.iter().take(values.len().saturating_sub(1));
    earlier.map(|value| case(Some(value), Vec::new())).chain([case(values.last(), body)]).collect()
}
