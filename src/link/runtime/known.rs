//! JavaScript values that are known when linking, and JavaScript's operators on them.

use swc_atoms::Atom;
use swc_ecma_ast::{BinaryOp, Expr, Lit, UnaryOp};

use crate::js::nodes;

#[derive(Clone, Debug, PartialEq)]
pub enum Known {
    Undefined,
    Bool(bool),
    Number(f64),
    String(Atom),
    /// An array that never changes, with its length.
    Array(usize),
    /// Any other object or function.
    Object,
}

impl Known {
    pub fn of_literal(literal: &Lit) -> Option<Self> {
        match literal {
            Lit::Bool(boolean) => Some(Self::Bool(boolean.value)),
            Lit::Num(number) => Some(Self::Number(number.value)),
            Lit::Str(string) => Some(Self::String(string.value.as_str()?.into())),
            _ => None,
        }
    }

    /// The value as an expression, if it is worth repeating wherever it is used.
    pub fn to_expr(&self) -> Option<Expr> {
        match self {
            Self::Undefined => Some(*nodes::undefined()),
            Self::Bool(value) => {
                let opposite = nodes::number(f64::from(u8::from(!value)));
                Some(*nodes::unary(UnaryOp::Bang, opposite))
            }
            Self::Number(value) if value.fract() == 0.0 && value.abs() <= 4_294_967_296.0 => {
                Some(*nodes::number(*value))
            }
            Self::String(text) if text.len() <= 10 => Some(*nodes::string(text)),
            _ => None,
        }
    }

    pub fn is_truthy(&self) -> bool {
        match self {
            Self::Undefined => false,
            Self::Bool(value) => *value,
            Self::Number(value) => *value != 0.0 && !value.is_nan(),
            Self::String(text) => !text.is_empty(),
            Self::Array(_) | Self::Object => true,
        }
    }

    pub fn unary(&self, op: UnaryOp) -> Option<Self> {
        match (op, self) {
            (UnaryOp::Bang, _) => Some(Self::Bool(!self.is_truthy())),
            (UnaryOp::Void, _) => Some(Self::Undefined),
            (UnaryOp::Minus, Self::Number(value)) => Some(Self::Number(-value)),
            _ => None,
        }
    }

    pub fn binary(&self, op: BinaryOp, right: &Self) -> Option<Self> {
        use BinaryOp::*;
        match (op, self, right) {
            (EqEq | EqEqEq, ..) => self.equals(right).map(Self::Bool),
            (NotEq | NotEqEq, ..) => self.equals(right).map(|equal| Self::Bool(!equal)),
            (_, &Self::Number(a), &Self::Number(b)) => match op {
                Lt => Some(Self::Bool(a < b)),
                LtEq => Some(Self::Bool(a <= b)),
                Gt => Some(Self::Bool(a > b)),
                GtEq => Some(Self::Bool(a >= b)),
                Add => Some(Self::Number(a + b)),
                Sub => Some(Self::Number(a - b)),
                Mul => Some(Self::Number(a * b)),
                _ => None,
            },
            _ => None,
        }
    }

    /// Answers only where `==` and `===` agree.
    fn equals(&self, other: &Self) -> Option<bool> {
        match (self, other) {
            (Self::Undefined, _)
            | (_, Self::Undefined)
            | (Self::Bool(_), Self::Bool(_))
            | (Self::Number(_), Self::Number(_))
            | (Self::String(_), Self::String(_)) => Some(self == other),
            _ => None,
        }
    }
}
