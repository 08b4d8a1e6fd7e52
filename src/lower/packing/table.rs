//! Packs the strings in which lexers, parsers and Unicode libraries keep their tables.
//!
//! A table is a row of words, most of which are one filler. The text has the size in bytes, the layout,
//! the filler, the memory, how many numbers the steps take, the steps, and then the words that they call for.
//!
//! A step is four times a gap of fillers, plus 1 if a new word follows the gap and not the last one again,
//! plus 2 if that word comes more than once, in which case the next number is its count less two.
//!
//! The reader keeps as many recent words as the memory says, latest first and at first all 0. A word is
//! written as its place among those, or else as itself plus the memory.

use super::write_number;
use miniz_oxide::deflate::compress_to_vec;

const SHORTEST_TABLE: usize = 200;
/// The reader keeps a step in 31 bits.
const LONGEST_TABLE: usize = 1 << 28;
const SAMPLE: usize = 4096;
const MEMORY: usize = 8;
/// In characters. A table must save more than its reader takes.
const LEAST_SAVING: usize = 600;

/// By the number that stands for it in the text.
#[derive(Clone, Copy)]
enum Layout {
    Bytes,
    BigEndian,
    LittleEndian,
}

/// Gives `None` where a literal does about as well.
pub fn pack_table(bytes: &[u8]) -> Option<Vec<u8>> {
    if !(SHORTEST_TABLE..LONGEST_TABLE).contains(&bytes.len()) {
        return None;
    }
    let escaped_length = |&byte: &u8| match byte {
        b' '..=b'~' => 1,
        0 | b'\t'..=b'\r' => 2,
        _ => 4,
    };
    let literal: usize = bytes.iter().map(escaped_length).sum();
    // Prose has few escapes, and gzip does better on it as it is.
    if literal < bytes.len() + bytes.len() / 2 {
        return None;
    }
    // A sample from the middle tells which layout suits.
    let sample = &bytes[(bytes.len() / 2).saturating_sub(SAMPLE / 2) & !1..];
    let sample = &sample[..sample.len().min(SAMPLE)];
    let layouts = [Layout::Bytes, Layout::BigEndian, Layout::LittleEndian];
    let shortest = pack(bytes, layouts.into_iter().min_by_key(|&layout| pack(sample, layout, false).len())?, true);
    (shortest.len() + LEAST_SAVING.max(literal / 4) < literal).then_some(shortest)
}

fn pack(bytes: &[u8], layout: Layout, tries_memory: bool) -> Vec<u8> {
    let pairs = bytes.chunks(2).map(|pair| [pair[0], pair.get(1).copied().unwrap_or(0)]);
    let words: Vec<u16> = match layout {
        Layout::Bytes => bytes.iter().map(|&byte| byte.into()).collect(),
        Layout::BigEndian => pairs.map(u16::from_be_bytes).collect(),
        Layout::LittleEndian => pairs.map(u16::from_le_bytes).collect(),
    };
    let runs: Vec<(u16, usize)> = words.chunk_by(|a, b| a == b).map(|run| (run[0], run.len())).collect();
    let mut counts = vec![0u32; 1 + usize::from(words.iter().copied().max().unwrap_or(0))];
    runs.iter().for_each(|&(word, _)| counts[usize::from(word)] += 1);
    let filler = runs.iter().map(|&(word, _)| word).max_by_key(|&word| counts[usize::from(word)]).unwrap_or(0);
    let (mut steps, mut new_words) = (Vec::new(), Vec::new());
    let (mut gap, mut last) = (0, 0);
    for (word, count) in runs {
        if word == filler {
            gap = count;
            continue;
        }
        let is_new = std::mem::replace(&mut last, word) != word;
        steps.push(4 * std::mem::take(&mut gap) + 2 * usize::from(count > 1) + usize::from(is_new));
        steps.extend(count.checked_sub(2));
        if is_new {
            new_words.push(word);
        }
    }
    // Memory suits some tables, and in others it hides the repeats that gzip would find.
    let sample = &new_words[new_words.len().saturating_sub(SAMPLE) / 2..][..new_words.len().min(SAMPLE)];
    let deflated = |memory| compress_to_vec(&words_text(sample, memory), 2).len();
    let memory = if tries_memory && deflated(MEMORY) < deflated(0) { MEMORY } else { 0 };
    let mut text = Vec::new();
    for number in [bytes.len(), layout as usize, filler.into(), memory, steps.len()].into_iter().chain(steps) {
        write_number(&mut text, number as u64);
    }
    [text, words_text(&new_words, memory)].concat()
}

fn words_text(words: &[u16], memory: usize) -> Vec<u8> {
    let (mut text, mut recent) = (Vec::new(), vec![0; memory + 1]);
    for &word in words {
        let place = recent[..memory].iter().position(|&other| other == word);
        write_number(&mut text, place.unwrap_or(memory + usize::from(word)) as u64);
        recent.copy_within(..place.unwrap_or(memory), 1);
        recent[0] = word;
    }
    text
}
