//! Identifiers, operands and instructions.

use super::{Access, Effect, Externals, Known, Layout, Prim};
use index_vec::define_index_type;
use smallvec::SmallVec;

define_index_type! { pub struct Var = u32; DISABLE_MAX_INDEX_CHECK = true; DISPLAY_FORMAT = "v{}"; }
define_index_type! { pub struct BlockId = u32; DISABLE_MAX_INDEX_CHECK = true; DISPLAY_FORMAT = "b{}"; }
define_index_type! { pub struct FuncId = u32; DISABLE_MAX_INDEX_CHECK = true; DISPLAY_FORMAT = "f{}"; }
define_index_type! { pub struct ConstId = u32; DISABLE_MAX_INDEX_CHECK = true; }
define_index_type! { pub struct ExternId = u32; DISABLE_MAX_INDEX_CHECK = true; }

/// The function that initialises the program.
pub const MAIN: FuncId = FuncId::from_raw_unchecked(0);
pub const ENTRY: BlockId = BlockId::from_raw_unchecked(0);

/// Tags from here up belong to lazy values, objects and raw data. Lazy values change theirs.
pub const FIRST_SPECIAL_TAG: u8 = 244;
/// Made by an instruction, this is an extension constructor, such as an exception's.
pub const CONSTRUCTOR_TAG: u8 = 248;
/// An array or a record of floats.
pub const FLOATS_TAG: u8 = 254;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Value {
    Var(Var),
    Int(i32),
    Const(ConstId),
    /// Stands where nothing will look, such as a result that no caller uses.
    Unused,
}

pub const UNIT: Value = Value::Int(0);

impl Value {
    pub fn var(self) -> Option<Var> {
        if let Value::Var(var) = self { Some(var) } else { None }
    }

    pub fn constant(self) -> Option<ConstId> {
        if let Value::Const(id) = self { Some(id) } else { None }
    }

    pub fn int(self) -> Option<i32> {
        if let Value::Int(n) = self { Some(n) } else { None }
    }
}

impl From<Var> for Value {
    fn from(var: Var) -> Self {
        Value::Var(var)
    }
}

pub type Values = SmallVec<[Value; 3]>;

/// Where code came from. The IR only carries it along; 0 is nowhere.
pub type Location = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    Closure(FuncId),
    /// The first operand is the callee. An `exact` call passes as many arguments as it takes.
    Call {
        exact: bool,
    },
    /// Nothing ever changes a `frozen` block.
    Block {
        tag: u8,
        frozen: bool,
        layout: Layout,
    },
    Field(u32, Access),
    SetField(u32, Access),
    Prim(Prim),
    Extern(ExternId),
}

impl Op {
    /// A block whose layout is yet to be chosen.
    pub const fn block(tag: u8, frozen: bool) -> Op {
        Op::Block { tag, frozen, layout: Layout::Array }
    }

    /// Its block has no names. One of floats does not count, since nothing reads those by name.
    pub fn makes_plain_block(self) -> bool {
        matches!(self, Op::Block { tag, layout, .. } if tag != FLOATS_TAG && !layout.has_names())
    }

    /// Its first operand must be a block that has names.
    pub fn uses_names(self) -> bool {
        matches!(self, Op::Field(_, Access::Named) | Op::SetField(_, Access::Named) | Op::Prim(Prim::NamedTag))
    }
}

#[derive(Clone, Debug)]
pub struct Instr {
    pub result: Var,
    pub op: Op,
    pub args: Values,
    pub location: Location,
}

impl Instr {
    pub fn new(result: Var, op: Op, args: &[Value], location: Location) -> Self {
        Instr { result, op, args: Values::from_slice(args), location }
    }

    pub fn is_call(&self) -> bool {
        matches!(self.op, Op::Call { .. })
    }

    pub fn may_throw(&self, externals: &Externals) -> bool {
        match self.op {
            Op::SetField(..) | Op::Prim(Prim::Store(_) | Prim::CellSet | Prim::RuntimeSet) => false,
            op => self.effect(externals) > Effect::Reads && externals.known(op) != Some(Known::Trace),
        }
    }

    pub fn effect(&self, externals: &Externals) -> Effect {
        match self.op {
            Op::Closure(_) | Op::Block { .. } => Effect::None,
            Op::Field(..) => Effect::Reads,
            Op::Call { .. } | Op::SetField(..) => Effect::Writes,
            Op::Prim(prim) => prim.effect(),
            Op::Extern(id) => externals[id].effect_with(&self.args),
        }
    }
}
