//! Finds the stubs that do nothing with blocks but pass them along, such as those that count bits or copy bytes.
//! Without this, an integer that went to one would expose every block that inference could not tell from it.
//!
//! Only arithmetic, plain control flow and calls of functions like themselves are understood.

use petgraph::unionfind::UnionFind;
use swc_atoms::Atom;
use swc_ecma_ast::*;

use super::numeric::signature_by_parameters;
use super::split::Fragment;
use crate::link::Linker;

/// A stub may lead to so many others in a row. This also ends a recursion.
const LONGEST_CHAIN: u32 = 4;
/// One for each letter of a signature.
const MOST_VARIABLES: usize = 26;
const RESULT: usize = 0;
const CONVERSIONS: [&str; 6] = ["BigInt", "Number", "String", "isNaN", "parseFloat", "parseInt"];

/// What an expression may give.
#[derive(Clone, Copy)]
enum Origin {
    /// No block and no closure.
    Plain,
    Variable(usize),
    /// Part of some object, which may be compared or computed with and no more.
    Property,
}

struct Reader<'a> {
    linker: &'a Linker,
    fragment: &'a Fragment,
    depth: u32,
    /// The result, the parameters, and then the locals.
    variables: Vec<Atom>,
    /// Of those between which a value may pass.
    groups: UnionFind<usize>,
}

impl Linker {
    /// Gives `None` if it may do anything.
    pub(in crate::link) fn stub_signature(&self, name: &Atom, depth: u32) -> Option<String> {
        let fragment = &self.stubs.fragments[self.stubs.definer(name).filter(|_| depth < LONGEST_CHAIN)?];
        let mut reader = Reader {
            linker: self,
            fragment,
            depth,
            variables: vec![Atom::default()],
            groups: UnionFind::new(MOST_VARIABLES),
        };
        match &fragment.stmts[..] {
            [Stmt::Decl(Decl::Fn(declaration))] => reader
                .function(&declaration.function)
                .or_else(|| signature_by_parameters(&declaration.function, &|callee| reader.is_plain_function(callee))),
            [Stmt::Decl(Decl::Var(declaration))] if declaration.decls.len() == 1 => {
                reader.is_plain_function(declaration.decls[0].init.as_ref()?).then(|| "_".to_owned())
            }
            _ => None,
        }
    }
}

