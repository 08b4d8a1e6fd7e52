//! The little of a unit's debug data that we use, in a form that is quick to read. OCaml's own form is
//! mostly types, and decoding it at every link would take longer than compiling.
//!
//! After `MAGIC` come four lists: folders, files, names and events. A list or a text starts with its
//! length, and every number is LEB128.

use super::damage::{Damage, ENDS_EARLY, Parsed};
use super::{DebugInfo, Event, EventKind, Extent};

/// No marshalled value starts with this.
const MAGIC: &[u8] = b"b2jE";
/// The same, with no extent in its events.
const MAGIC_WITHOUT_EXTENTS: &[u8] = b"b2jD";
const KINDS: [EventKind; 3] = [EventKind::Before, EventKind::After, EventKind::Pseudo];
const OUT_OF_RANGE: Damage = Damage::Malformed("a number in the debug data is out of range");

/// The debug data of one unit. Its events are in order, and count words from the unit's start.
#[derive(Default)]
pub(super) struct Digest {
    /// Where OCaml compiled the unit and looked for its interfaces.
    pub folders: Vec<String>,
    /// Without `directories`.
    pub info: DebugInfo,
}

impl Digest {
    pub fn write(&self, out: &mut Vec<u8>) {
        out.extend(MAGIC);
        for texts in [&self.folders, &self.info.files, &self.info.names] {
            write_number(out, texts.len() as u32);
            for text in texts {
                write_number(out, text.len() as u32);
                out.extend(text.as_bytes());
            }
        }
        write_number(out, self.info.events.len() as u32);
        let mut last_pc = 0;
        for event in &self.info.events {
            let step = event.pc - std::mem::replace(&mut last_pc, event.pc);
            let function = event.function.map_or(0, |name| name + 1);
            let Event { kind, file, line, column, extent, stack_size, ref variables, .. } = *event;
            let extent = [extent.scope.map_or(0, |name| name + 1), extent.length, extent.lines, extent.end_column];
            let fields = [step, kind as u32, file, line, column].into_iter().chain(extent);
            let fields = fields.chain([function, stack_size, variables.len() as u32]);
            let pairs = variables.iter().flat_map(|&(position, name)| [position, name]);
            fields.chain(pairs).for_each(|number| write_number(out, number));
        }
    }

    /// Gives `None` for data in OCaml's form.
    pub fn read(data: &[u8]) -> Option<Parsed<Digest>> {
        Reader::after_magic(data).map(|mut reader| reader.digest(data.starts_with(MAGIC)))
    }

    pub fn read_folders(data: &[u8]) -> Option<Parsed<Vec<String>>> {
        Reader::after_magic(data).map(|mut reader| reader.list(Reader::text))
    }
}

fn write_number(out: &mut Vec<u8>, mut number: u32) {
    while number >= 0x80 {
        out.push(number as u8 | 0x80);
        number >>= 7;
    }
    out.push(number as u8);
}

struct Reader<'a>(&'a [u8]);

impl Reader<'_> {
    fn after_magic(data: &[u8]) -> Option<Reader<'_>> {
        data.strip_prefix(MAGIC).or(data.strip_prefix(MAGIC_WITHOUT_EXTENTS)).map(Reader)
    }

    #[inline]
    fn number(&mut self) -> Parsed<u32> {
        let mut number = 0;
        for shift in (0..u32::BITS).step_by(7) {
            let &byte = self.0.split_off_first().ok_or(ENDS_EARLY)?;
            number |= u32::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Ok(number);
            }
        }
        Err(OUT_OF_RANGE)
    }

    fn index(&mut self, count: usize) -> Parsed<u32> {
        Some(self.number()?).filter(|&index| (index as usize) < count).ok_or(OUT_OF_RANGE)
    }

    fn list<T>(&mut self, mut element: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        // Every element takes a byte at least.
        let count = self.index(self.0.len())? as usize;
        let mut list = Vec::with_capacity(count);
        for _ in 0..count {
            list.push(element(self)?);
        }
        Ok(list)
    }

    fn text(&mut self) -> Parsed<String> {
        let length = self.number()? as usize;
        Ok(String::from_utf8_lossy(self.0.split_off(..length).ok_or(ENDS_EARLY)?).into_owned())
    }

    fn extent(&mut self, names: usize) -> Parsed<Extent> {
        let scope = self.index(names + 1)?.checked_sub(1);
        Ok(Extent { scope, length: self.number()?, lines: self.number()?, end_column: self.number()? })
    }

    fn digest(&mut self, has_extents: bool) -> Parsed<Digest> {
        let (folders, files, names) = (self.list(Self::text)?, self.list(Self::text)?, self.list(Self::text)?);
        let mut pc = 0u32;
        let events = self.list(|this| {
            pc = pc.checked_add(this.number()?).ok_or(OUT_OF_RANGE)?;
            Ok(Event {
                pc,
                kind: KINDS[this.index(KINDS.len())? as usize],
                file: this.index(files.len())?,
                line: this.number()?,
                column: this.number()?,
                extent: if has_extents { this.extent(names.len())? } else { Extent::default() },
                function: this.index(names.len() + 1)?.checked_sub(1),
                stack_size: this.number()?,
                variables: this.list(|this| Ok((this.number()?, this.index(names.len())?)))?.into(),
            })
        })?;
        Ok(Digest { folders, info: DebugInfo { files, names, events, directories: Vec::new() } })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn written() -> Vec<u8> {
        let event = |pc, variables: &[(u32, u32)]| Event {
            pc,
            kind: EventKind::After,
            file: 0,
            line: 70_000,
            column: 128,
            extent: Extent { scope: Some(0), length: 300, lines: 2, end_column: 7 },
            function: Some(1),
            stack_size: u32::MAX,
            variables: variables.into(),
        };
        let (files, names) = (vec!["é.ml".into()], vec!["x".into(), String::new()]);
        let events = vec![event(3, &[]), event(3, &[(1, 0), (200, 1)]), event(1 << 29, &[])];
        let mut bytes = Vec::new();
        Digest { folders: vec!["/a".into()], info: DebugInfo { files, names, events, ..DebugInfo::default() } }
            .write(&mut bytes);
        bytes
    }

    #[test]
    fn it_reads_what_it_wrote() {
        let digest = Digest::read(&written()).unwrap().unwrap();
        assert_eq!(digest.info.events.iter().map(|event| event.pc).collect::<Vec<_>>(), [3, 3, 1 << 29]);
        let mut again = Vec::new();
        digest.write(&mut again);
        assert_eq!(again, written());
    }

    #[test]
    fn damage_never_gives_an_index_out_of_range() {
        let sound = written();
        for at in MAGIC.len()..sound.len() {
            assert!(Digest::read(&sound[..at]).unwrap().is_err());
            for byte in 0..=u8::MAX {
                let damaged = [&sound[..at], &[byte], &sound[at + 1..]].concat();
                let Some(Ok(Digest { info, .. })) = Digest::read(&damaged) else { continue };
                for event in &info.events {
                    let mut names =
                        event.variables.iter().map(|&(_, name)| name).chain(event.function).chain(event.extent.scope);
                    assert!((event.file as usize) < info.files.len());
                    assert!(names.all(|name| (name as usize) < info.names.len()));
                }
            }
        }
    }
}
