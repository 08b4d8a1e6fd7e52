//! Writes values and instructions as JavaScript expressions.

use super::statements::Writer;
use super::values;
use crate::ir::*;
use crate::js::nodes::{self, Js};
use crate::js::{FOREIGN_CODE, INTENDED_CHANGE};
use swc_common::DUMMY_SP;
use swc_ecma_ast::{AssignOp, BinaryOp, Expr, UnaryOp};

/// A sum of products by up to this stays exact however many terms a tree can hold.
const LARGEST_UNWRAPPED_FACTOR: u32 = 1 << 10;

/// How much of an integer its user looks at, which decides whether it must be wrapped.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Need {
    Exact,
    /// The user adds it to something that is wrapped later.
    Term,
    /// The user converts it to 32 bits.
    Bits,
}

impl<'a> Writer<'a> {
    pub fn value(&mut self, value: Value) -> Js {
        self.operand(value, Need::Exact)
    }

    pub fn result_of(&mut self, instr: &Instr) -> Js {
        let usage = &self.context.variables.usage[instr.result];
        match instr.op {
            Op::Prim(prim) if prim.is_test() && usage.tests == usage.uses && usage.definitions == 1 => {
                self.test(instr, true)
            }
            _ => self.expression(instr, Need::Exact),
        }
    }

    /// Something that is truthy when `value` is `wanted`.
    pub fn condition(&mut self, value: Value, wanted: bool) -> Js {
        match self.nested(value) {
            Some(instr) if matches!(instr.op, Op::Prim(prim) if prim.is_test()) => self.test(instr, wanted),
            _ if wanted => self.value(value),
            _ => nodes::unary(UnaryOp::Bang, self.value(value)),
        }
    }

