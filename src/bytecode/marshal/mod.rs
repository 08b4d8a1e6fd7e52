//! Values in the format of OCaml's `Marshal` module.
//!
//! Debug data holds millions of small blocks of which few are ever looked at, so decoding makes
//! only two flat tables and leaves strings where they are. [`Value`] reads from those.

mod decode;
mod encode;
mod header;
mod value;

use std::borrow::Cow;
use std::cell::Cell;

use super::damage::Parsed;
pub(super) use encode::{Replacements, encode};
pub(super) use value::{Shape, Value};

/// One decoded value. It may share parts and may have cycles.
pub(super) struct Marshalled<'a> {
    data: Cow<'a, [u8]>,
    nodes: Vec<Node>,
    /// The root, then the fields of every block.
    words: Vec<Word>,
    /// How many more list cells may be visited. This ends cycles and runaway sharing.
    fuel: Cell<usize>,
}

impl<'a> Marshalled<'a> {
    /// Decodes the value at the start of `input`, and gives what follows it too.
    pub fn read(input: &'a [u8]) -> Parsed<(&'a [u8], Self)> {
        let (rest, payload) = header::read_payload(input)?;
        let (nodes, words) = decode::decode(&payload)?;
        let marshalled = Self {
            data: payload.data,
            fuel: Cell::new(nodes.len().saturating_mul(16).saturating_add(1 << 20)),
            nodes,
            words,
        };
        Ok((rest, marshalled))
    }

    /// Splits off the value at the start of `input` without decoding it: (rest, value).
    pub fn skip(input: &[u8]) -> Parsed<(&[u8], &[u8])> {
        let rest = header::skip(input)?;
        Ok((rest, &input[..input.len() - rest.len()]))
    }

    pub fn root(&self) -> Value<'_> {
        Value::new(self, self.words[0])
    }

    /// A bound on [`Value::identity`].
    pub fn object_count(&self) -> usize {
        self.nodes.len()
    }
}

/// A boxed object. Its contents are `len` items from `start`: of `words` for a block, and of
/// `data` otherwise.
#[derive(Clone, Copy)]
struct Node {
    kind: Kind,
    start: u32,
    len: u32,
}

#[derive(Clone, Copy)]
enum Kind {
    Block { tag: u8 },
    String,
    Float { big_endian: bool },
    FloatArray { big_endian: bool },
    Int32,
    Int64,
    Nativeint,
}

/// An integer (low bit 1), an index into `nodes` (low bits 00) or the tag of an empty block (10).
#[derive(Clone, Copy)]
struct Word(i64);

impl Word {
    fn int(value: i64) -> Self {
        Self((value << 1) | 1)
    }

    fn node(index: usize) -> Self {
        Self((index as i64) << 2)
    }

    fn empty_block(tag: u8) -> Self {
        Self((i64::from(tag) << 2) | 2)
    }
}
