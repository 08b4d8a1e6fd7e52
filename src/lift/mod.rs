//! From the stack machine to SSA.
//!
//! Each function is run symbolically, its accumulator, stack and environment holding IR values.
//! Blocks get parameters only where paths that disagree meet, and at loop headers, where phi
//! minimisation finishes the job.

mod batch;
mod demand;
mod function;
mod globals;
mod imports;
mod instructions;
mod layout;
mod primitives;
mod registrations;
mod stack;

use crate::boundary::Provided;
use crate::bytecode::{self, instruction::Pc};
use crate::diagnostic::Diagnostic;
use crate::ir::{self, FuncId, Function, Location, Value};
use batch::{Batch, Request};
use demand::Demand;
use fixedbitset::FixedBitSet;
use globals::Globals;
use imports::Imports;
use layout::Layout;
use primitives::Primitive;
pub use primitives::atomic_reads;
use std::collections::VecDeque;
use std::sync::Arc;

/// Functions nested more deeply than this are refused: engines could not parse the output.
const DEEPEST_NESTING: u32 = 5000;
const SPRINTF_FIELD: usize = 3;

/// The locations in the result are code positions, just past the instruction concerned.
pub struct Lifted {
    pub program: ir::Program,
    pub units: Units,
    pub printers: Printers,
}

/// What `Printf` and `Format` export.
pub struct Printers {
    pub all: Vec<Value>,
    pub sprintf: Option<Value>,
}

/// Which compilation unit each part of the code belongs to.
#[derive(Default)]
pub struct Units {
    /// Each unit's name after the position at which its code ends, in order.
    ends: Vec<(Location, String)>,
}

impl Units {
    /// The code of these two units and of all between them.
    pub fn span(&self, first: &str, last: &str) -> Option<std::ops::Range<Location>> {
        let index = |unit| self.ends.iter().position(|(_, name)| name == unit);
        Some(self.ends[index(first)?.checked_sub(1)?].0 + 1..self.ends[index(last)?].0)
    }

    pub fn standard_library_end(&self) -> Location {
        let is_standard = |name: &str| name.starts_with("Stdlib") || name.starts_with("Camlinternal");
        self.ends.iter().take_while(|(_, name)| is_standard(name)).last().map_or(0, |&(end, _)| end)
    }

    pub fn at(&self, location: Location) -> Option<&str> {
        let index = self.ends.partition_point(|&(end, _)| end < location);
        self.ends.get(index).filter(|_| location != 0).map(|(_, name)| name.as_str())
    }
}

/// The part that code plays in loading code at run time.
#[derive(Clone, Copy)]
pub enum Role<'a> {
    Alone,
    /// It also stores the units in the marked slots in a global table.
    Loader(&'a [bool]),
    /// It is loaded, and all its globals are in that table.
    Guest,
}

type Provider<'a> = &'a (dyn Fn(&str) -> Option<Provided> + Sync);

pub fn lift(source: &bytecode::Program, role: Role, provided: Provider) -> Result<Lifted, Diagnostic> {
    let jump_targets = &layout::jump_targets(&source.code)?;
    let fuel = Fuel { words: 2 * source.code.len(), slots: 1 << 31 };
    let mut globals = Globals::new(source);
    let mut lifter = Lifter::new(source, role, provided, jump_targets, Table::Own(&mut globals), fuel);
    // The initialiser goes first, so that functions see every unit that it defines.
    lifter.program.funcs.push(Function::default());
    let mut main = function::lift(&mut lifter, 0, Environment::default())?;
    lifter.units.ends.sort();
    lifter.register_for_the_runtime(&mut main);
    let outermost = Vec::from(std::mem::take(&mut lifter.waiting));
    let mut demand = Demand::of(&main, &lifter.program.vars);
    match role {
        // Its functions add to the initialiser's imports, and so take turns.
        Role::Guest => {
            while let Some(wanted) = demand.take_wanted() {
                lifter.waiting.extend(wanted.iter().map(|id| outermost[id.index() - 1].clone()));
                lifter.lift_waiting(|func| func.for_each_value(|value| demand.note(value)))?;
            }
        }
        _ => Batch::lift_all(&mut lifter, &outermost, &mut demand)?,
    }
    let [printf, format] = ["Stdlib__Printf", "Stdlib__Format"].map(|unit| lifter.fields_of(unit));
    let printers = Printers { all: [printf, format].concat(), sprintf: printf.get(SPRINTF_FIELD).copied() };
    let stays = demand.into_test();
    main.blocks.iter_mut().for_each(|block| block.instrs.retain(&stays));
    lifter.program.funcs[ir::MAIN] = main;
    lifter.program.funcs[ir::MAIN].blocks[ir::ENTRY].instrs.splice(..0, lifter.imports.reads);
    Ok(Lifted { program: lifter.program, units: lifter.units, printers })
}

