//! Folding rules for the operations that the IR has of its own.

use super::{Folder, Outcome, constant, rewrite};
use crate::ir::*;
use smallvec::smallvec;

/// Longer strings are joined at run time, since the parts may be needed as well.
const LONGEST_JOINED: usize = 200;

impl Folder<'_> {
    pub(super) fn fold_prim(&mut self, prim: Prim, args: &[Value]) -> Option<Outcome> {
        use Value::Int;
        let evaluated = match *args {
            [Int(a)] => prim.evaluate(a, 0),
            [Int(a), Int(b)] => prim.evaluate(a, b),
            _ => None,
        };
        if let Some(n) = evaluated {
            return constant(n);
        }
        match (prim, args) {
            (Prim::Copy, &[value]) => Some(Outcome::Become(value)),
            (_, &[a @ (Int(_) | Value::Const(_)), b @ Value::Var(_)]) if prim.commuted().is_some() => {
                rewrite(prim.commuted()?, &[b, a])
            }
            (Prim::Compare(cmp), &[a, b]) => self.fold_comparison(cmp, a, b),
            (Prim::Not, &[operand]) => self.negation(operand),
            (Prim::Leaf, &[operand]) => self.kinds(operand).within(Kinds::LEAVES).then_some(Outcome::Become(operand)),
            (Prim::IsInt | Prim::Tag | Prim::ArrayLength | Prim::Slot | Prim::Load | Prim::Store(_), _) => {
                self.fold_block_access(prim, args)
            }
            (Prim::StringLength | Prim::StringGet | Prim::StringConcat | Prim::BytesLength, _) => {
                self.fold_string(prim, args)
            }
            (Prim::Int64Make | Prim::Int64Low | Prim::Int64High, _) => self.fold_halves(prim, args),
            (Prim::JsOfBool | Prim::BoolOfJs, &[operand]) => self.fold_boolean(prim, operand),
            (_, &[a, Int(b)]) => self.fold_with_constant(prim, a, b),
            _ => self.fold_float(prim, args),
        }
    }

    fn fold_with_constant(&mut self, prim: Prim, a: Value, b: i32) -> Option<Outcome> {
        use Prim::*;
        match (prim, b, self.definition(a)) {
            (Add | AddExact | Sub, 0, _) | (Mul, 1, _) => Some(Outcome::Become(a)),
            // Programs cut a JavaScript number down to an integer in these ways.
            (Or | Xor | Shl | Shr | UShr, 0, _) | (Div, 1, _) | (And, -1, _) if self.kinds(a) == Kinds::INT => {
                Some(Outcome::Become(a))
            }
            (Mul | And, 0, _) => constant(0),
            (Sub, _, _) => rewrite(Add, &[a, Value::Int(b.wrapping_neg())]),
            // A slot is in bounds, so a small offset cannot have wrapped on the way to it.
            (AddExact, _, Some((Op::Prim(Add), &[base, Value::Int(inner @ -1000..1000)]))) => {
                rewrite(AddExact, &[base, Value::Int(inner.checked_add(b)?)])
            }
            (Add | And | Or | Xor | Mul, _, Some((Op::Prim(inner), &[base, Value::Int(first)]))) if inner == prim => {
                rewrite(prim, &[base, Value::Int(prim.evaluate(first, b)?)])
            }
            _ => None,
        }
    }

    fn negation(&self, operand: Value) -> Option<Outcome> {
        match self.definition(operand)? {
            (Op::Prim(Prim::Compare(cmp)), args) => rewrite(Prim::Compare(cmp.negated()), args),
            (Op::Prim(Prim::CompareUnsigned(cmp)), args) => rewrite(Prim::CompareUnsigned(cmp.negated()), args),
            _ => None,
        }
    }

    fn fold_comparison(&mut self, cmp: Cmp, a: Value, b: Value) -> Option<Outcome> {
        let constants = &self.program.constants;
        if let (Some(a), Some(b)) = (constants.string(a), constants.string(b)) {
            return constant(cmp.holds(a, b).into());
        }
        if cmp.is_equality()
            && let Some(same) = self.are_identical(a, b)
        {
            return constant((same == (cmp == Cmp::Eq)).into());
        }
        let is_test = matches!(self.definition(a), Some((Op::Prim(prim), _)) if prim.is_test());
        match (cmp, b) {
            (Cmp::Ne, Value::Int(0)) | (Cmp::Eq, Value::Int(1)) if is_test => Some(Outcome::Become(a)),
            (Cmp::Eq, Value::Int(0)) | (Cmp::Ne, Value::Int(1)) if is_test => rewrite(Prim::Not, &[a]),
            (_, Value::Int(0)) => match self.made_by(a)? {
                (Known::CompareInts | Known::CompareStrings, args @ [_, _]) => rewrite(Prim::Compare(cmp), args),
                (Known::CompareWithLeaf, args) if cmp.is_equality() => rewrite(Prim::Compare(cmp), args),
                (Known::CompareInt64s, &[a, b]) => self.compare_int64s(cmp, a, b),
                _ => None,
            },
            _ => None,
        }
    }

    fn are_identical(&self, a: Value, b: Value) -> Option<bool> {
        let is_exception = |value| matches!(self.program.constants.get(value), Some(Constant::Exception(_)));
        let is_allocation = |value| self.block(value).is_some() || is_exception(value);
        // Two variables that each hold a new block differ, and one variable holds one block.
        if is_allocation(a) && is_allocation(b) {
            return Some(a == b);
        }
        let (a, b) = (self.kinds(a), self.kinds(b));
        let differ = |a: Kinds, b: Kinds| a == Kinds::INT && b.within(Kinds::BLOCK | Kinds::CLOSURE);
        (differ(a, b) || differ(b, a)).then_some(false)
    }

    fn fold_block_access(&mut self, prim: Prim, args: &[Value]) -> Option<Outcome> {
        match (prim, args) {
            (Prim::IsInt, &[value]) => match self.kinds(value) {
                Kinds::INT => constant(1),
                kinds if kinds.within(Kinds::BLOCK | Kinds::CLOSURE | Kinds::STRING) => constant(0),
                _ => None,
            },
            (Prim::Tag, &[block]) => {
                constant(self.block(block).filter(|&(tag, _)| tag < FIRST_SPECIAL_TAG || tag == FLOATS_TAG)?.0.into())
            }
            (Prim::ArrayLength, &[block]) => constant(self.fields(block)?.len() as i32),
            (Prim::Slot, &[block, Value::Int(index)]) => {
                constant(((index as usize) < self.block(block)?.1.len()).then(|| index + 1)?)
            }
            (Prim::Load, &[block, Value::Int(slot @ 1..)]) => {
                Some(Outcome::Rewrite(Op::Field(slot as u32 - 1, Access::Element), smallvec![block]))
            }
            (Prim::Store(access), &[block, Value::Int(slot @ 1..), value]) => {
                Some(Outcome::Rewrite(Op::SetField(slot as u32 - 1, access), smallvec![block, value]))
            }
            _ => None,
        }
    }

    fn fold_string(&mut self, prim: Prim, args: &[Value]) -> Option<Outcome> {
        let string = |value| self.program.constants.string(value);
        match (prim, args) {
            (Prim::StringLength, &[text]) => constant(string(text)?.len() as i32),
            (Prim::StringGet, &[text, Value::Int(index)]) => constant((*string(text)?.get(index as usize)?).into()),
            (Prim::BytesLength, &[bytes]) => match self.made_by(bytes)? {
                (Known::BytesOfString, text @ [_]) => rewrite(Prim::StringLength, text),
                (Known::CreateBytes, &[length]) => Some(Outcome::Become(length)),
                _ => None,
            },
            (Prim::StringConcat, &[a, b]) => match (string(a), string(b)) {
                (Some([]), _) => Some(Outcome::Become(b)),
                (_, Some([])) => Some(Outcome::Become(a)),
                (Some(a), Some(b)) if a.len() + b.len() <= LONGEST_JOINED => {
                    let joined = [a, b].concat();
                    Some(Outcome::Become(self.program.constants.add_string(&joined)))
                }
                _ => None,
            },
            _ => None,
        }
    }

    fn fold_halves(&mut self, prim: Prim, args: &[Value]) -> Option<Outcome> {
        if let [Value::Int(low), Value::Int(high)] = *args {
            let whole = Constant::Int64(i64::from(high) << 32 | i64::from(low as u32));
            return Some(Outcome::Become(self.program.constants.add(whole)));
        }
        let half = [Prim::Int64Low, Prim::Int64High].iter().position(|&half| half == prim)?;
        match self.definition(args[0]) {
            Some((Op::Prim(Prim::Int64Make), halves)) => Some(Outcome::Become(halves[half])),
            _ => constant((self.program.constants.int64(args[0])? >> (32 * half)) as i32),
        }
    }

    fn fold_float(&mut self, prim: Prim, args: &[Value]) -> Option<Outcome> {
        let constants = &self.program.constants;
        let float = |index: usize| constants.float(*args.get(index)?);
        let result = match prim {
            Prim::FloatOfInt => args[0].int()?.into(),
            Prim::FloatNeg => -float(0)?,
            Prim::FloatAdd => float(0)? + float(1)?,
            Prim::FloatSub => float(0)? - float(1)?,
            Prim::FloatMul => float(0)? * float(1)?,
            Prim::FloatDiv => float(0)? / float(1)?,
            Prim::CompareFloats(cmp) => return constant(cmp.holds(float(0)?, float(1)?).into()),
            Prim::IntOfFloat => return constant(float(0).filter(|float| float.abs() < 2e9)? as i32),
            _ => return None,
        };
        // A NaN's bits depend on the machine, and output must not. Long fractions cost bytes.
        let worthwhile =
            !result.is_nan() && (prim != Prim::FloatDiv || !result.is_finite() || (result * 1024.0).fract() == 0.0);
        worthwhile.then(|| Outcome::Become(self.program.constants.add_float(result)))
    }
}
