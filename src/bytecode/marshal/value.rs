//! Checked access to the parts of a decoded value.

use std::borrow::Cow;

use super::{Kind, Marshalled, Node, Word};
use crate::bytecode::Object;
use crate::bytecode::damage::{Damage, Parsed};

const WRONG_SHAPE: Damage = Damage::Malformed("a value has the wrong shape");

#[derive(Clone, Copy)]
pub(in crate::bytecode) struct Value<'a> {
    owner: &'a Marshalled<'a>,
    word: Word,
}

/// What a value is, for code that accepts anything.
pub(in crate::bytecode) enum Shape {
    Int(i64),
    Block {
        tag: u8,
        size: usize,
    },
    /// An object that refers to no other.
    Leaf(Object),
}

impl<'a> Value<'a> {
    pub(super) fn new(owner: &'a Marshalled<'a>, word: Word) -> Self {
        Self { owner, word }
    }

    /// An integer that can stand beside this value.
    pub(super) fn with_int(self, number: i64) -> Self {
        Self::new(self.owner, Word::int(number))
    }

    /// A number that only physically equal values share. Integers and empty blocks have none.
    pub fn identity(self) -> Option<usize> {
        (self.word.0 & 3 == 0).then_some((self.word.0 >> 2) as usize)
    }

    fn node(self) -> Option<Node> {
        self.identity().map(|index| self.owner.nodes[index])
    }

    pub fn is_int(self) -> bool {
        self.word.0 & 1 == 1
    }

    pub fn int(self) -> Parsed<i64> {
        self.is_int().then_some(self.word.0 >> 1).ok_or(WRONG_SHAPE)
    }

    /// An integer that is a size or a position.
    pub fn index(self) -> Parsed<usize> {
        let index = u32::try_from(self.int()?);
        Ok(index.map_err(|_| Damage::Malformed("a position is out of range"))? as usize)
    }

    fn block(self) -> Parsed<(u8, &'a [Word])> {
        match self.node() {
            Some(Node { kind: Kind::Block { tag }, start, len }) => {
                Ok((tag, &self.owner.words[start as usize..][..len as usize]))
            }
            None if !self.is_int() => Ok(((self.word.0 >> 2) as u8, &[])),
            _ => Err(WRONG_SHAPE),
        }
    }

    pub fn tag(self) -> Parsed<u8> {
        Ok(self.block()?.0)
    }

    pub fn field(self, index: usize) -> Parsed<Self> {
        let word = self.block()?.1.get(index).ok_or(WRONG_SHAPE)?;
        Ok(Self::new(self.owner, *word))
    }

    /// The first `N` fields of a block.
    pub fn fields<const N: usize>(self) -> Parsed<[Self; N]> {
        let words = self.block()?.1.first_chunk().ok_or(WRONG_SHAPE)?;
        Ok(words.map(|word| Self::new(self.owner, word)))
    }

    pub fn elements(self) -> Parsed<impl DoubleEndedIterator<Item = Self>> {
        let words = self.block()?.1.iter();
        Ok(words.map(move |&word| Self::new(self.owner, word)))
    }

    fn contents(self, node: Node) -> &'a [u8] {
        &self.owner.data[node.start as usize..][..node.len as usize]
    }

    pub fn bytes(self) -> Parsed<&'a [u8]> {
        match self.node() {
            Some(node) if matches!(node.kind, Kind::String) => Ok(self.contents(node)),
            _ => Err(WRONG_SHAPE),
        }
    }

    pub fn text(self) -> Parsed<Cow<'a, str>> {
        self.bytes().map(String::from_utf8_lossy)
    }

    /// The elements of an OCaml list.
    pub fn list(mut self) -> Parsed<Vec<Self>> {
        let mut elements = Vec::new();
        while !self.is_int() {
            let fuel = self.owner.fuel.get().checked_sub(1);
            let fuel = fuel.ok_or(Damage::Malformed("a list has no end"))?;
            self.owner.fuel.set(fuel);
            let [head, tail] = self.fields()?;
            elements.push(head);
            self = tail;
        }
        Ok(elements)
    }

    pub fn shape(self) -> Shape {
        let Some(node) = self.node() else {
            return if self.is_int() {
                Shape::Int(self.word.0 >> 1)
            } else {
                let tag = (self.word.0 >> 2) as u8;
                Shape::Block { tag, size: 0 }
            };
        };
        Shape::Leaf(match node.kind {
            Kind::Block { tag } => {
                let size = node.len as usize;
                return Shape::Block { tag, size };
            }
            Kind::String => Object::String(self.contents(node).into()),
            Kind::Float { big_endian } => Object::Float(float(self.contents(node), big_endian)),
            Kind::FloatArray { big_endian } => {
                let floats = self.contents(node).chunks_exact(8);
                Object::FloatArray(floats.map(|bytes| float(bytes, big_endian)).collect())
            }
            Kind::Int32 => Object::Int32(signed(self.contents(node)) as i32),
            Kind::Int64 => Object::Int64(signed(self.contents(node))),
            Kind::Nativeint => Object::Nativeint(signed(self.contents(node))),
        })
    }
}

/// A big-endian number of four or eight bytes.
fn signed(bytes: &[u8]) -> i64 {
    let sign_extended = i64::from(bytes[0] as i8);
    let rest = bytes[1..].iter();
    rest.fold(sign_extended, |high, &byte| (high << 8) | i64::from(byte))
}

fn float(bytes: &[u8], big_endian: bool) -> f64 {
    let bits = signed(bytes) as u64;
    f64::from_bits(if big_endian { bits } else { bits.swap_bytes() })
}
