//! Folding rules for known externals: comparison by type, strings and Int64.

use super::{Folder, Outcome, constant, rewrite};
use crate::ir::*;

impl Folder<'_> {
    pub(super) fn fold_library(&mut self, known: Known, args: &[Value]) -> Option<Outcome> {
        let constants = &mut self.program.constants;
        match (known, args) {
            (Known::Relation(cmp), &[a, b]) => self.specialise_relation(cmp, a, b),
            (Known::Compare | Known::CompareWithLeaf, &[a, b]) => self.specialise_compare(known, a, b),
            (Known::CompareInts, &[Value::Int(a), Value::Int(b)]) => constant(a.cmp(&b) as i32),
            (Known::StringGet, &[text, Value::Int(index)]) => {
                constant((*constants.string(text)?.get(index as usize)?).into())
            }
            (Known::MakeArray, &[_, element]) => self.specialise_array(element, args),
            (Known::StringOfBytes, &[bytes]) => self.recognise_concatenation(bytes),
            (Known::ObjTag, &[block]) => self.block(block).and_then(|_| rewrite(Prim::Tag, args)),
            (Known::ObjDup, &[block]) => {
                let (tag, fields) = constants.block(block).filter(|(_, fields)| (1..=32).contains(&fields.len()))?;
                // Only an array literal is a copy of a constant.
                Some(Outcome::Rewrite(
                    Op::Block { tag, frozen: false, layout: Layout::Vector },
                    Values::from_slice(fields),
                ))
            }
            (Known::FloatOfBits, &[bits]) => {
                let float = f64::from_bits(constants.int64(bits)? as u64);
                (!float.is_nan()).then(|| Outcome::Become(constants.add_float(float)))
            }
            (Known::Int64OfInt, &[Value::Int(n)]) => Some(Outcome::Become(constants.add(Constant::Int64(n.into())))),
            (Known::Int64(prim), _) => {
                let operand = |value: &Value| constants.int64(*value).or(value.int().map(i64::from));
                let result = evaluate_int64(prim, operand(args.first()?)?, operand(args.last()?)?)?;
                Some(Outcome::Become(constants.add(Constant::Int64(result))))
            }
            _ => None,
        }
    }

    /// The runtime cannot tell `0.` from `0`, and would make an array that the engine must convert.
    fn specialise_array(&mut self, element: Value, args: &[Value]) -> Option<Outcome> {
        const NAME: &str = "makeFloatArray";
        (self.kinds(element) == Kinds::FLOAT).then(|| {
            let describe =
                || External { effect: Effect::Raises, known: Some(Known::Allocate), ..External::opaque(NAME) };
            Outcome::Rewrite(Op::Extern(self.program.externals.add(NAME, describe)), Values::from_slice(args))
        })
    }

    fn specialise_relation(&mut self, cmp: Cmp, a: Value, b: Value) -> Option<Outcome> {
        let (left, right) = (self.kinds(a), self.kinds(b));
        // Nothing but itself equals a number or a string, unless a lazy value forwards to it.
        let one_is_enough = cmp.is_equality() && self.known_kinds.no_forwarding();
        let are = |kind| (left == kind && right == kind) || (one_is_enough && (left == kind || right == kind));
        if are(Kinds::INT) || are(Kinds::STRING) {
            rewrite(Prim::Compare(cmp), &[a, b])
        } else if are(Kinds::FLOAT) {
            rewrite(Prim::CompareFloats(cmp), &[a, b])
        } else if self.is_surely_int64(a, b) {
            self.compare_int64s(cmp, a, b)
        } else {
            None
        }
    }

    /// The bytecode compares Int64 values with the polymorphic functions.
    fn is_surely_int64(&self, a: Value, b: Value) -> bool {
        self.kinds(a) == Kinds::INT64 && self.kinds(b) == Kinds::INT64
    }

    fn specialise_compare(&mut self, current: Known, a: Value, b: Value) -> Option<Outcome> {
        let is_leaf = |value| matches!(self.kinds(value), Kinds::INT | Kinds::STRING);
        let (name, known) = match self.kinds(a) | self.kinds(b) {
            Kinds::INT => ("caml_int_compare", Known::CompareInts),
            Kinds::FLOAT => ("caml_float_compare", Known::CompareFloats),
            Kinds::STRING => ("caml_string_compare", Known::CompareStrings),
            Kinds::INT64 => ("caml_int64_compare", Known::CompareInt64s),
            _ if current == Known::Compare && self.known_kinds.no_forwarding() && (is_leaf(a) || is_leaf(b)) => {
                ("caml_compare_with_leaf", Known::CompareWithLeaf)
            }
            _ => return None,
        };
        let typed = self.program.externals.add(name, || External {
            effect: if known == Known::CompareWithLeaf { Effect::Reads } else { Effect::None },
            captures: false,
            result: Kinds::INT,
            known: Some(known),
            ..External::opaque(name)
        });
        Some(Outcome::Rewrite(Op::Extern(typed), Values::from_slice(&[a, b])))
    }

    /// Only where both operands are already in halves is this shorter than the call.
    pub(super) fn compare_int64s(&mut self, cmp: Cmp, a: Value, b: Value) -> Option<Outcome> {
        let is_split = |value| {
            self.program.constants.int64(value).is_some()
                || matches!(self.definition(value), Some((Op::Prim(Prim::Int64Make), _)))
        };
        let is_boxed_on_the_spot = |value: Value| value.var().is_some() && is_split(value);
        if !(is_boxed_on_the_spot(a) || is_boxed_on_the_spot(b) || (is_split(a) && is_split(b))) {
            return None;
        }
        let [lows, highs] = [Prim::Int64Low, Prim::Int64High].map(|half| [a, b].map(|whole| self.add(half, &[whole])));
        if cmp.is_equality() {
            let differences = [lows, highs].map(|pair| self.add(Prim::Xor, &pair));
            let any = self.add(Prim::Or, &differences);
            return rewrite(Prim::Compare(cmp), &[any, Value::Int(0)]);
        }
        let strict = if matches!(cmp, Cmp::Lt | Cmp::Le) { Cmp::Lt } else { Cmp::Gt };
        let by_high = self.add(Prim::Compare(strict), &highs);
        let tie = [self.add(Prim::Compare(Cmp::Eq), &highs), self.add(Prim::CompareUnsigned(cmp), &lows)];
        let by_low = self.add(Prim::And, &tie);
        rewrite(Prim::Or, &[by_high, by_low])
    }

    /// Creating bytes, filling them from two whole strings and returning them as a string is `^`.
    fn recognise_concatenation(&mut self, bytes: Value) -> Option<Outcome> {
        let [.., create, first, second] = &self.output[..] else { return None };
        let known = |instr: &Instr| self.program.externals.known(instr.op);
        let steps = [Some(Known::CreateBytes), Some(Known::BlitString), Some(Known::BlitString)];
        if !self.in_tail || bytes != create.result.into() || [create, first, second].map(known) != steps {
            return None;
        }
        let (&[a, .., a_length], &[b, .., b_length]) = (&first.args[..], &second.args[..]) else { return None };
        let is = |value, prim, args: &[Value]| self.definition(value) == Some((Op::Prim(prim), args));
        let matches = first.args[..] == [a, UNIT, bytes, UNIT, a_length]
            && second.args[..] == [b, UNIT, bytes, a_length, b_length]
            && is(a_length, Prim::StringLength, &[a])
            && is(b_length, Prim::StringLength, &[b])
            && is(*create.args.first()?, Prim::Add, &[a_length, b_length]);
        if !matches {
            return None;
        }
        for dropped in self.output.drain(self.output.len() - 3..) {
            self.substitution.replace(dropped.result, UNIT);
        }
        rewrite(Prim::StringConcat, &[a, b])
    }
}

fn evaluate_int64(prim: Prim, a: i64, b: i64) -> Option<i64> {
    Some(match prim {
        Prim::Add => a.wrapping_add(b),
        Prim::Sub => a.wrapping_sub(b),
        Prim::Mul => a.wrapping_mul(b),
        Prim::Neg => a.wrapping_neg(),
        Prim::And => a & b,
        Prim::Or => a | b,
        Prim::Xor => a ^ b,
        Prim::Shl => a.wrapping_shl(b as u32),
        Prim::Shr => a.wrapping_shr(b as u32),
        Prim::UShr => (a as u64).wrapping_shr(b as u32) as i64,
        _ => return None,
    })
}