/// Code that no OCaml compiler writes.
struct Malformed(Pc, &'static str);

impl From<Malformed> for Diagnostic {
    fn from(Malformed(pc, problem): Malformed) -> Self {
        Diagnostic::error(format!("the code is damaged: {problem} at word {pc}"))
            .with_hint("build the bytecode again")
            .at_word(pc)
    }
}

/// What a running closure can reach.
#[derive(Clone, Default)]
struct Environment {
    /// The closures of its recursive group, then the captured values.
    values: Arc<[Value]>,
    group_size: u32,
    /// Its own place in the group.
    index: u32,
    /// How many functions it lies inside. The initialiser is at 0.
    nesting: u32,
}

impl Environment {
    /// Each closure of a group takes three words, less one for the last.
    fn word(&self, offset: u32) -> Option<Value> {
        let first_captured = (3 * (self.group_size - self.index)).checked_sub(1)?;
        self.values.get((self.group_size + offset.checked_sub(first_captured)?) as usize).copied()
    }

    fn sibling(&self, offset: i32) -> Option<Value> {
        let index = self.index.checked_add_signed(offset / 3)?;
        (index < self.group_size).then(|| self.values[index as usize])
    }
}

/// A function that is yet to be translated.
type Waiting = (FuncId, Pc, Environment);

/// What is left of the work that sound code can take.
#[derive(Clone, Copy)]
struct Fuel {
    /// Of code to translate. Only damaged code is visited twice.
    words: usize,
    /// Of the stack, to copy at branches.
    slots: usize,
}

enum Table<'a> {
    Own(&'a mut Globals),
    /// For a batch, which must ask for the constants that are not made yet.
    Shared(&'a Globals),
}

struct Lifter<'a> {
    source: &'a bytecode::Program,
    provided: Provider<'a>,
    role: Role<'a>,
    imports: Imports,
    layout: Layout<'a>,
    table: Table<'a>,
    requests: Vec<Request>,
    primitives: Vec<Option<Primitive>>,
    program: ir::Program,
    units: Units,
    waiting: VecDeque<Waiting>,
    method_sites: i32,
    fuel: Fuel,
}

impl<'a> Lifter<'a> {
    fn new(
        source: &'a bytecode::Program,
        role: Role<'a>,
        provided: Provider<'a>,
        jump_targets: &'a FixedBitSet,
        table: Table<'a>,
        fuel: Fuel,
    ) -> Self {
        Lifter {
            source,
            role,
            provided,
            imports: Imports::default(),
            layout: Layout::new(jump_targets),
            table,
            requests: Vec::new(),
            primitives: vec![None; source.primitives.len()],
            program: ir::Program::default(),
            units: Units::default(),
            waiting: VecDeque::new(),
            method_sites: 0,
            fuel,
        }
    }

    fn globals(&self) -> &Globals {
        match &self.table {
            Table::Own(globals) => globals,
            Table::Shared(globals) => globals,
        }
    }

    fn schedule(&mut self, start: Pc, environment: Environment) -> FuncId {
        let id = self.program.funcs.push(Function::default());
        self.waiting.push_back((id, start, environment));
        id
    }

    /// Translates the scheduled functions and all that they hold, and shows each to `note`.
    fn lift_waiting(&mut self, mut note: impl FnMut(&Function)) -> Result<(), Diagnostic> {
        while let Some((id, start, environment)) = self.waiting.pop_front() {
            if environment.nesting > DEEPEST_NESTING {
                let title = format!("functions are nested more than {DEEPEST_NESTING} deep");
                return Err(Diagnostic::error(title).with_hint("split the function that holds them").at_word(start));
            }
            self.program.funcs[id] = function::lift(self, start, environment)?;
            note(&self.program.funcs[id]);
        }
        Ok(())
    }
}
