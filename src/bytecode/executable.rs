//! Bytecode executables: sections, then a table of them, their count and the magic number.
//! Whatever comes before the sections, a `#!` line or a native runtime, is ignored.

use nom::Parser;
use nom::bytes::complete::take;
use nom::multi::many0;
use nom::number::complete::be_u32;

use super::constants::{Importer, Notation};
use super::damage::{Damage, Parsed};
use super::debug::{self, UnitEvents};
use super::magic::{MAGIC_SIZE, check_line_endings};
use super::marshal::Marshalled;
use super::symbol::{PREDEFINED_EXCEPTIONS, Symbol};
use super::{Datum, DebugInfo, Heap, OcamlVersion, Program, limits};
use crate::diagnostic::Diagnostic;

pub(super) fn read(file: &[u8], version: OcamlVersion, with_debug_info: bool) -> Result<Program, Diagnostic> {
    check_line_endings(file)?;
    let sections = Sections::find(file)?;
    let code = sections.read("CODE", |bytes| {
        let mut code = Vec::new();
        append_code(&mut code, bytes).map(|()| code)
    })?;
    let primitives = sections.read("PRIM", primitives)?;
    let (globals, heap) = sections.read("DATA", globals)?;
    let unit_names = sections.read("SYMB", |bytes| unit_names(bytes, version, globals.len()))?;
    let debug = if with_debug_info && sections.get("DBUG").is_some() {
        sections.read("DBUG", |bytes| debug_info(bytes, code.len()))?
    } else {
        DebugInfo::default()
    };
    Ok(Program { version, code, primitives, globals, unit_names, heap, debug })
}

/// Pairs of a name and contents.
pub(super) struct Sections<'a>(Vec<(&'a [u8], &'a [u8])>);

impl<'a> Sections<'a> {
    pub fn find(file: &'a [u8]) -> Result<Self, Diagnostic> {
        let headless = || {
            Diagnostic::error("the start of the file is missing: its sections do not fit in it")
                .with_hint("build or copy it again")
        };
        let mut rest = &file[..file.len() - MAGIC_SIZE];
        let (before, count) = rest.split_last_chunk().ok_or_else(headless)?;
        rest = before;
        let mut take_last = |size: usize| {
            let (before, last) = rest.split_at(rest.len().checked_sub(size)?);
            rest = before;
            Some(last)
        };
        let bad_table = || Damage::Malformed("an entry is not valid").within("its table of sections");
        let table_size = (u32::from_be_bytes(*count) as usize).saturating_mul(8);
        let table = take_last(table_size).ok_or_else(bad_table)?;
        let (_, entries) = many0((take::<_, _, ()>(4_usize), be_u32)).parse(table).map_err(|_| bad_table())?;
        if !entries.iter().all(|(name, _)| name.iter().all(u8::is_ascii_alphanumeric)) {
            return Err(bad_table());
        }
        let sections = entries.into_iter().rev();
        let sections = sections.map(|(name, size)| Some((name, take_last(size as usize)?)));
        Ok(Self(sections.collect::<Option<_>>().ok_or_else(headless)?))
    }

    pub(super) fn get(&self, name: &str) -> Option<&'a [u8]> {
        let section = self.0.iter().find(|(found, _)| *found == name.as_bytes());
        section.map(|&(_, contents)| contents)
    }

    pub fn read<T>(&self, name: &str, parse: impl FnOnce(&[u8]) -> Parsed<T>) -> Result<T, Diagnostic> {
        let contents = self.get(name).ok_or(Damage::Malformed("there is nothing"));
        let parsed = contents.and_then(parse);
        parsed.map_err(|damage| damage.within(&format!("its {name} section")))
    }
}

/// Adds the words that `bytes` holds to `code`.
pub(super) fn append_code(code: &mut Vec<i32>, bytes: &[u8]) -> Parsed<()> {
    limits::check_code_size(code.len() * 4 + bytes.len())?;
    let (words, []) = bytes.as_chunks() else {
        return Err(Damage::Malformed("the code is not a whole number of words"));
    };
    code.extend(words.iter().map(|word| i32::from_le_bytes(*word)));
    Ok(())
}

fn primitives(section: &[u8]) -> Parsed<Vec<String>> {
    let names = section.split_inclusive(|byte| *byte == 0).map(|name| {
        let name = name.strip_suffix(b"\0").ok_or(Damage::Malformed("a name has no end"))?;
        Ok(String::from_utf8_lossy(name).into_owned())
    });
    names.collect()
}

fn globals(section: &[u8]) -> Parsed<(Vec<Datum>, Heap)> {
    let (_, data) = Marshalled::read(section)?;
    let mut heap = Heap::with_capacity(data.object_count());
    let mut importer = Importer::new(&data, Notation::Direct);
    let globals = data.root().elements()?.map(|global| importer.import(global, &mut heap));
    let globals = globals.collect::<Parsed<Vec<_>>>()?;
    if globals.len() < PREDEFINED_EXCEPTIONS.len() {
        return Err(Damage::Malformed("the predefined exceptions are missing"));
    }
    Ok((globals, heap))
}

fn unit_names(section: &[u8], version: OcamlVersion, slots: usize) -> Parsed<Vec<Option<String>>> {
    let mut names = vec![None; slots];
    for_each_symbol(section, version, |symbol, slot| {
        if let Symbol::Unit(name) = symbol {
            *names.get_mut(slot).ok_or(Damage::Malformed("a unit has no global slot"))? = Some(name.into_owned());
        }
        Ok(())
    })?;
    Ok(names)
}

/// Reads the balanced tree that maps symbols to global slots.
pub(super) fn for_each_symbol(
    section: &[u8],
    version: OcamlVersion,
    mut visit: impl FnMut(Symbol<'_>, usize) -> Parsed<()>,
) -> Parsed<()> {
    let (_, symbols) = Marshalled::read(section)?;
    let mut seen = vec![false; symbols.object_count()];
    let mut trees = vec![symbols.root().field(1)?];
    while let Some(tree) = trees.pop() {
        let Some(identity) = tree.identity() else {
            continue;
        };
        if std::mem::replace(&mut seen[identity], true) {
            return Err(Damage::Malformed("a table contains itself"));
        }
        let [left, key, slot, right] = tree.fields()?;
        visit(Symbol::from_table_key(key, version)?, slot.index()?)?;
        trees.extend([left, right]);
    }
    Ok(())
}

fn debug_info(section: &[u8], code_size: usize) -> Parsed<DebugInfo> {
    debug::read(&debug_units(section, code_size)?).map_err(|(_, damage)| damage)
}

pub(super) fn debug_units(section: &[u8], code_size: usize) -> Parsed<Vec<UnitEvents<'_>>> {
    let (mut rest, count) = be_u32::<_, ()>(section)?;
    let mut units = Vec::new();
    for _ in 0..count {
        let (data, offset) = be_u32::<_, ()>(rest)?;
        let (after_events, _) = Marshalled::skip(data)?;
        (rest, _) = Marshalled::skip(after_events)?;
        units.push(UnitEvents { data, code: offset as usize / 4..code_size, folder: None });
    }
    Ok(units)
}
