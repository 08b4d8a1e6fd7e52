//! The operations that the compiler understands: their effects, results and meaning on integers.

use super::Access;
use std::ops::{BitOr, BitOrAssign};

/// The product of any integer and one up to this size is exact as a JavaScript number.
pub const EXACT_FACTOR: u32 = 1 << 21;

/// Each level includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effect {
    None,
    Reads,
    /// It may raise the one exception that every bound check raises.
    ChecksBounds,
    Raises,
    Writes,
}

/// A set of the kinds of value that something may be.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Kinds(u8);

impl Kinds {
    pub const NONE: Kinds = Kinds(0);
    /// Also `int32` and `nativeint`.
    pub const INT: Kinds = Kinds(1);
    pub const FLOAT: Kinds = Kinds(2);
    pub const STRING: Kinds = Kinds(4);
    pub const INT64: Kinds = Kinds(8);
    pub const LEAVES: Kinds = Kinds(15);
    pub const BLOCK: Kinds = Kinds(16);
    pub const CLOSURE: Kinds = Kinds(32);
    pub const ANY: Kinds = Kinds(127);

    pub fn meets(self, other: Kinds) -> bool {
        self.0 & other.0 != 0
    }

    /// Not empty, and nothing outside `other`.
    pub fn within(self, other: Kinds) -> bool {
        self.0 != 0 && self.0 & !other.0 == 0
    }
}

impl BitOr for Kinds {
    type Output = Kinds;
    fn bitor(self, other: Kinds) -> Kinds {
        Kinds(self.0 | other.0)
    }
}

