//! What OCaml's own loaders, `Toploop` and `Dynlink`, need to know about the program they run in.

use std::collections::{BTreeMap, BTreeSet};

use super::OcamlVersion;
use super::damage::Parsed;
use super::debug::folders_of;
use super::executable::{Sections, debug_units, for_each_symbol};
use super::magic::{FileKind, identify};
use super::marshal::Marshalled;
use super::symbol::{PREDEFINED_EXCEPTIONS, Symbol};
use super::unit::{Relocation, UnitFile};
use crate::diagnostic::Diagnostic;

#[derive(Default)]
pub struct Linkage {
    /// The units that are defined.
    pub units: Vec<String>,
    /// The digest of each interface that they were compiled against.
    pub interfaces: BTreeMap<String, Vec<u8>>,
    /// Those that debug data names, where interfaces may be.
    pub folders: BTreeSet<String>,
    /// By global slot, the number that the compiler gave each predefined exception before OCaml 5.2.
    pub(crate) exception_stamps: [i64; PREDEFINED_EXCEPTIONS.len()],
}

impl Linkage {
    /// Adds an executable, or every unit of a `.cmo` or `.cma` file.
    pub fn add(&mut self, name: &str, bytes: &[u8]) -> Result<(), Diagnostic> {
        let added = identify(bytes).and_then(|(kind, version)| match kind {
            FileKind::Executable => self.add_executable(bytes, version),
            _ => self.add_units(&UnitFile::open(bytes, kind, version)?),
        });
        added.map_err(|error| error.in_file(name))
    }

    fn add_executable(&mut self, bytes: &[u8], version: OcamlVersion) -> Result<(), Diagnostic> {
        let sections = Sections::find(bytes)?;
        sections.read("CRCS", |section| self.add_digests(section))?;
        // They are only hints, so damage here is left for whoever reads the events.
        let units = sections.get("DBUG").and_then(|section| debug_units(section, 0).ok()).unwrap_or_default();
        self.folders.extend(units.iter().filter_map(|unit| folders_of(unit.data).ok()).flatten());
        sections.read("SYMB", |section| {
            for_each_symbol(section, version, |symbol, slot| {
                match (symbol, self.exception_stamps.get_mut(slot)) {
                    (Symbol::Unit(name), _) => self.units.push(name.into_owned()),
                    (Symbol::PredefinedException(_, stamp), Some(entry)) => *entry = stamp,
                    (Symbol::PredefinedException(..), None) => {}
                }
                Ok(())
            })
        })
    }

    fn add_digests(&mut self, section: &[u8]) -> Parsed<()> {
        let (_, list) = Marshalled::read(section)?;
        for entry in list.root().list()? {
            let [name, digest] = entry.fields()?;
            if !digest.is_int() {
                self.interfaces.insert(name.text()?.into_owned(), digest.field(0)?.bytes()?.to_vec());
            }
        }
        Ok(())
    }

    fn add_units(&mut self, file: &UnitFile<'_>) -> Result<(), Diagnostic> {
        for unit in file.units()? {
            self.units.extend(unit.defined().map(str::to_owned));
            self.folders.extend(unit.debug_data.and_then(|data| folders_of(data).ok()).into_iter().flatten());
            for (name, digest) in &unit.interfaces {
                self.interfaces.entry(String::from_utf8_lossy(name).into_owned()).or_insert_with(|| digest.to_vec());
            }
            for (_, relocation) in &unit.relocations {
                if let Relocation::Exception { slot, stamp } = *relocation {
                    self.exception_stamps[slot] = stamp;
                }
            }
        }
        Ok(())
    }
}
