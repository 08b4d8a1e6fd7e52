//! Ties generated nodes to places in the OCaml source, for source maps.

use crate::bytecode::{DebugInfo, Event, EventKind};
use crate::ir::*;
use crate::js::Origin;
use rustc_hash::FxHashMap;
use swc_common::{DUMMY_SP, Span};

pub struct Origins<'a> {
    events: &'a [Event],
    /// One for each event, then one for each named variable.
    pub table: Vec<Origin>,
    named: FxHashMap<Var, usize>,
}

impl<'a> Origins<'a> {
    pub fn new(program: &Program, debug: &'a DebugInfo) -> Self {
        let table = (0..debug.events.len() as u32).map(|event| Origin { event, name: None }).collect();
        let mut origins = Origins { events: &debug.events, table, named: FxHashMap::default() };
        for func in program.funcs.iter().filter(|_| !debug.events.is_empty()) {
            let params = func.params.iter().map(|&param| (param, func.location));
            let results = func.instrs().map(|instr| match instr.op {
                Op::Closure(inner) => (instr.result, program.funcs[inner].location),
                _ => (instr.result, instr.location),
            });
            for (var, location) in params.chain(results) {
                if let Some(name) = program.vars.name(var)
                    && let Some(event) = origins.event_at(location)
                {
                    origins.named.insert(var, origins.table.len());
                    origins.table.push(Origin { event: event as u32, name: Some(name) });
                }
            }
        }
        origins
    }

    /// A call's own event comes just after it. Anything else belongs to the last one before it.
    fn event_at(&self, location: Location) -> Option<usize> {
        let next = self.events.partition_point(|event| event.pc < location);
        let mut here = self.events[next..].iter().take_while(|event| event.pc == location);
        here.position(|event| event.kind == EventKind::After).map(|offset| next + offset).or(next.checked_sub(1))
    }

    pub fn at(&self, location: Location) -> Span {
        if self.events.is_empty() || location == 0 {
            return DUMMY_SP;
        }
        self.event_at(location).map_or(DUMMY_SP, Origin::span)
    }

    /// For the identifier that defines a variable.
    pub fn definition(&self, var: Var) -> Span {
        self.named.get(&var).map_or(DUMMY_SP, |&index| Origin::span(index))
    }
}
