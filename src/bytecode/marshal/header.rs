//! The three headers of marshalled values, and decompression.

use std::borrow::Cow;

use nom::Parser;
use nom::bytes::complete::take;
use nom::number::complete::{be_u8, be_u32, be_u64};
use ruzstd::decoding::FrameDecoder;

use crate::bytecode::damage::{Damage, Parsed};
use crate::bytecode::limits::check_marshalled_size;

const SMALL_MAGIC: u32 = 0x8495_A6BE;
const BIG_MAGIC: u32 = 0x8495_A6BF;
const COMPRESSED_MAGIC: u32 = 0x8495_A6BD;

/// The encoded value, after any decompression.
pub(super) struct Payload<'a> {
    pub data: Cow<'a, [u8]>,
    /// What the header claims. It is only good for reserving room.
    pub object_count: u64,
    /// Back-references give an object's number, rather than its distance.
    pub absolute_references: bool,
}

struct Frame<'a> {
    stored: &'a [u8],
    /// Set when `stored` is compressed.
    plain_size: Option<usize>,
    object_count: u64,
}

pub(super) fn read_payload(input: &[u8]) -> Parsed<(&[u8], Payload<'_>)> {
    let (rest, frame) = frame(input)?;
    let data = match frame.plain_size {
        Some(size) => Cow::Owned(decompress(frame.stored, size)?),
        None => Cow::Borrowed(frame.stored),
    };
    let payload = Payload { data, object_count: frame.object_count, absolute_references: frame.plain_size.is_some() };
    Ok((rest, payload))
}

pub(super) fn skip(input: &[u8]) -> Parsed<&[u8]> {
    Ok(frame(input)?.0)
}

fn frame(input: &[u8]) -> Parsed<(&[u8], Frame<'_>)> {
    let (input, magic) = be_u32::<_, ()>(input)?;
    let (input, stored_size, plain_size, object_count) = match magic {
        SMALL_MAGIC => {
            let (input, (size, objects, _)) = (be_u32::<_, ()>, be_u32, take(8_usize)).parse(input)?;
            (input, size.into(), None, objects.into())
        }
        BIG_MAGIC => {
            let (input, (_, size, objects, _)) = (be_u32::<_, ()>, be_u64, be_u64, be_u64).parse(input)?;
            (input, size, None, objects)
        }
        COMPRESSED_MAGIC => {
            let (input, header_size) = be_u8::<_, ()>(input)?;
            // The size counts the five bytes that we have read.
            let remaining = (header_size & 0x3F).saturating_sub(5);
            let (input, numbers) = take::<_, _, ()>(remaining)(input)?;
            let (numbers, size) = base_128(numbers)?;
            let (numbers, plain_size) = base_128(numbers)?;
            let (_, objects) = base_128(numbers)?;
            let plain_size = check_marshalled_size(plain_size)?;
            (input, size, Some(plain_size), objects)
        }
        _ => return Err(Damage::Malformed("a marshalled value has no header")),
    };
    let stored_size = usize::try_from(stored_size).unwrap_or(usize::MAX);
    let (rest, stored) = take::<_, _, ()>(stored_size)(input)?;
    check_marshalled_size(stored.len() as u64)?;
    let frame = Frame { stored, plain_size, object_count };
    Ok((rest, frame))
}

/// A number in seven-bit digits, most significant first. All but the last have the top bit set.
fn base_128(mut input: &[u8]) -> Parsed<(&[u8], u64)> {
    let mut number = 0_u64;
    loop {
        let (rest, digit) = be_u8::<_, ()>(input)?;
        input = rest;
        number = number.saturating_mul(128) | u64::from(digit & 0x7F);
        if digit < 0x80 {
            return Ok((input, number));
        }
    }
}

fn decompress(compressed: &[u8], size: usize) -> Parsed<Vec<u8>> {
    let mut plain = vec![0; size];
    match FrameDecoder::new().decode_all(compressed, &mut plain) {
        Ok(written) if written == size => Ok(plain),
        _ => Err(Damage::Malformed("compressed data does not decompress")),
    }
}
