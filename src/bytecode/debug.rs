//! Debug events: source positions and the names of stack variables.
//!
//! Nearly all of the data is type environments, which we must decode, since they share parts with
//! what we want, but never look at. Units are read in parallel and each is dropped at once.

use std::ops::Range;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::damage::{Damage, Parsed};
use super::digest::Digest;
use super::marshal::{Marshalled, Value};
use super::{DebugInfo, Event, EventKind, Extent};

/// The debug data of one unit, not yet decoded.
pub(super) struct UnitEvents<'a> {
    /// Starts with two marshalled lists, events and then folders, or with a digest of them.
    pub data: &'a [u8],
    /// The words of the program in which the unit's events may lie. They count from its start.
    pub code: Range<usize>,
    /// The first folder in which to look for sources.
    pub folder: Option<&'a str>,
}

/// On failure, gives the index of the first unit at fault.
pub(super) fn read(units: &[UnitEvents<'_>]) -> Result<DebugInfo, (usize, Damage)> {
    let parts: Vec<_> = units.par_iter().with_max_len(1).map(read_unit).collect();
    let mut info = DebugInfo::default();
    info.events.reserve(parts.iter().flatten().map(|part| part.events.len()).sum());
    let mut name_indices = FxHashMap::default();
    for (index, part) in parts.into_iter().enumerate() {
        let part = part.map_err(|damage| (index, damage))?;
        let names = part.names.into_iter().map(|name| {
            *name_indices.entry(name).or_insert_with_key(|name| {
                info.names.push(name.clone());
                info.names.len() as u32 - 1
            })
        });
        let names: Vec<u32> = names.collect();
        // Libraries reuse file names, so files of different units stay apart.
        let first_file = info.files.len() as u32;
        info.files.extend(part.files);
        info.directories.extend(part.directories);
        info.events.extend(part.events.into_iter().map(|mut event| {
            event.file += first_file;
            event.function = event.function.map(|name| names[name as usize]);
            event.extent.scope = event.extent.scope.map(|name| names[name as usize]);
            for (_, name) in &mut event.variables {
                *name = names[*name as usize];
            }
            event
        }));
    }
    info.events.sort_by_key(|event| event.pc);
    Ok(info)
}

/// The folders in which OCaml compiled a unit and looked for its interfaces.
pub(super) fn folders_of(data: &[u8]) -> Parsed<Vec<String>> {
    Digest::read_folders(data).unwrap_or_else(|| read_folders(Marshalled::skip(data)?.0))
}

fn read_folders(data: &[u8]) -> Parsed<Vec<String>> {
    let (_, folders) = Marshalled::read(data)?;
    folders.root().list()?.into_iter().map(|folder| Ok(folder.text()?.into_owned())).collect()
}

fn read_unit(unit: &UnitEvents<'_>) -> Parsed<DebugInfo> {
    let Digest { mut folders, mut info } = digest_of(unit.data)?;
    if info.events.last().is_some_and(|last| unit.code.start + last.pc as usize > unit.code.end) {
        return Err(Damage::Malformed("a debug event lies outside the code"));
    }
    info.events.iter_mut().for_each(|event| event.pc += unit.code.start as u32);
    folders.splice(..0, unit.folder.map(str::to_owned));
    info.directories = vec![folders.into(); info.files.len()];
    Ok(info)
}

pub(super) fn digest_of(data: &[u8]) -> Parsed<Digest> {
    Digest::read(data).unwrap_or_else(|| read_marshalled(data))
}

fn read_marshalled(data: &[u8]) -> Parsed<Digest> {
    let (rest, events) = Marshalled::read(data)?;
    let folders = read_folders(rest)?;

    // The list runs backwards. In code order, a variable goes to the first event in its scope.
    let mut records = Vec::new();
    for record in events.root().list()?.into_iter().rev() {
        records.push((record.field(0)?.index()? as u32 / 4, record));
    }
    records.sort_by_key(|&(pc, _)| pc);

    let mut reader = EventReader {
        files: Interner::default(),
        names: Interner::default(),
        seen: vec![false; events.object_count()],
        trees: Vec::new(),
    };
    let mut info = DebugInfo::default();
    for (pc, record) in records {
        info.events.extend(reader.event(pc, record)?);
    }
    info.files = reader.files.strings;
    info.names = reader.names.strings;
    Ok(Digest { folders, info })
}

#[derive(Default)]
struct Interner<'a> {
    indices: FxHashMap<&'a [u8], u32>,
    strings: Vec<String>,
}

