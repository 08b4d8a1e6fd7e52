//! Checks the JavaScript itself, which catches what goes wrong after the IR's last check: no closure
//! made in a loop captures a variable that later iterations assign again.

use rustc_hash::FxHashSet;
use swc_common::{BytePos, GLOBALS, Globals, Span};
use swc_ecma_ast::*;
use swc_ecma_visit::{Visit, VisitWith};

use crate::js::syntax;
use crate::js::{FOREIGN_CODE, INTENDED_CHANGE};

/// `body` is the initialiser, written with the marks of `js::generated`.
pub fn check_captures_in_output(body: Vec<Stmt>) -> Result<(), String> {
    let mut program = Program::Script(Script { body, ..Script::default() });
    let mut checker = Checker::default();
    GLOBALS.set(&Globals::new(), || {
        syntax::resolve(&mut program);
        program.visit_with(&mut checker);
    });
    checker.problem.map_or(Ok(()), Err)
}

/// The loops around a point whose next iteration control can still get to, a bit for each depth.
/// Code that leaves a loop is often written inside its braces, and is not repeated by it.
type Repeats = u128;

#[derive(Default)]
struct Loop {
    assigned: FxHashSet<Id>,
    captured: Vec<Id>,
    /// By a `let` in its body.
    declared: FxHashSet<Id>,
}

/// Where `break` and `continue` lead.
struct Target {
    label: Option<Ident>,
    is_breakable: bool,
    on_break: Repeats,
    on_continue: Option<Repeats>,
}

/// The state within one function, whose statements are walked backwards.
#[derive(Default)]
struct Walk {
    loops: Vec<Loop>,
    targets: Vec<Target>,
    /// What holds of the expression being visited.
    here: Repeats,
    on_throw: Repeats,
    mentioned: FxHashSet<Id>,
    bound: FxHashSet<Id>,
}

#[derive(Default)]
struct Checker {
    walk: Walk,
    problem: Option<String>,
}

fn has_mark(span: Span, mark: BytePos) -> bool {
    span.lo == mark
}

impl Checker {
    fn repeating_loops(&mut self) -> impl Iterator<Item = &mut Loop> {
        let here = self.walk.here;
        self.walk.loops.iter_mut().zip(0..Repeats::BITS).filter(move |(_, depth)| here >> depth & 1 == 1).map(|it| it.0)
    }

    fn assign(&mut self, target: &Ident) {
        if !has_mark(target.span, INTENDED_CHANGE) {
            self.repeating_loops().for_each(|around| _ = around.assigned.insert(target.to_id()));
        }
    }

    fn closure(&mut self, function: &Expr) {
        let outer = std::mem::take(&mut self.walk);
        function.visit_children_with(self);
        let Walk { mentioned, bound, .. } = std::mem::replace(&mut self.walk, outer);
        let free: Vec<Id> = mentioned.difference(&bound).cloned().collect();
        self.repeating_loops().for_each(|around| around.captured.extend_from_slice(&free));
        self.walk.mentioned.extend(free);
    }

    fn evaluate(&mut self, node: &impl VisitWith<Self>, after: Repeats) -> Repeats {
        self.walk.here = after | self.walk.on_throw;
        node.visit_with(self);
        self.walk.here
    }

    fn statements(&mut self, stmts: &[Stmt], after: Repeats) -> Repeats {
        stmts.iter().rfold(after, |after, stmt| self.statement(stmt, None, after))
    }

    fn inside(&mut self, target: Target, walk: impl FnOnce(&mut Self) -> Repeats) -> Repeats {
        self.walk.targets.push(target);
        let before = walk(self);
        self.walk.targets.pop();
        before
    }

    fn jump(&self, label: &Option<Ident>, follow: impl Fn(&Target) -> Option<Repeats>) -> Repeats {
        let is_meant = |target: &&Target| match label {
            Some(label) => target.label.as_ref().is_some_and(|own| own.sym == label.sym),
            None => target.is_breakable,
        };
        self.walk.targets.iter().rev().filter(is_meant).find_map(follow).unwrap_or(0)
    }

