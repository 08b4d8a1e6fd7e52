//! Finds the parameters that a stub only computes with, and whether it only returns what it has computed. No block can be
//! seen or made that way, whatever else the stub does.

use rustc_hash::FxHashSet;
use swc_atoms::Atom;
use swc_ecma_ast::*;
use swc_ecma_visit::{Visit, VisitWith};

struct Survey<'a> {
    is_plain_function: &'a dyn Fn(&Expr) -> bool,
    /// The names that stand anywhere but as an operand or an index.
    exposed: FxHashSet<Atom>,
    /// The names that were taken for plain functions, which holds unless the stub binds them again.
    trusted: Vec<Atom>,
    returns_anything: bool,
}

impl Survey<'_> {
    /// For an operation that only looks at them, and gives no block.
    fn operands<'e>(&mut self, expr: &'e Expr) -> Option<Vec<&'e Expr>> {
        Some(match expr.unwrap_parens() {
            Expr::Lit(_) => Vec::new(),
            Expr::Bin(it) if !it.op.may_short_circuit() && !matches!(it.op, BinaryOp::In | BinaryOp::InstanceOf) => {
                vec![&it.left, &it.right]
            }
            Expr::Unary(UnaryExpr { arg, .. }) | Expr::Update(UpdateExpr { arg, .. }) => vec![arg],
            Expr::Call(it) if it.args.iter().all(|arg| arg.spread.is_none()) => {
                let callee = it.callee.as_expr().filter(|callee| (self.is_plain_function)(callee))?;
                self.trusted.push(callee.as_member().map_or(callee, |member| &member.obj).as_ident()?.sym.clone());
                it.args.iter().map(|arg| &*arg.expr).collect()
            }
            _ => return None,
        })
    }

    fn operand(&mut self, operand: &Expr) {
        if !operand.unwrap_parens().is_ident() {
            operand.visit_with(self);
        }
    }
}

impl Visit for Survey<'_> {
    fn visit_ident(&mut self, name: &Ident) {
        self.exposed.insert(name.sym.clone());
    }

    fn visit_expr(&mut self, expr: &Expr) {
        match self.operands(expr) {
            Some(operands) => operands.into_iter().for_each(|operand| self.operand(operand)),
            None => expr.visit_children_with(self),
        }
    }

    fn visit_computed_prop_name(&mut self, key: &ComputedPropName) {
        self.operand(&key.expr);
    }

    fn visit_return_stmt(&mut self, stmt: &ReturnStmt) {
        self.returns_anything |= stmt.arg.as_ref().is_some_and(|value| self.operands(value).is_none());
        stmt.visit_children_with(self);
    }
}

/// In the notation of the `@blocks` tag.
pub fn signature_by_parameters(function: &Function, is_plain_function: &dyn Fn(&Expr) -> bool) -> Option<String> {
    let returns_anything = function.is_async || function.is_generator;
    let mut survey = Survey { is_plain_function, exposed: FxHashSet::default(), trusted: Vec::new(), returns_anything };
    function.body.visit_with(&mut survey);
    let params: Vec<&Atom> =
        function.params.iter().map(|param| Some(&param.pat.as_ident()?.sym)).collect::<Option<_>>()?;
    let mut spoilers = survey.trusted.iter().cloned().chain(["arguments", "eval"].map(Atom::from));
    (!spoilers.any(|name| survey.exposed.contains(&name) || params.contains(&&name))).then_some(())?;
    let terms: String =
        params.into_iter().map(|name| if survey.exposed.contains(name) { "!, " } else { "_, " }).collect();
    Some(format!("{terms}... -> {}", if survey.returns_anything { "!" } else { "_" }))
}