impl<'a> Interner<'a> {
    fn intern(&mut self, bytes: &'a [u8]) -> u32 {
        *self.indices.entry(bytes).or_insert_with(|| {
            self.strings.push(String::from_utf8_lossy(bytes).into_owned());
            self.strings.len() as u32 - 1
        })
    }
}

struct EventReader<'a> {
    files: Interner<'a>,
    names: Interner<'a>,
    /// Events share most of their environments, so each part is visited only once.
    seen: Vec<bool>,
    trees: Vec<Value<'a>>,
}

impl<'a> EventReader<'a> {
    /// Reads an `Instruct.debug_event`, unless it is for code that has no source.
    fn event(&mut self, pc: u32, record: Value<'a>) -> Parsed<Option<Event>> {
        let [_, _, location, kind, _, info, _, _, environment, stack_size] = record.fields()?;
        let starts_function = info.int().is_ok_and(|info| info == 0);
        let [file, line, line_start, offset] = location.field(0)?.fields()?;
        let file = file.bytes()?;
        let line = u32::try_from(line.int()?).unwrap_or(0);
        if line == 0 || matches!(file, b"" | b"_none_") {
            return Ok(None);
        }
        let kind = match kind.int() {
            Ok(0) => EventKind::Before,
            Ok(_) if info.is_int() => EventKind::Pseudo,
            // OCaml demotes the event after a call when another follows closely, as in a `let`.
            // Its `info` still counts the arguments.
            _ => EventKind::After,
        };
        let stack_size = stack_size.index()? as u32;
        // A path such as `List.map.loop` or `M.point#move`. Unnamed functions end in `(fun)`.
        let path = record.field(4)?.bytes()?;
        let function = path.rsplit(|byte| b".#".contains(byte)).next();
        let function = function.filter(|name| starts_function && !name.ends_with(b")"));
        let [_, end_line, end_line_start, end] = location.field(1)?.fields()?;
        let distance =
            |from: Value, to: Value| Parsed::Ok(u32::try_from(to.int()?.wrapping_sub(from.int()?)).unwrap_or(0));
        let extent = Extent {
            scope: Some(self.names.intern(path)),
            length: distance(offset, end)?,
            lines: u32::try_from(end_line.int()?).unwrap_or(0).saturating_sub(line),
            end_column: distance(end_line_start, end)?,
        };
        Ok(Some(Event {
            pc,
            kind,
            file: self.files.intern(file),
            line,
            column: distance(line_start, offset)?,
            extent,
            function: function.map(|name| self.names.intern(name)),
            stack_size,
            variables: self.new_variables(environment.field(0)?, stack_size)?,
        }))
    }

    /// Walks an `Ident.tbl`: a tree of bindings, each with a chain of those that it shadows.
    fn new_variables(&mut self, table: Value<'a>, stack_size: u32) -> Parsed<Box<[(u32, u32)]>> {
        let mut variables = Vec::new();
        self.trees.push(table);
        while let Some(tree) = self.trees.pop() {
            if !self.is_new(tree) {
                continue;
            }
            let [left, mut binding, right] = tree.fields()?;
            self.trees.extend([left, right]);
            while self.is_new(binding) {
                let [identifier, position, shadowed] = binding.fields()?;
                let (name, position) = (identifier.field(0)?.bytes()?, position.int()?);
                // The compiler's own temporaries have names such as `*match*`.
                if !name.starts_with(b"*") && (1..=i64::from(stack_size)).contains(&position) {
                    variables.push((position as u32, self.names.intern(name)));
                }
                if !shadowed.is_int() {
                    binding = shadowed.field(0)?;
                }
            }
        }
        Ok(variables.into())
    }

    fn is_new(&mut self, value: Value<'_>) -> bool {
        let identity = value.identity();
        identity.is_some_and(|index| !std::mem::replace(&mut self.seen[index], true))
    }
}
