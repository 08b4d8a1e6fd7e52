//! Joins compilation units into one program.
//!
//! A unit's code runs from its first word and falls off its last, so the program is the units end
//! to end, then `STOP`. Relocation fills in the numbers of globals and primitives.

use rustc_hash::FxHashMap;

use super::choose::{Candidate, choose};
use super::constants::{Importer, Notation};
use super::damage::{Damage, Parsed};
use super::debug::{self, UnitEvents};
use super::executable::append_code;
use super::load::Provenance;
use super::magic::FileKind;
use super::symbol::PREDEFINED_EXCEPTIONS;
use super::unit::{Relocation, Unit, UnitFile};
use super::{BytecodeFile, Datum, DebugInfo, Heap, Object, OcamlVersion, Program};
use crate::diagnostic::Diagnostic;

const STOP: i32 = 143;
const OBJECT_TAG: u8 = 248;

/// `files` are the opened `inputs`, all of one version.
pub(super) fn join<'a>(
    inputs: &[BytecodeFile<'a>],
    files: &[UnitFile<'_>],
    with_debug_info: bool,
    warnings: &mut Vec<Diagnostic>,
) -> Result<(Program, Provenance<'a>), Diagnostic> {
    let mut candidates = Vec::new();
    for (index, (input, file)) in inputs.iter().zip(files).enumerate() {
        let units = file.units().map_err(|error| error.in_file(input.name))?;
        candidates.extend(units.into_iter().map(|unit| Candidate {
            always: (file.kind == FileKind::Unit && !input.archived) || input.link_all || unit.force_link,
            unit,
            input: index,
            file_name: input.name,
        }));
    }
    let chosen = choose(&candidates, warnings)?;
    let blame = |candidate: &Candidate<'_>, damage: Damage| {
        let part = format!("module {}", candidate.unit.name);
        damage.within(&part).in_file(candidate.file_name)
    };

    let version = files[0].version;
    let notation = match (version.major, version.minor) {
        (4, _) | (5, 0) => Notation::SyntaxTree,
        _ => Notation::Direct,
    };
    let importers = files.iter().map(|file| Importer::new(&file.descriptor, notation));
    let mut importers: Vec<_> = importers.collect();
    let mut joiner = Joiner::new(version);
    let (mut events, mut event_owners) = (Vec::new(), Vec::new());
    let mut provenance = Provenance::default();
    for candidate in chosen {
        let start = joiner.program.code.len();
        provenance.starts.push((start, inputs[candidate.input].name));
        joiner.append(&candidate.unit, &mut importers[candidate.input]).map_err(|damage| blame(candidate, damage))?;
        if with_debug_info && let Some(data) = candidate.unit.debug_data {
            events.push(UnitEvents {
                data,
                code: start..joiner.program.code.len(),
                // Installed libraries keep their sources beside their archives.
                folder: candidate.file_name.rsplit_once(['/', '\\']).map(|(folder, _)| folder),
            });
            event_owners.push(candidate);
        }
    }
    let mut program = joiner.program;
    program.code.push(STOP);
    if !events.is_empty() {
        program.debug = debug::read(&events).map_err(|(index, damage)| blame(event_owners[index], damage))?;
    }
    Ok((program, provenance))
}

struct Joiner<'a> {
    program: Program,
    unit_slots: FxHashMap<&'a str, usize>,
    primitive_numbers: FxHashMap<&'a str, usize>,
}

impl<'a> Joiner<'a> {
    fn new(version: OcamlVersion) -> Self {
        let mut joiner = Self {
            program: Program {
                version,
                code: Vec::new(),
                primitives: Vec::new(),
                globals: Vec::new(),
                unit_names: Vec::new(),
                heap: Heap::new(),
                debug: DebugInfo::default(),
            },
            unit_slots: FxHashMap::default(),
            primitive_numbers: FxHashMap::default(),
        };
        for (number, name) in (1..).zip(PREDEFINED_EXCEPTIONS) {
            let heap = &mut joiner.program.heap;
            let name = heap.push(Object::String(name.as_bytes().into()));
            let constructor =
                heap.push(Object::Block { tag: OBJECT_TAG, fields: [Datum::Object(name), Datum::Int(-number)].into() });
            joiner.add_global(Datum::Object(constructor), None);
        }
        joiner
    }

    fn append(&mut self, unit: &'a Unit<'_>, importer: &mut Importer) -> Parsed<()> {
        let start = self.program.code.len();
        append_code(&mut self.program.code, unit.code)?;
        // A pack reads its own members, so the slots come first.
        for name in unit.defined() {
            let slot = self.add_global(Datum::Int(0), Some(name));
            self.unit_slots.insert(name, slot);
        }
        for (word, relocation) in &unit.relocations {
            let number = match relocation {
                Relocation::Literal(constant) => {
                    let datum = importer.import(*constant, &mut self.program.heap)?;
                    self.add_global(datum, None)
                }
                Relocation::GetUnit(name) | Relocation::SetUnit(name) => self.unit_slot(name),
                Relocation::Exception { slot, .. } => *slot,
                Relocation::Primitive(name) => self.primitive_number(name),
            };
            self.program.code[start + word] = number as i32;
        }
        Ok(())
    }

    fn add_global(&mut self, initial: Datum, unit_name: Option<&str>) -> usize {
        self.program.globals.push(initial);
        self.program.unit_names.push(unit_name.map(str::to_owned));
        self.program.globals.len() - 1
    }

    /// A unit that is not part of the program gets a named slot which no code sets. `choose`
    /// rules that out for whole programs; a unit compiled alone would import such slots.
    fn unit_slot(&mut self, name: &'a str) -> usize {
        if let Some(&slot) = self.unit_slots.get(name) {
            return slot;
        }
        let slot = self.add_global(Datum::Int(0), Some(name));
        self.unit_slots.insert(name, slot);
        slot
    }

    fn primitive_number(&mut self, name: &'a str) -> usize {
        let primitives = &mut self.program.primitives;
        *self.primitive_numbers.entry(name).or_insert_with(|| {
            primitives.push(name.to_owned());
            primitives.len() - 1
        })
    }
}
