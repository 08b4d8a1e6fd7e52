//! Writes a part of a decoded value as a marshalled value of its own.

use rustc_hash::FxHashMap;

use super::{Shape, Value};
use crate::bytecode::Object;
use crate::bytecode::damage::Parsed;

const MAGIC: u32 = 0x8495_A6BE;

/// Integers to put in place of some fields, each given by the identity of its block and its index.
pub(in crate::bytecode) type Replacements = FxHashMap<usize, Vec<(usize, i64)>>;

pub(in crate::bytecode) fn encode(value: Value<'_>, replacements: &Replacements) -> Parsed<Vec<u8>> {
    let mut encoder = Encoder::default();
    encoder.value(value, replacements)?;
    let header = [MAGIC, encoder.data.len() as u32, encoder.objects, encoder.words32, encoder.words64];
    Ok(header.into_iter().flat_map(u32::to_be_bytes).chain(encoder.data).collect())
}

#[derive(Default)]
struct Encoder {
    data: Vec<u8>,
    objects: u32,
    /// The room that OCaml sets aside to read the value, on machines of each width.
    words32: u32,
    words64: u32,
    /// The number of each object that has been written, by its identity.
    numbers: FxHashMap<usize, u32>,
}

impl Encoder {
    fn value(&mut self, value: Value<'_>, replacements: &Replacements) -> Parsed<()> {
        let mut pending = vec![value];
        while let Some(value) = pending.pop() {
            if let Some(identity) = value.identity() {
                let number = *self.numbers.entry(identity).or_insert(self.objects);
                if number != self.objects {
                    self.item(&[0x06], &(self.objects - number).to_be_bytes());
                    continue;
                }
            }
            match value.shape() {
                Shape::Int(number) => self.int(number),
                Shape::Leaf(object) => self.leaf(&object),
                Shape::Block { tag, size } => {
                    self.block(tag, size);
                    let first = pending.len();
                    pending.extend(value.elements()?);
                    let replaced = value.identity().and_then(|identity| replacements.get(&identity));
                    for &(index, number) in replaced.into_iter().flatten().filter(|(index, _)| *index < size) {
                        pending[first + index] = value.with_int(number);
                    }
                    pending[first..].reverse();
                }
            }
        }
        Ok(())
    }

    fn item(&mut self, code: &[u8], operand: &[u8]) {
        self.data.extend(code.iter().chain(operand));
    }

    /// Counts an object that has `fields` words and then `bytes` bytes.
    fn count(&mut self, fields: usize, bytes: usize) {
        self.objects += 1;
        self.words32 += (1 + fields + bytes.div_ceil(4)) as u32;
        self.words64 += (1 + fields + bytes.div_ceil(8)) as u32;
    }

    fn int(&mut self, number: i64) {
        match i32::try_from(number) {
            Ok(small @ 0..0x40) => self.item(&[0x40 | small as u8], &[]),
            Ok(narrow) => self.item(&[0x02], &narrow.to_be_bytes()),
            Err(_) => self.item(&[0x03], &number.to_be_bytes()),
        }
    }

    fn block(&mut self, tag: u8, size: usize) {
        let header = ((size as u64) << 10) | u64::from(tag);
        match u32::try_from(header) {
            _ if tag < 16 && size < 8 => self.item(&[0x80 | (size as u8) << 4 | tag], &[]),
            Ok(narrow) => self.item(&[0x08], &narrow.to_be_bytes()),
            Err(_) => self.item(&[0x13], &header.to_be_bytes()),
        }
        if size > 0 {
            self.count(size, 0);
        }
    }

    fn leaf(&mut self, object: &Object) {
        match object {
            Object::String(bytes) => {
                match bytes.len() {
                    short @ ..0x20 => self.item(&[0x20 | short as u8], &[]),
                    length => self.item(&[0x0A], &(length as u32).to_be_bytes()),
                }
                self.data.extend(bytes.iter());
                self.count(0, bytes.len() + 1);
            }
            Object::Float(number) => {
                self.item(&[0x0B], &number.to_be_bytes());
                self.count(0, 8);
            }
            Object::FloatArray(numbers) => {
                self.item(&[0x0F], &(numbers.len() as u32).to_be_bytes());
                self.data.extend(numbers.iter().flat_map(|number| number.to_be_bytes()));
                self.count(0, 8 * numbers.len());
            }
            Object::Int32(number) => self.custom(b"\x19_i\0", &number.to_be_bytes()),
            Object::Int64(number) => self.custom(b"\x19_j\0", &number.to_be_bytes()),
            Object::Nativeint(number) => match i32::try_from(*number) {
                Ok(narrow) => self.custom(b"\x19_n\0\x01", &narrow.to_be_bytes()),
                Err(_) => self.custom(b"\x19_n\0\x02", &number.to_be_bytes()),
            },
            Object::Block { .. } => unreachable!("a block is not a leaf"),
        }
    }

    fn custom(&mut self, start: &[u8], number: &[u8]) {
        self.item(start, number);
        self.count(1, number.len());
    }
}
