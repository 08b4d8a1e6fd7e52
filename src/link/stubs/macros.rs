//! Expands the macros that js_of_ocaml offers to stubs, such as `FIELD(block, 0)`.

use swc_common::{BytePos, Mark};
use swc_ecma_ast::*;
use swc_ecma_visit::{VisitMut, VisitMutWith};

use crate::js::nodes::{self, Js, binary, number, parenthesised, string};

pub const NAMES: [&str; 8] = ["FLAG", "CONFIG", "BUILD_CONFIG", "BLOCK", "TAG", "LENGTH", "FIELD", "ISBLOCK"];

pub struct Expander {
    /// The mark of free variables: a stub may have its own `TAG`.
    pub free: Mark,
    /// The first call that makes no sense.
    pub error: Option<(BytePos, String)>,
}

impl VisitMut for Expander {
    fn visit_mut_expr(&mut self, expr: &mut Expr) {
        expr.visit_mut_children_with(self);
        if let Expr::Call(call) = expr
            && let Some(name) = call.callee.as_expr().and_then(|callee| callee.as_ident())
            && NAMES.contains(&&*name.sym)
            && name.ctxt.outer() == self.free
        {
            let plain = |arg: &ExprOrSpread| arg.spread.is_none().then(|| (*arg.expr).clone());
            let args: Option<Vec<Expr>> = call.args.iter().map(plain).collect();
            match args.and_then(|args| expand(&name.sym, &args)) {
                Some(expansion) => *expr = *expansion,
                None => drop(self.error.get_or_insert((call.span.lo, name.sym.to_string()))),
            }
        }
    }
}

fn expand(name: &str, args: &[Expr]) -> Option<Js> {
    let operand = |expr: &Expr| Box::new(expr.clone());
    Some(match (name, args) {
        ("FLAG", [Expr::Lit(Lit::Str(flag))]) => flag_value(flag.value.as_str()?)?.into(),
        ("CONFIG", [Expr::Lit(Lit::Str(key))]) => match key.value.as_str()? {
            "effects" => string("disabled"),
            flag => flag_value(flag)?.into(),
        },
        ("BUILD_CONFIG", []) => string("effects=disabled"),
        ("BLOCK", [_, ..]) => nodes::array(args.iter().map(operand)),
        ("TAG", [block]) => nodes::get(nodes::index(operand(block), number(0))),
        ("FIELD", [block, Expr::Lit(Lit::Num(field))]) => {
            nodes::get(nodes::index(operand(block), number(field.value + 1.0)))
        }
        ("FIELD", [block, field]) => {
            nodes::get(nodes::index(operand(block), binary(operand(field), BinaryOp::Add, number(1))))
        }
        ("LENGTH", [block]) => {
            let length = nodes::get(nodes::property(operand(block), "length"));
            parenthesised(binary(length, BinaryOp::Sub, number(1)))
        }
        ("ISBLOCK", [value]) => {
            let kind = nodes::unary(UnaryOp::TypeOf, operand(value));
            parenthesised(binary(kind, BinaryOp::NotEqEq, string("number")))
        }
        _ => return None,
    })
}

/// The settings of js_of_ocaml under which stubs would see what they see here.
fn flag_value(flag: &str) -> Option<bool> {
    match flag {
        "use-js-string" | "excwrap" | "strict" | "genprim" | "safestring" | "debugger" => Some(true),
        "effects" | "doubletranslate" | "with-js-error" | "toplevel" | "wasi" | "es6" | "pretty" | "debuginfo" => {
            Some(false)
        }
        _ => None,
    }
}
