//! Compilation units, as `.cmo` and `.cma` files hold them: a magic number, the position of a
//! marshalled descriptor, then the code and debug data to which the descriptor points.

use std::borrow::Cow;

use nom::number::complete::be_u32;

use super::OcamlVersion;
use super::damage::{Damage, ENDS_EARLY, Parsed};
use super::magic::{FileKind, MAGIC_SIZE, check_line_endings, cut_short};
use super::marshal::{Marshalled, Value};
use super::symbol::{PREDEFINED_EXCEPTIONS, Symbol, uses_identifiers};
use crate::diagnostic::Diagnostic;

/// A `.cmo` or `.cma` file with its descriptor decoded.
pub(super) struct UnitFile<'a> {
    bytes: &'a [u8],
    pub kind: FileKind,
    pub version: OcamlVersion,
    pub descriptor: Marshalled<'a>,
}

pub(super) struct Unit<'a> {
    pub name: Cow<'a, str>,
    pub code: &'a [u8],
    /// Pairs of a word of `code` and what belongs there.
    pub relocations: Vec<(usize, Relocation<'a>)>,
    /// Units whose initialisers must run first, though the code may not refer to them.
    pub required: Vec<Cow<'a, str>>,
    /// The name and digest of each interface that the unit was compiled against.
    pub interfaces: Vec<(&'a [u8], &'a [u8])>,
    /// It was compiled or archived with `-linkall`.
    pub force_link: bool,
    /// The file from the unit's debug data on, if it has any.
    pub debug_data: Option<&'a [u8]>,
}

pub(super) enum Relocation<'a> {
    Literal(Value<'a>),
    GetUnit(Cow<'a, str>),
    SetUnit(Cow<'a, str>),
    /// A predefined exception.
    Exception {
        slot: usize,
        stamp: i64,
    },
    Primitive(Cow<'a, str>),
}

impl<'a> UnitFile<'a> {
    pub fn open(bytes: &'a [u8], kind: FileKind, version: OcamlVersion) -> Result<Self, Diagnostic> {
        match descriptor(bytes) {
            Ok(descriptor) => Ok(Self { bytes, kind, version, descriptor }),
            Err(damage) => {
                check_line_endings(bytes)?;
                // The descriptor is the last thing in the file.
                Err(match damage {
                    ENDS_EARLY => cut_short(),
                    _ => damage.within("its table of contents"),
                })
            }
        }
    }

    pub fn units(&self) -> Result<Vec<Unit<'_>>, Diagnostic> {
        let root = self.descriptor.root();
        let records = match self.kind {
            FileKind::Archive => root.field(0).and_then(Value::list),
            _ => Ok(vec![root]),
        };
        records
            .and_then(|records| records.into_iter().map(|unit| self.unit(unit)).collect())
            .map_err(|damage| damage.within("its table of contents"))
    }

    fn unit<'s>(&'s self, record: Value<'s>) -> Parsed<Unit<'s>> {
        const OUTSIDE: Damage = Damage::Malformed("a unit lies outside the file");
        let [name, start, size, relocations, imports, required, _, force_link, debug_start] = record.fields()?;
        let rest = self.bytes.get(start.index()?..).ok_or(OUTSIDE)?;
        let code = rest.get(..size.index()?).ok_or(OUTSIDE)?;

        let relocations = relocations.list()?.into_iter().map(|entry| {
            let [relocation, offset] = entry.fields()?;
            let offset = offset.index()?;
            if offset % 4 != 0 || offset / 4 >= code.len() / 4 {
                return Err(Damage::Malformed("a relocation lies outside the code"));
            }
            Ok((offset / 4, self.relocation(relocation)?))
        });
        let mut required_units = Vec::new();
        for global in required.list()? {
            if let Symbol::Unit(name) = self.symbol(global)? {
                required_units.push(name);
            }
        }
        let mut interfaces = Vec::new();
        for import in imports.list()? {
            let [name, digest] = import.fields()?;
            if !digest.is_int() {
                interfaces.push((name.bytes()?, digest.field(0)?.bytes()?));
            }
        }
        Ok(Unit {
            name: name.text()?,
            code,
            relocations: relocations.collect::<Parsed<_>>()?,
            required: required_units,
            interfaces,
            force_link: force_link.int()? != 0,
            debug_data: match debug_start.index()? {
                0 => None,
                start => Some(self.bytes.get(start..).ok_or(OUTSIDE)?),
            },
        })
    }

    fn symbol<'s>(&self, global: Value<'s>) -> Parsed<Symbol<'s>> {
        if uses_identifiers(self.version) { Symbol::from_identifier(global) } else { global.text().map(Symbol::Unit) }
    }

    fn relocation<'s>(&self, relocation: Value<'s>) -> Parsed<Relocation<'s>> {
        let argument = relocation.field(0)?;
        Ok(match (uses_identifiers(self.version), relocation.tag()?) {
            (_, 0) => Relocation::Literal(argument),
            (_, 1) => match self.symbol(argument)? {
                Symbol::Unit(name) => Relocation::GetUnit(name),
                Symbol::PredefinedException(name, stamp) => exception(&name, stamp)?,
            },
            (false, 2) => exception(&argument.text()?, 0)?,
            (true, 2) => Relocation::SetUnit(argument.field(0)?.text()?),
            (false, 3) => Relocation::SetUnit(argument.text()?),
            (true, 3) | (false, 4) => Relocation::Primitive(argument.text()?),
            _ => return Err(Damage::Malformed("a relocation is of no known kind")),
        })
    }
}

fn descriptor(file: &[u8]) -> Parsed<Marshalled<'_>> {
    let (_, position) = be_u32::<_, ()>(&file[MAGIC_SIZE..])?;
    let data = file.get(position as usize..).ok_or(ENDS_EARLY)?;
    Ok(Marshalled::read(data)?.1)
}

fn exception<'a>(name: &str, stamp: i64) -> Parsed<Relocation<'a>> {
    let slot = PREDEFINED_EXCEPTIONS.iter().position(|known| *known == name);
    let slot = slot.ok_or(Damage::Malformed("a predefined exception is unknown"))?;
    Ok(Relocation::Exception { slot, stamp })
}

impl Unit<'_> {
    /// The globals that the unit sets. A pack sets one for each of its members too.
    pub fn defined(&self) -> impl Iterator<Item = &str> {
        self.relocations.iter().filter_map(|(_, relocation)| match relocation {
            Relocation::SetUnit(name) => Some(&**name),
            _ => None,
        })
    }

    /// The units that must be linked with this one.
    pub fn needed(&self) -> impl Iterator<Item = &str> {
        let read = self.relocations.iter().filter_map(|(_, relocation)| match relocation {
            Relocation::GetUnit(name) => Some(&**name),
            _ => None,
        });
        read.chain(self.required.iter().map(|name| &**name))
    }
}