    /// From what holds after a statement, gives what holds before it.
    fn statement(&mut self, stmt: &Stmt, label: Option<&Ident>, after: Repeats) -> Repeats {
        let target = |is_breakable| Target { label: label.cloned(), is_breakable, on_break: after, on_continue: None };
        match stmt {
            Stmt::Block(block) => self.statements(&block.stmts, after),
            Stmt::Return(_) | Stmt::Throw(_) => self.evaluate(stmt, 0),
            Stmt::Break(jump) => self.jump(&jump.label, |target| Some(target.on_break)),
            Stmt::Continue(jump) => self.jump(&jump.label, |target| target.on_continue),
            Stmt::If(IfStmt { test, cons, alt, .. }) => {
                let otherwise = alt.as_ref().map_or(after, |alt| self.statement(alt, None, after));
                let then = self.statement(cons, None, after);
                self.evaluate(test, then | otherwise)
            }
            Stmt::Labeled(LabeledStmt { label, body, .. }) => {
                let target = Target { label: Some(label.clone()), ..target(false) };
                self.inside(target, |this| this.statement(body, Some(label), after))
            }
            Stmt::Switch(SwitchStmt { discriminant, cases, .. }) => {
                let chosen = self.inside(target(true), |this| {
                    let has_default = cases.iter().any(|case| case.test.is_none());
                    let (mut next, mut any) = (after, if has_default { 0 } else { after });
                    for case in cases.iter().rev() {
                        next = this.statements(&case.cons, next);
                        any |= next;
                    }
                    any
                });
                self.evaluate(discriminant, chosen)
            }
            Stmt::Try(attempt) => {
                let handler = attempt.handler.as_ref().map_or(0, |catch| self.statements(&catch.body.stmts, after));
                let outer = std::mem::replace(&mut self.walk.on_throw, handler);
                let before = self.statements(&attempt.block.stmts, after);
                self.walk.on_throw = outer;
                before
            }
            Stmt::For(repeat) => self.repeat(repeat, target(true)),
            _ => self.evaluate(stmt, after),
        }
    }

    fn repeat(&mut self, repeat: &ForStmt, target: Target) -> Repeats {
        // A loop that declares its own selector only stands for jumps forward.
        let is_dispatch = matches!(repeat.init, Some(VarDeclOrExpr::VarDecl(_)));
        let own = (1 as Repeats).checked_shl(self.walk.loops.len() as u32).filter(|_| !is_dispatch).unwrap_or(0);
        let after = target.on_break;
        // Once round, it may leave to wherever the loops around it lead.
        let again = own | after | self.walk.on_throw;
        self.walk.loops.push(Loop::default());
        let body = self
            .inside(Target { on_continue: Some(again), ..target }, |this| this.statement(&repeat.body, None, again));
        let before = self.evaluate(&repeat.test, body | if repeat.test.is_some() { after } else { 0 });
        let Loop { assigned, captured, declared } = self.walk.loops.pop().unwrap_or_default();
        if let Some((name, _)) = captured.iter().find(|id| assigned.contains(id) && !declared.contains(id)) {
            self.problem = Some(format!("a closure made in a loop captures `{name}`, which the loop assigns"));
        }
        self.evaluate(&repeat.init, before & !own)
    }
}

impl Visit for Checker {
    fn visit_script(&mut self, script: &Script) {
        self.statements(&script.body, 0);
    }

    fn visit_function_body(&mut self, body: &FunctionBody) {
        self.statements(&body.stmts, 0);
    }

    fn visit_expr(&mut self, expr: &Expr) {
        match expr {
            Expr::Paren(snippet) if has_mark(snippet.span, FOREIGN_CODE) => {}
            Expr::Fn(_) | Expr::Arrow(_) => self.closure(expr),
            Expr::Ident(ident) => _ = self.walk.mentioned.insert(ident.to_id()),
            _ => expr.visit_children_with(self),
        }
    }

    fn visit_pat(&mut self, pattern: &Pat) {
        self.walk.bound.extend(pattern.as_ident().map(|binding| binding.to_id()));
    }

    fn visit_var_decl(&mut self, list: &VarDecl) {
        list.visit_children_with(self);
        for declarator in &list.decls {
            let Some(name) = declarator.name.as_ident() else { continue };
            if list.kind == VarDeclKind::Let {
                self.walk.loops.iter_mut().for_each(|around| _ = around.declared.insert(name.to_id()));
            } else if declarator.init.is_some() {
                self.assign(name);
            }
        }
    }

    fn visit_assign_expr(&mut self, assignment: &AssignExpr) {
        assignment.left.as_ident().into_iter().for_each(|target| self.assign(target));
        assignment.visit_children_with(self);
    }

    fn visit_update_expr(&mut self, update: &UpdateExpr) {
        update.arg.as_ident().into_iter().for_each(|target| self.assign(target));
        update.visit_children_with(self);
    }
}