    pub fn nested(&self, value: Value) -> Option<&'a Instr> {
        self.plan.trees.nested(self.context.program, self.id, self.context.variables, value)
    }

    fn operand(&mut self, value: Value, need: Need) -> Js {
        let context = self.context;
        match (self.nested(value), value) {
            (Some(instr), _) => self.expression(instr, need),
            (_, Value::Var(var)) => context.name(var).map_or_else(|| nodes::number(0), nodes::variable),
            (_, Value::Int(n)) => nodes::number(n),
            (_, Value::Unused) => nodes::number(0),
            (_, Value::Const(id)) => match &context.program.constants[id] {
                Constant::Float(bits) => nodes::number(f64::from_bits(*bits)),
                Constant::String(bytes) => nodes::byte_string(bytes),
                Constant::Text(text) => nodes::string(text),
                Constant::Runtime(id) | Constant::Exception(id) => nodes::variable(&context.runtime[*id]),
                Constant::Element(id, index) => {
                    nodes::get(nodes::index(nodes::variable(&context.runtime[*id]), nodes::number(*index)))
                }
                other => unreachable!("{other:?} is given a definition before emission"),
            },
        }
    }

    fn values(&mut self, values: &[Value]) -> Vec<Js> {
        values.iter().map(|&value| self.value(value)).collect()
    }

    fn expression(&mut self, instr: &Instr, need: Need) -> Js {
        let args = &instr.args[..];
        let span = self.context.origins.at(instr.location);
        match instr.op {
            Op::Closure(func) => self.closure(func, instr.result),
            Op::Call { .. } => nodes::call(self.value(args[0]), self.values(&args[1..]), span),
            Op::Extern(id) => nodes::call(nodes::variable(&self.context.runtime[id]), self.values(args), span),
            Op::Block { tag, .. } => values::block(tag, args.iter().map(|&arg| self.value(arg))),
            Op::Field(index, access) => nodes::get(values::field(self.value(args[0]), index, access)),
            Op::SetField(index, access) => {
                nodes::assign(values::field(self.value(args[0]), index, access), AssignOp::Assign, self.value(args[1]))
            }
            Op::Prim(prim) if prim.is_test() => {
                let test = self.test(instr, true);
                let is_boolean = !matches!(prim, Prim::BoolOfJs | Prim::Not);
                if need != Need::Exact && is_boolean {
                    test
                } else {
                    nodes::conditional(test, nodes::number(1), nodes::number(0))
                }
            }
            Op::Prim(prim) => match self.arithmetic(instr, prim, need) {
                Some(result) => result,
                None => self.primitive(instr, prim, need),
            },
        }
    }

    /// The operation and its operands, in the order in which they are written.
    fn oriented(&self, instr: &Instr, prim: Prim) -> (Prim, Value, Value) {
        let (first, last) = (instr.args[0], instr.args[instr.args.len() - 1]);
        match prim.commuted().filter(|_| self.plan.trees.is_commuted(self.context.variables.local(instr.result))) {
            Some(commuted) => (commuted, last, first),
            None => (prim, first, last),
        }
    }

    fn arithmetic(&mut self, instr: &Instr, prim: Prim, need: Need) -> Option<Js> {
        use {BinaryOp as B, Need::*};
        let constant = instr.args.last()?.int();
        // The operator, what it needs of its operands, and what its result is good enough for.
        let (op, operands, unwrapped) = match prim {
            Prim::Add => (B::Add, Term, Term),
            Prim::Sub => (B::Sub, Term, Term),
            Prim::Mul if constant.is_some_and(|n| n.unsigned_abs() <= LARGEST_UNWRAPPED_FACTOR) => {
                (B::Mul, Exact, Term)
            }
            Prim::Mul => (B::Mul, Exact, Bits),
            Prim::Div => (B::Div, Exact, Bits),
            Prim::Mod => (B::Mod, Exact, Term),
            Prim::And => (B::BitAnd, Bits, Exact),
            Prim::Or => (B::BitOr, Bits, Exact),
            Prim::Xor => (B::BitXor, Bits, Exact),
            Prim::Shl => (B::LShift, Bits, Exact),
            Prim::Shr => (B::RShift, Bits, Exact),
            Prim::UShr if constant.is_some_and(|n| n & 31 != 0) => (B::ZeroFillRShift, Bits, Exact),
            Prim::UShr => (B::ZeroFillRShift, Bits, Term),
            Prim::AddExact | Prim::FloatAdd | Prim::StringConcat => (B::Add, Exact, Exact),
            Prim::SubExact | Prim::FloatSub => (B::Sub, Exact, Exact),
            Prim::MulExact | Prim::FloatMul => (B::Mul, Exact, Exact),
            Prim::ModExact => (B::Mod, Exact, Exact),
            Prim::FloatDiv => (B::Div, Exact, Exact),
            _ => return None,
        };
        let (_, mut left, mut right) = self.oriented(instr, prim);
        if let (Prim::AddExact, Value::Int(offset)) = (prim, right) {
            match (left, self.nested(left).map(|inner| (inner.op, &inner.args[..]))) {
                (Value::Int(base), _) => return Some(nodes::number(f64::from(base) + f64::from(offset))),
                (_, Some((Op::Prim(Prim::AddExact), &[base, Value::Int(first)]))) => match first.checked_add(offset) {
                    Some(0) => return Some(self.value(base)),
                    Some(sum) => (left, right) = (base, Value::Int(sum)),
                    None => {}
                },
                _ => {}
            }
        }
        let left = self.operand(left, operands);
        let result = match (op, right) {
            (B::Add, Value::Int(n @ ..0)) => nodes::binary(left, B::Sub, nodes::number(-f64::from(n))),
            (B::BitXor, Value::Int(-1)) => nodes::unary(UnaryOp::Tilde, left),
            _ => nodes::binary(left, op, self.operand(right, operands)),
        };
        Some(if need < unwrapped { wrapped(result) } else { result })
    }

    fn test(&mut self, instr: &Instr, wanted: bool) -> Js {
        let Op::Prim(prim) = instr.op else { unreachable!("only primitives are tests") };
        let (prim, left, right) = self.oriented(instr, prim);
        let oriented = |cmp: Cmp| operator(if wanted { cmp } else { cmp.negated() });
        let op = match prim {
            Prim::Not => return self.condition(left, !wanted),
            Prim::BoolOfJs => return self.condition(left, wanted),
            Prim::IsInt => return values::is_int(self.value(left), wanted),
            Prim::CompareUnsigned(cmp) => {
                return nodes::binary(self.unsigned(left), oriented(cmp), self.unsigned(right));
            }
            Prim::Compare(cmp) => return nodes::binary(self.value(left), oriented(cmp), self.value(right)),
            Prim::CompareFloats(cmp) if cmp.is_equality() => {
                return nodes::binary(self.value(left), oriented(cmp), self.value(right));
            }
            Prim::CompareFloats(cmp) => operator(cmp),
            Prim::JsEquals => BinaryOp::EqEq,
            _ => BinaryOp::InstanceOf,
        };
        let test = nodes::binary(self.value(left), op, self.value(right));
        if wanted { test } else { nodes::unary(UnaryOp::Bang, test) }
    }

    fn unsigned(&mut self, value: Value) -> Js {
        match value {
            Value::Int(n) => nodes::number(n as u32),
            _ => nodes::binary(self.operand(value, Need::Bits), BinaryOp::ZeroFillRShift, nodes::number(0)),
        }
    }

    fn primitive(&mut self, instr: &Instr, prim: Prim, need: Need) -> Js {
        let args = &instr.args[..];
        let span = self.context.origins.at(instr.location);
        match prim {
            Prim::Copy | Prim::Restore | Prim::Opaque | Prim::CellNew | Prim::CellGet | Prim::RuntimeGet => {
                self.operand(args[0], need)
            }
            Prim::CellSet | Prim::RuntimeSet => {
                let (target, value) = (self.value(args[0]), self.value(args[1]));
                match *target {
                    Expr::Ident(mut target) => {
                        target.span = self.context.mark(INTENDED_CHANGE);
                        super::compact::assignment(target, value)
                    }
                    _ => value,
                }
            }
            Prim::Neg => {
                let negated = nodes::unary(UnaryOp::Minus, self.operand(args[0], Need::Term));
                if need == Need::Exact { wrapped(negated) } else { negated }
            }
            Prim::FloatNeg => nodes::unary(UnaryOp::Minus, self.value(args[0])),
            Prim::IntOfFloat => wrapped(self.value(args[0])),
            Prim::Tag => values::tag(self.value(args[0])),
            Prim::NamedTag => values::named_tag(self.value(args[0])),
            Prim::StringLength | Prim::SlotCount => values::length(self.value(args[0])),
            Prim::ArrayLength => values::array_length(self.value(args[0])),
            Prim::BytesLength => values::bytes_length(self.value(args[0])),
            Prim::StringGet => nodes::call(
                nodes::get(nodes::property(self.value(args[0]), "charCodeAt")),
                [self.value(args[1])],
                DUMMY_SP,
            ),
            Prim::Int64Low | Prim::Int64High => values::int64_half(self.value(args[0]), prim == Prim::Int64High),
            Prim::Load => nodes::get(nodes::index(self.value(args[0]), self.value(args[1]))),
            Prim::Store(_) => nodes::assign(
                nodes::index(self.value(args[0]), self.value(args[1])),
                AssignOp::Assign,
                self.value(args[2]),
            ),
            Prim::Caught => nodes::variable(&self.context.names.thrown),
            Prim::Callee => {
                self.needs_own_name = true;
                nodes::variable(&self.context.names.callee)
            }
            Prim::CallInChain => {
                nodes::call(nodes::get(nodes::property(self.value(args[0]), "call")), self.values(&args[1..]), span)
            }
            Prim::Chain => {
                self.needs_this = true;
                nodes::this()
            }
            Prim::CallChecked => {
                let count = nodes::number(args.len() as u32 - 2);
                let fits = nodes::binary(values::cached_arity(self.value(args[1])), BinaryOp::EqEqEq, count);
                let direct = nodes::call(self.value(args[1]), self.values(&args[2..]), span);
                nodes::conditional(fits, direct, nodes::call(self.value(args[0]), self.values(&args[1..]), span))
            }
            Prim::Int64Make | Prim::Construct | Prim::JsNew => {
                nodes::construct(self.value(args[0]), self.values(&args[1..]), span)
            }
            _ => self.interop(instr, prim),
        }
    }

    fn interop(&mut self, instr: &Instr, prim: Prim) -> Js {
        let args = &instr.args[..];
        let span = self.context.origins.at(instr.location);
        let member = |this: &mut Self| {
            let member = nodes::member(this.value(args[0]), this.value(args[1]));
            swc_ecma_ast::MemberExpr { span, ..member }
        };
        match prim {
            Prim::JsCode | Prim::JsPureCode => self.context.snippets.get(args[0], self.context.mark(FOREIGN_CODE)),
            Prim::JsGet => nodes::get(member(self)),
            Prim::JsSet => {
                let store = nodes::assign(member(self), AssignOp::Assign, self.value(args[2]));
                self.giving_unit(instr, store)
            }
            Prim::JsDelete => {
                let deletion = nodes::unary(UnaryOp::Delete, nodes::get(member(self)));
                self.giving_unit(instr, deletion)
            }
            Prim::JsMethodCall => nodes::call(nodes::get(member(self)), self.values(&args[2..]), span),
            Prim::JsCall => {
                // A function that was read from an object must not get that object as `this`.
                let callee = self.value(args[0]);
                let is_property = matches!(callee.unwrap_parens(), Expr::Member(_) | Expr::OptChain(_));
                let callee = if is_property { nodes::sequence(nodes::number(0), callee) } else { callee };
                nodes::call(callee, self.values(&args[1..]), span)
            }
            Prim::JsArray => nodes::array(self.values(args)),
            Prim::JsObject => {
                let constants = &self.context.program.constants;
                nodes::object(
                    args.chunks(2)
                        .map(|pair| (constants.text(pair[0]).unwrap_or_default(), self.value(pair[1])))
                        .collect(),
                )
            }
            Prim::JsTypeOf => nodes::unary(UnaryOp::TypeOf, self.value(args[0])),
            Prim::JsOfBool => nodes::unary(UnaryOp::Bang, self.condition(args[0], false)),
            _ => unreachable!("{prim:?} is lowered before emission"),
        }
    }

    fn giving_unit(&self, instr: &Instr, effect: Js) -> Js {
        if self.context.variables.usage[instr.result].uses == 0 {
            effect
        } else {
            nodes::sequence(effect, nodes::number(0))
        }
    }
}

fn wrapped(integer: Js) -> Js {
    nodes::binary(integer, BinaryOp::BitOr, nodes::number(0))
}

fn operator(cmp: Cmp) -> BinaryOp {
    match cmp {
        Cmp::Eq => BinaryOp::EqEqEq,
        Cmp::Ne => BinaryOp::NotEqEq,
        Cmp::Lt => BinaryOp::Lt,
        Cmp::Le => BinaryOp::LtEq,
        Cmp::Gt => BinaryOp::Gt,
        Cmp::Ge => BinaryOp::GtEq,
    }
}
