//! How a guest uses the global table of its loader.
//!
//! The loader fills every slot that a guest reads before the guest runs, and neither slots nor the
//! fields of units change afterwards. So each is read once, at the start.

use crate::ir::*;
use rustc_hash::FxHashMap;

/// What a guest calls the loader's global table, and the function that takes its result.
pub const GLOBAL_TABLE: &str = "globalTable";
pub const SET_RESULT: &str = "setLoadedResult";

#[derive(Default)]
pub struct Imports {
    /// By slot and field.
    values: FxHashMap<(u32, Option<u32>), Value>,
    pub reads: Vec<Instr>,
}

impl Imports {
    /// For a slot that the guest sets itself.
    pub fn define(&mut self, slot: u32, unit: Value) {
        self.values.insert((slot, None), unit);
    }

    pub fn slot(&mut self, slot: u32, program: &mut Program) -> Value {
        if let Some(&value) = self.values.get(&(slot, None)) {
            return value;
        }
        let table = program.runtime_value(GLOBAL_TABLE);
        self.read((slot, None), table, slot, program)
    }

    /// Gives `None` for a unit of the guest's own, which does not exist at the start.
    pub fn field(&mut self, slot: u32, index: u32, program: &mut Program) -> Option<Value> {
        if let Some(&value) = self.values.get(&(slot, Some(index))) {
            return Some(value);
        }
        let unit = self.slot(slot, program);
        let is_imported = self.reads.binary_search_by_key(&unit, |read| read.result.into()).is_ok();
        is_imported.then(|| self.read((slot, Some(index)), unit, index, program))
    }

    fn read(&mut self, key: (u32, Option<u32>), block: Value, index: u32, program: &mut Program) -> Value {
        let result = program.vars.fresh();
        self.reads.push(Instr::new(result, Op::Field(index, Access::Field), &[block], 0));
        self.values.insert(key, result.into());
        result.into()
    }
}
