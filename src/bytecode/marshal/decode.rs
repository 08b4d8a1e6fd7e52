//! The items of a marshalled value, read in one loop with no recursion.

use super::header::Payload;
use super::{Kind, Node, Word};
use crate::bytecode::damage::{Damage, ENDS_EARLY, Parsed};

/// Gives the tables of `Marshalled`. Every index in them is valid, and each table has at most
/// one entry more than the payload has bytes.
pub(super) fn decode(payload: &Payload<'_>) -> Parsed<(Vec<Node>, Vec<Word>)> {
    let data = &*payload.data;
    let object_count = payload.object_count.min(data.len() as u64) as usize;
    let mut decoder = Decoder {
        data,
        position: 0,
        absolute_references: payload.absolute_references,
        nodes: Vec::with_capacity(object_count),
        words: Vec::with_capacity((object_count * 3).min(data.len())),
    };
    decoder.words.push(Word::int(0));

    // Items come depth first. `next..end` are the words still to fill in the innermost block.
    let (mut next, mut end) = (0, 1);
    let mut unfinished = Vec::new();
    loop {
        if next == end {
            match unfinished.pop() {
                Some(range) => (next, end) = range,
                None => return Ok((decoder.nodes, decoder.words)),
            }
        }
        let first_new_word = decoder.words.len();
        let word = decoder.item()?;
        decoder.words[next] = word;
        next += 1;
        if decoder.words.len() > first_new_word {
            if next < end {
                unfinished.push((next, end));
            }
            (next, end) = (first_new_word, decoder.words.len());
        }
    }
}

struct Decoder<'a> {
    data: &'a [u8],
    position: usize,
    absolute_references: bool,
    nodes: Vec<Node>,
    words: Vec<Word>,
}

impl Decoder<'_> {
    /// Reads one item. For a block, that is its header, and room is made for its fields.
    #[inline]
    fn item(&mut self) -> Parsed<Word> {
        let [code] = self.take()?;
        match code {
            0x80..=0xFF => self.block(code & 0x0F, u64::from((code >> 4) & 0x07)),
            0x40..=0x7F => Ok(Word::int(i64::from(code & 0x3F))),
            0x20..=0x3F => self.bytes(Kind::String, u64::from(code & 0x1F)),
            0x00 => Ok(Word::int(i8::from_be_bytes(self.take()?).into())),
            0x01 => Ok(Word::int(i16::from_be_bytes(self.take()?).into())),
            0x02 => Ok(Word::int(i32::from_be_bytes(self.take()?).into())),
            0x03 => Ok(Word::int(i64::from_be_bytes(self.take()?))),
            0x04 => self.shared::<1>(),
            0x05 => self.shared::<2>(),
            0x06 => self.shared::<4>(),
            0x14 => self.shared::<8>(),
            0x08 => self.block_with_header::<4>(),
            0x13 => self.block_with_header::<8>(),
            0x09 => self.string::<1>(),
            0x0A => self.string::<4>(),
            0x15 => self.string::<8>(),
            0x0B => self.bytes(Kind::Float { big_endian: true }, 8),
            0x0C => self.bytes(Kind::Float { big_endian: false }, 8),
            0x0D => self.float_array::<1>(true),
            0x0E => self.float_array::<1>(false),
            0x0F => self.float_array::<4>(true),
            0x07 => self.float_array::<4>(false),
            0x16 => self.float_array::<8>(true),
            0x17 => self.float_array::<8>(false),
            0x12 | 0x19 => self.custom(false),
            0x18 => self.custom(true),
            _ => Err(Damage::Malformed("a marshalled item is of no known kind")),
        }
    }

    #[inline]
    fn take<const N: usize>(&mut self) -> Parsed<[u8; N]> {
        let bytes = self.data[self.position..].first_chunk().ok_or(ENDS_EARLY)?;
        self.position += N;
        Ok(*bytes)
    }

    /// A big-endian number of `N` bytes.
    #[inline]
    fn unsigned<const N: usize>(&mut self) -> Parsed<u64> {
        let mut bytes = [0; 8];
        bytes[8 - N..].copy_from_slice(&self.take::<N>()?);
        Ok(u64::from_be_bytes(bytes))
    }

    #[inline]
    fn add_node(&mut self, kind: Kind, start: usize, len: u64) -> Word {
        self.nodes.push(Node { kind, start: start as u32, len: len as u32 });
        Word::node(self.nodes.len() - 1)
    }

    #[inline]
    fn block(&mut self, tag: u8, size: u64) -> Parsed<Word> {
        if size == 0 {
            return Ok(Word::empty_block(tag));
        }
        // Every word takes at least a byte to encode.
        let start = self.words.len();
        if start as u64 + size > self.data.len() as u64 {
            return Err(ENDS_EARLY);
        }
        self.words.resize(start + size as usize, Word::int(0));
        Ok(self.add_node(Kind::Block { tag }, start, size))
    }

    fn block_with_header<const N: usize>(&mut self) -> Parsed<Word> {
        let header = self.unsigned::<N>()?;
        self.block(header as u8, header >> 10)
    }

    #[inline]
    fn shared<const N: usize>(&mut self) -> Parsed<Word> {
        let (number, count) = (self.unsigned::<N>()?, self.nodes.len() as u64);
        let index = if self.absolute_references { number } else { count.wrapping_sub(number) };
        if index >= count {
            return Err(Damage::Malformed("a reference leads to no object"));
        }
        Ok(Word::node(index as usize))
    }

    /// An object whose contents are the next `len` bytes.
    fn bytes(&mut self, kind: Kind, len: u64) -> Parsed<Word> {
        let start = self.position;
        if len > (self.data.len() - start) as u64 {
            return Err(ENDS_EARLY);
        }
        self.position += len as usize;
        Ok(self.add_node(kind, start, len))
    }

    fn string<const N: usize>(&mut self) -> Parsed<Word> {
        let len = self.unsigned::<N>()?;
        self.bytes(Kind::String, len)
    }

    fn float_array<const N: usize>(&mut self, big_endian: bool) -> Parsed<Word> {
        let len = self.unsigned::<N>()?.saturating_mul(8);
        self.bytes(Kind::FloatArray { big_endian }, len)
    }

    /// The compiler writes no custom blocks but boxed integers.
    fn custom(&mut self, has_sizes: bool) -> Parsed<Word> {
        let identifier = self.take::<3>()?;
        if has_sizes {
            self.take::<12>()?;
        }
        let unknown = Damage::Malformed("a custom block is of no known kind");
        match &identifier {
            b"_i\0" => self.bytes(Kind::Int32, 4),
            b"_j\0" => self.bytes(Kind::Int64, 8),
            b"_n\0" => match self.take()? {
                [1] => self.bytes(Kind::Nativeint, 4),
                [2] => self.bytes(Kind::Nativeint, 8),
                _ => Err(unknown),
            },
            _ => Err(unknown),
        }
    }
}
