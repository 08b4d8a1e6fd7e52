//! A stub file's text, however it was saved.

use swc_common::comments::{Comment, SingleThreadedComments};

use crate::diagnostic::Diagnostic;
use crate::js::syntax;

/// A JavaScript file that provides externals.
#[derive(Clone, Debug)]
pub struct StubFile {
    /// What messages and source maps call it.
    pub name: String,
    pub text: String,
}

impl StubFile {
    /// Reads UTF-8 or UTF-16. Bytes of another encoding are accepted only in comments.
    pub fn decode(name: String, bytes: &[u8]) -> Result<Self, Diagnostic> {
        let text = match bytes {
            [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => Err(not_utf8("it is UTF-32")),
            [0xff, 0xfe, rest @ ..] => utf16(rest, u16::from_le_bytes),
            [0xfe, 0xff, rest @ ..] => utf16(rest, u16::from_be_bytes),
            // No script starts with a zero byte, nor has one second.
            [1..=255, 0, ..] => utf16(bytes, u16::from_le_bytes),
            [0, 1..=255, ..] => utf16(bytes, u16::from_be_bytes),
            _ => utf8(bytes),
        };
        match text {
            Ok(text) => Ok(Self { name, text }),
            Err(error) => Err(error.in_file(name)),
        }
    }

    /// Without a byte-order mark, and with the line ends that JavaScript itself would see.
    pub(super) fn normalised(&self) -> Self {
        let text = self.text.trim_start_matches('\u{feff}');
        // DOS editors end a file with this character.
        let text = text.trim_end_matches('\x1a');
        Self { name: self.name.clone(), text: text.replace("\r\n", "\n").replace('\r', "\n") }
    }
}

fn not_utf8(cause: &str) -> Diagnostic {
    Diagnostic::error(format!("cannot read the stub file as text: {cause}")).with_hint("save the file as UTF-8")
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, Diagnostic> {
    let (pairs, odd) = bytes.as_chunks();
    let units: Vec<u16> = pairs.iter().copied().map(unit).collect();
    let text = String::from_utf16(&units).ok();
    text.filter(|text| odd.is_empty() && !text.contains('\0')).ok_or_else(|| not_utf8("it is neither UTF-8 nor UTF-16"))
}

fn utf8(bytes: &[u8]) -> Result<String, Diagnostic> {
    let mut text = String::with_capacity(bytes.len());
    let mut invalid = Vec::new();
    for chunk in bytes.utf8_chunks() {
        text += chunk.valid();
        if let Some(&byte) = chunk.invalid().first() {
            invalid.push((text.len(), byte));
            text.push(char::REPLACEMENT_CHARACTER);
        }
    }
    if invalid.is_empty() {
        return Ok(text);
    }
    let comments = SingleThreadedComments::default();
    // A syntax error is reported later, and the comments before it are enough here.
    let _ = crate::link::with_swc(|| syntax::parse(&text, 1, Some(&comments)).map(drop));
    let comments = sorted(comments);
    let in_comment = |offset: usize| {
        let position = offset as u32 + 1;
        let next = comments.partition_point(|comment| comment.span.hi.0 <= position);
        comments.get(next).is_some_and(|c| c.span.lo.0 <= position)
    };
    match invalid.into_iter().find(|&(offset, _)| !in_comment(offset)) {
        None => Ok(text),
        Some((offset, byte)) => Err(not_utf8(&format!("the byte 0x{byte:02X} is not UTF-8")).at_offset(&text, offset)),
    }
}

pub(super) fn sorted(comments: SingleThreadedComments) -> Vec<Comment> {
    let (leading, trailing) = comments.borrow_all();
    let mut all: Vec<Comment> = leading.values().chain(trailing.values()).flatten().cloned().collect();
    all.sort_by_key(|comment| comment.span.lo);
    all.dedup_by_key(|comment| comment.span.lo);
    all
}
