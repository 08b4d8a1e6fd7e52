//! The constants that do not fit in an operand.

use super::{ConstId, ExternId, FLOATS_TAG, Kinds, Layout, Location, Value};
use index_vec::IndexVec;
use rustc_hash::FxHashMap;
use std::sync::Arc;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Constant {
    /// By its bits.
    Float(u64),
    String(Arc<[u8]>),
    Int64(i64),
    /// An integer cut to 32 bits. It is not folded, so that one which stays reachable is reported.
    Truncated {
        original: i64,
        location: Location,
    },
    /// Immutable, and with an identity. Its fields were made before it.
    Block {
        tag: u8,
        fields: Box<[Value]>,
    },
    /// A JavaScript string.
    Text(Arc<str>),
    /// A value that the runtime provides.
    Runtime(ExternId),
    /// The constructor of a predefined exception.
    Exception(ExternId),
    /// An element of an array of the runtime, which is set before any code runs.
    Element(ExternId, u32),
}

impl Constant {
    pub fn kind(&self) -> Kinds {
        match self {
            Constant::Float(_) => Kinds::FLOAT,
            Constant::String(_) => Kinds::STRING,
            Constant::Int64(_) => Kinds::INT64,
            Constant::Truncated { .. } => Kinds::INT,
            Constant::Block { .. } => Kinds::BLOCK,
            Constant::Text(_) | Constant::Runtime(_) | Constant::Exception(_) | Constant::Element(..) => Kinds::ANY,
        }
    }
}

#[derive(Default)]
pub struct Constants {
    pub all: IndexVec<ConstId, Constant>,
    interned: FxHashMap<Constant, ConstId>,
    /// Of the first so many. The rest are arrays, if they are blocks.
    pub layouts: IndexVec<ConstId, Layout>,
}

impl Constants {
    /// Equal constants become one, except blocks that have fields.
    pub fn add(&mut self, constant: Constant) -> Value {
        if matches!(&constant, Constant::Block { fields, .. } if !fields.is_empty()) {
            return Value::Const(self.all.push(constant));
        }
        let all = &mut self.all;
        Value::Const(*self.interned.entry(constant).or_insert_with_key(|key| all.push(key.clone())))
    }

    pub fn get(&self, value: Value) -> Option<&Constant> {
        if let Value::Const(id) = value { Some(&self.all[id]) } else { None }
    }

    pub fn layout(&self, id: ConstId) -> Layout {
        self.layouts.get(id).copied().unwrap_or(Layout::Array)
    }

    /// As `Op::makes_plain_block`. Nothing reads a field of an empty block either.
    pub fn is_plain_block(&self, value: Value) -> bool {
        let has_fields = self.block(value).is_some_and(|(tag, fields)| tag != FLOATS_TAG && !fields.is_empty());
        has_fields && value.constant().is_some_and(|id| !self.layout(id).has_names())
    }

    pub fn add_float(&mut self, float: f64) -> Value {
        self.add(Constant::Float(float.to_bits()))
    }

    pub fn add_string(&mut self, bytes: &[u8]) -> Value {
        self.add(Constant::String(bytes.into()))
    }

    pub fn float(&self, value: Value) -> Option<f64> {
        if let Constant::Float(bits) = self.get(value)? { Some(f64::from_bits(*bits)) } else { None }
    }

    pub fn string(&self, value: Value) -> Option<&[u8]> {
        if let Constant::String(bytes) = self.get(value)? { Some(bytes) } else { None }
    }

    /// An OCaml string that holds UTF-8, or a JavaScript string.
    pub fn text(&self, value: Value) -> Option<&str> {
        match self.get(value)? {
            Constant::String(bytes) => std::str::from_utf8(bytes).ok(),
            Constant::Text(text) => Some(text),
            _ => None,
        }
    }

    pub fn int64(&self, value: Value) -> Option<i64> {
        if let Constant::Int64(n) = self.get(value)? { Some(*n) } else { None }
    }

    pub fn block(&self, value: Value) -> Option<(u8, &[Value])> {
        if let Constant::Block { tag, fields } = self.get(value)? { Some((*tag, fields)) } else { None }
    }
}

impl std::ops::Index<ConstId> for Constants {
    type Output = Constant;
    fn index(&self, id: ConstId) -> &Constant {
        &self.all[id]
    }
}
