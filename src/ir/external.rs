//! The functions that a program takes from the runtime or from stub files.

use super::{Cmp, Constant, Effect, ExternId, Kinds, Op, Prim, Program, Value};
use index_vec::IndexVec;
use rustc_hash::FxHashMap;

/// An external that stays a call in general, but that some pass can do better with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[rustfmt::skip]
pub enum Known {
    /// Polymorphic `=`, `<` and the like, and `compare`.
    Relation(Cmp), Compare,
    /// `compare`, where one operand is an integer or a string.
    CompareWithLeaf,
    CompareInts, CompareFloats, CompareStrings, CompareInt64s,
    /// Allocates as many elements as its first operand says, and raises only if that is absurd.
    Allocate,
    /// `Array.make`, which allocates likewise.
    MakeArray,
    CreateBytes, BlitString, BlitBytes, FillBytes, StringOfBytes, BytesOfString, BytesGet, BytesUnsafeGet,
    StringGet, MakeForward, ObjTag, ObjDup, RegisterName, MakeDummy, UpdateDummy,
    /// Add, Sub, Mul, Neg, And, Or, Xor or a shift, on 64 bits.
    Int64(Prim),
    Int64OfInt, FloatOfBits, SwapInt64, ReadInt64(Memory), WriteInt64(Memory),
    TextOfString, TextOfBytes, JsArrayOfArray, JsCall, JsFunctionCall, JsMethodCall, JsNew, JsObject,
    JsCode, JsPureCode, RuntimeValue,
    Perform, Reperform, Resume,
    /// Gives back an exception, having noted where it is raised if backtraces are on.
    Trace,
    /// `Printexc.record_backtrace` or `get_callstack`.
    AskForBacktrace,
}

/// What holds raw bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Memory {
    String,
    Bytes,
    Bigstring,
}

/// What an external means for threads and domains.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Concurrency {
    StartsThread,
    /// It hands over to another thread by itself.
    Waits,
    OpensPipe,
    /// These take what they read from as their first operand.
    ReadsChannel,
    ReadsLine,
    ReadsInteger,
    ReadsValue,
    ReadsDescriptor,
}

#[derive(Clone, Debug)]
pub struct External {
    pub name: String,
    pub effect: Effect,
    /// It may call, change, keep or return its arguments or what they hold.
    pub captures: bool,
    pub result: Kinds,
    pub known: Option<Known>,
    pub concurrency: Option<Concurrency>,
    /// It may come back with its thread suspended.
    pub suspends: bool,
    pub from_stub: bool,
    /// Nothing provides it.
    pub missing: bool,
}

impl External {
    /// One of which nothing is known.
    pub fn opaque(name: &str) -> Self {
        External {
            name: name.to_owned(),
            effect: Effect::Writes,
            captures: true,
            result: Kinds::ANY,
            known: None,
            concurrency: None,
            suspends: false,
            from_stub: false,
            missing: false,
        }
    }

    pub fn may_call_javascript(&self) -> bool {
        let calls =
            matches!(self.known, Some(Known::JsCall | Known::JsFunctionCall | Known::JsMethodCall | Known::JsNew));
        calls || self.missing || (self.from_stub && self.effect == Effect::Writes)
    }

    pub fn effect_with(&self, args: &[Value]) -> Effect {
        match (self.known, args) {
            (Some(Known::Allocate | Known::MakeArray | Known::CreateBytes), [Value::Int(0..0x40_0000), ..]) => {
                Effect::None
            }
            _ => self.effect,
        }
    }
}

#[derive(Default)]
pub struct Externals {
    pub all: IndexVec<ExternId, External>,
    by_name: FxHashMap<String, ExternId>,
}

impl Externals {
    /// `describe` runs only for a new name.
    pub fn add(&mut self, name: &str, describe: impl FnOnce() -> External) -> ExternId {
        if let Some(&id) = self.by_name.get(name) {
            return id;
        }
        let id = self.all.push(describe());
        self.by_name.insert(name.to_owned(), id);
        id
    }

    /// A runtime function that a pass brings in.
    pub fn helper(&mut self, name: &str, effect: Effect, result: Kinds) -> Op {
        Op::Extern(self.add(name, || External { effect, result, ..External::opaque(name) }))
    }

    pub fn trace(&mut self) -> Op {
        let describe = || External { captures: false, known: Some(Known::Trace), ..External::opaque("traced") };
        Op::Extern(self.add("traced", describe))
    }

    pub fn known(&self, op: Op) -> Option<Known> {
        if let Op::Extern(id) = op { self.all[id].known } else { None }
    }
}

impl std::ops::Index<ExternId> for Externals {
    type Output = External;
    fn index(&self, id: ExternId) -> &External {
        &self.all[id]
    }
}

/// One runtime function for each number of arguments, from one.
pub struct Family<T>(Vec<T>);

impl<T: Copy> Family<T> {
    pub fn new(stem: &str, largest: usize, mut member: impl FnMut(&str) -> T) -> Self {
        Family((1..=largest).map(|count| member(&format!("{stem}{count}"))).collect())
    }

    pub fn get(&self, count: usize) -> Option<T> {
        self.0.get(count.checked_sub(1)?).copied()
    }
}

impl Program {
    /// A call of a runtime function that may do anything.
    pub fn runtime_call(&mut self, name: &str) -> Op {
        self.externals.helper(name, Effect::Writes, Kinds::ANY)
    }

    pub fn runtime_value(&mut self, name: &str) -> Value {
        let id = self.externals.add(name, || External::opaque(name));
        self.constants.add(Constant::Runtime(id))
    }
}