impl Reader<'_> {
    fn function(&mut self, function: &Function) -> Option<String> {
        (!function.is_async && !function.is_generator).then_some(())?;
        function.params.iter().try_for_each(|param| self.declare(&param.pat).map(drop))?;
        function.body.as_ref()?.stmts.iter().try_for_each(|stmt| self.statement(stmt))?;
        let params = 1..=function.params.len();
        if !params.clone().any(|param| self.groups.equiv(param, RESULT)) {
            return Some("_".to_owned());
        }
        let terms: Vec<_> = params.map(|param| if self.groups.equiv(param, RESULT) { "a" } else { "_" }).collect();
        Some(format!("{} -> a", terms.join(", ")))
    }

    fn declare(&mut self, pattern: &Pat) -> Option<usize> {
        let name = &pattern.as_ident()?.sym;
        let is_new = self.variable(name).is_none() && !self.fragment.free.contains(name);
        (is_new && self.variables.len() < MOST_VARIABLES).then(|| self.variables.push(name.clone()))?;
        Some(self.variables.len() - 1)
    }

    fn variable(&self, name: &Atom) -> Option<usize> {
        self.variables.iter().position(|other| other == name)
    }

    fn assign(&mut self, variable: usize, value: &Expr) -> Option<Origin> {
        match self.expression(value)? {
            Origin::Plain => {}
            Origin::Variable(other) => _ = self.groups.union(variable, other),
            Origin::Property => return None,
        }
        Some(Origin::Variable(variable))
    }

    fn declaration(&mut self, declaration: &VarDecl) -> Option<()> {
        declaration.decls.iter().try_for_each(|declarator| {
            let variable = self.declare(&declarator.name)?;
            declarator.init.iter().try_for_each(|value| self.assign(variable, value).map(drop))
        })
    }

    fn statement(&mut self, stmt: &Stmt) -> Option<()> {
        match stmt {
            Stmt::Empty(_) | Stmt::Break(_) | Stmt::Continue(_) => Some(()),
            Stmt::Block(block) => block.stmts.iter().try_for_each(|stmt| self.statement(stmt)),
            Stmt::Decl(Decl::Var(declaration)) => self.declaration(declaration),
            Stmt::Expr(it) => self.operands([&it.expr]).map(drop),
            Stmt::Return(it) => it.arg.iter().try_for_each(|value| self.assign(RESULT, value).map(drop)),
            Stmt::If(it) => {
                self.operands([&it.test])?;
                [&it.cons].into_iter().chain(&it.alt).try_for_each(|stmt| self.statement(stmt))
            }
            Stmt::While(WhileStmt { test, body, .. }) | Stmt::DoWhile(DoWhileStmt { test, body, .. }) => {
                self.operands([test]).and_then(|_| self.statement(body))
            }
            Stmt::For(it) => {
                match &it.init {
                    Some(VarDeclOrExpr::VarDecl(declaration)) => self.declaration(declaration)?,
                    Some(VarDeclOrExpr::Expr(start)) => _ = self.operands([start])?,
                    None => {}
                }
                self.operands(it.test.iter().chain(&it.update)).and_then(|_| self.statement(&it.body))
            }
            _ => None,
        }
    }

    /// For an operation that gives a number, a string or a boolean.
    fn operands<'e>(&mut self, operands: impl IntoIterator<Item = &'e Box<Expr>>) -> Option<Origin> {
        operands.into_iter().try_for_each(|operand| self.expression(operand).map(drop)).map(|()| Origin::Plain)
    }

    fn either(&mut self, first: &Expr, second: &Expr) -> Option<Origin> {
        Some(match (self.expression(first)?, self.expression(second)?) {
            (Origin::Plain, only) | (only, Origin::Plain) => only,
            (Origin::Variable(a), Origin::Variable(b)) => (self.groups.union(a, b), Origin::Variable(a)).1,
            _ => Origin::Property,
        })
    }

    fn expression(&mut self, expr: &Expr) -> Option<Origin> {
        match expr.unwrap_parens() {
            Expr::Lit(Lit::Num(_) | Lit::Str(_) | Lit::Bool(_) | Lit::BigInt(_)) => Some(Origin::Plain),
            Expr::Ident(name) => self.variable(&name.sym).map(Origin::Variable),
            Expr::Unary(it) if it.op != UnaryOp::Delete => self.operands([&it.arg]),
            Expr::Update(it) if it.arg.is_ident() => self.operands([&it.arg]),
            Expr::Bin(it) if it.op.may_short_circuit() => self.either(&it.left, &it.right),
            Expr::Bin(it) if !matches!(it.op, BinaryOp::In | BinaryOp::InstanceOf) => {
                self.operands([&it.left, &it.right])
            }
            Expr::Cond(it) => self.operands([&it.test]).and_then(|_| self.either(&it.cons, &it.alt)),
            Expr::Assign(it) => self.assign(self.variable(&it.left.as_ident()?.sym)?, &it.right),
            Expr::Member(it) => match (self.expression(&it.obj)?, &it.prop) {
                // The names of an object's fields have one letter.
                (_, MemberProp::Ident(name)) if name.sym.len() > 1 => Some(Origin::Property),
                (Origin::Property, MemberProp::Computed(key)) => self.operands([&key.expr]).map(|_| Origin::Property),
                _ => None,
            },
            Expr::Call(it) if it.args.iter().all(|arg| arg.spread.is_none()) => {
                self.is_plain_function(it.callee.as_expr()?).then_some(())?;
                self.operands(it.args.iter().map(|arg| &arg.expr))
            }
            _ => None,
        }
    }

    /// Whether it only looks at its arguments, and gives no block.
    fn is_plain_function(&self, callee: &Expr) -> bool {
        let free = |expr: &Expr| expr.as_ident().map(|it| it.sym.clone()).filter(|it| self.fragment.free.contains(it));
        let is_global = |name: &Atom| self.linker.stubs.symbol(name).is_none();
        if let Expr::Member(member) = callee {
            return member.prop.is_ident() && free(&member.obj).is_some_and(|name| name == "Math" && is_global(&name));
        }
        free(callee).is_some_and(|name| match self.linker.implicit_symbol(&name) {
            Some(_) => self.linker.signature_within(&name, self.depth + 1).is_some_and(|signature| signature == "_"),
            None => CONVERSIONS.contains(&name.as_str()),
        })
    }
}