impl BitOrAssign for Kinds {
    fn bitor_assign(&mut self, other: Kinds) {
        self.0 |= other.0;
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[rustfmt::skip]
pub enum Cmp { Eq, Ne, Lt, Le, Gt, Ge }

impl Cmp {
    /// The opposite test, for a total order.
    pub fn negated(self) -> Cmp {
        [Cmp::Ne, Cmp::Eq, Cmp::Ge, Cmp::Gt, Cmp::Le, Cmp::Lt][self as usize]
    }

    /// The same test with its operands exchanged.
    pub fn mirrored(self) -> Cmp {
        [Cmp::Eq, Cmp::Ne, Cmp::Gt, Cmp::Ge, Cmp::Lt, Cmp::Le][self as usize]
    }

    pub fn is_equality(self) -> bool {
        matches!(self, Cmp::Eq | Cmp::Ne)
    }

    pub fn holds<T: PartialOrd>(self, a: T, b: T) -> bool {
        [a == b, a != b, a < b, a <= b, a > b, a >= b][self as usize]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[rustfmt::skip]
pub enum Prim {
    Copy,
    Add, Sub, Mul, Neg, And, Or, Xor, Shl, Shr, UShr,
    /// The divisor is not zero.
    Div, Mod,
    /// The result is known to need no wrapping.
    AddExact, SubExact, MulExact, ModExact,
    /// Gives its operand, or raises `Division_by_zero`.
    NonZero,
    /// Physical equality of any values, or the order of integers or of strings.
    Compare(Cmp),
    CompareUnsigned(Cmp),
    CompareFloats(Cmp),
    Not, IsInt, Tag,
    FloatAdd, FloatSub, FloatMul, FloatDiv, FloatNeg, FloatOfInt, IntOfFloat,
    StringLength, StringGet, StringConcat, BytesLength,
    /// From the low and the high half. Lowering puts the runtime's class before them.
    Int64Make, Int64Low, Int64High,
    ArrayLength,
    /// From an array and an index, the slot of that element: the index plus one. Checks bounds.
    Slot,
    /// An array, a slot, and for a store the value. With `Access::Field` it may be any block but one of floats: that is
    /// how `List.map` and others with `[@tail_mod_cons]` fill in a cell.
    Load, Store(Access),
    /// A mutable variable. It is only ever the first operand of a get or a set.
    CellNew, CellGet, CellSet,
    /// The exception, at the start of a handler.
    Caught,
    /// Hides a value from the optimiser.
    Opaque,
    /// Its operand, which is known to be a number or a string here.
    Leaf,

    /// The tag of a block that has names for its fields.
    NamedTag,
    /// A class of the runtime, and the arguments of its constructor, which only stores them.
    Construct,
    /// The number of slots of an array: its length plus one.
    SlotCount,
    /// The running closure.
    Callee,
    /// What tells whether a chain of tail calls led to this function.
    Chain,
    /// One of our closures, the chain that it continues, and its arguments.
    CallInChain,
    /// Its operand, which is what its variable held when the function was suspended.
    Restore,
    /// Read and write the runtime variable that the first operand names.
    RuntimeGet, RuntimeSet,
    /// A closure and its arguments, after the runtime function that curries if they do not fit.
    CallChecked,

    /// The first operand is JavaScript source.
    JsCode, JsPureCode,
    JsGet, JsSet, JsDelete,
    /// Callee and arguments; object, property and arguments; constructor and arguments.
    JsCall, JsMethodCall, JsNew,
    JsArray,
    /// Keys and values in turn.
    JsObject,
    JsEquals, JsInstanceOf, JsTypeOf, JsOfBool, BoolOfJs, Debugger,
}

impl Prim {
    pub fn effect(self) -> Effect {
        use Prim::*;
        match self {
            // A lazy value changes its tag, and `let rec` and `Obj.truncate` resize blocks.
            Tag | NamedTag | ArrayLength | SlotCount | Load | CellGet | RuntimeGet => Effect::Reads,
            Slot => Effect::ChecksBounds,
            NonZero | JsInstanceOf => Effect::Raises,
            Store(_) | CellSet | RuntimeSet | CallChecked | CallInChain | JsCode | JsGet | JsSet | JsDelete
            | JsCall | JsMethodCall | JsNew | JsEquals | Debugger => Effect::Writes,
            _ => Effect::None,
        }
    }

    /// It gives 0 or 1.
    pub fn is_test(self) -> bool {
        use Prim::*;
        matches!(self, Compare(_) | CompareUnsigned(_) | CompareFloats(_))
            || matches!(self, Not | IsInt | JsEquals | JsInstanceOf | BoolOfJs)
    }

    pub fn result(self) -> Kinds {
        use Prim::*;
        match self {
            Add | Sub | Mul | Neg | And | Or | Xor | Shl | Shr | UShr | Div | Mod | AddExact | SubExact | MulExact
            | ModExact | NonZero | Tag | IntOfFloat | StringLength | StringGet | BytesLength | Int64Low | Int64High
            | ArrayLength | Slot | NamedTag => Kinds::INT,
            FloatAdd | FloatSub | FloatMul | FloatDiv | FloatNeg | FloatOfInt => Kinds::FLOAT,
            StringConcat => Kinds::STRING,
            Int64Make => Kinds::INT64,
            Leaf => Kinds::LEAVES,
            _ if self.is_test() => Kinds::INT,
            _ => Kinds::ANY,
        }
    }

    /// The operation that gives the same result from the two operands exchanged.
    pub fn commuted(self) -> Option<Prim> {
        use Prim::*;
        match self {
            Add | Mul | And | Or | Xor | AddExact | MulExact | FloatAdd | FloatMul => Some(self),
            Compare(cmp) => Some(Compare(cmp.mirrored())),
            CompareUnsigned(cmp) => Some(CompareUnsigned(cmp.mirrored())),
            CompareFloats(cmp) => Some(CompareFloats(cmp.mirrored())),
            _ => None,
        }
    }

    /// The result on integers. An operation of one operand ignores `b`.
    pub fn evaluate(self, a: i32, b: i32) -> Option<i32> {
        use Prim::*;
        Some(match self {
            Add | AddExact => a.wrapping_add(b),
            Sub | SubExact => a.wrapping_sub(b),
            Mul | MulExact => a.wrapping_mul(b),
            Div if b != 0 => a.wrapping_div(b),
            Mod | ModExact if b != 0 => a.wrapping_rem(b),
            NonZero if a != 0 => a,
            Neg => a.wrapping_neg(),
            And => a & b,
            Or => a | b,
            Xor => a ^ b,
            Shl => a.wrapping_shl(b as u32),
            Shr => a.wrapping_shr(b as u32),
            UShr => (a as u32).wrapping_shr(b as u32) as i32,
            Compare(cmp) => cmp.holds(a, b).into(),
            CompareUnsigned(cmp) => cmp.holds(a as u32, b as u32).into(),
            Not => (a == 0).into(),
            IsInt => 1,
            _ => return None,
        })
    }
}
