//! Keeps the Int64 values of an array or of a mutable field as halves, so that a store allocates nothing.
//!
//! The low half takes the value's place. A record gets one more field for the high half, and an array a twin. So only
//! those that nothing else can look into qualify: no comparison, no `Marshal`, no polymorphic code.

use super::Builder;
use crate::analysis::{Flow, Shape, Site};
use crate::ir::*;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;

/// The fields of a record that are split. Their high halves follow its last field, in order.
#[derive(PartialEq)]
struct Record {
    size: u32,
    split: BTreeSet<u32>,
}

impl Record {
    fn high_field(&self, index: u32) -> Option<u32> {
        Some(self.size + self.split.iter().position(|&it| it == index)? as u32)
    }
}

/// By the variable of the instruction that makes them.
type Records = FxHashMap<Var, Record>;

/// Gives the number of arrays and records that it changed. If there are any, the flow analysis is stale.
pub fn split_stored_int64(program: &mut Program, flow: &Flow) -> usize {
    let stores = gather(&program.funcs, |_, func, found| {
        let stores = func.instrs().filter(|instr| matches!(instr.op, Op::SetField(..) | Op::Prim(Prim::Store(_))));
        let of_int64 = stores.filter(|store| is_int64(program, flow, store.args[store.args.len() - 1]));
        found.extend(of_int64.map(|store| (store.op, store.args[0])));
    });
    let (records, arrays) = (choose_records(program, flow, &stores), choose_arrays(program, flow, &stores));
    if records.is_empty() && arrays.is_empty() {
        return 0;
    }
    let mut twins = FxHashMap::default();
    for array in arrays {
        let twin = program.vars.fresh();
        if program.globals.contains(array.index()) {
            program.globals.grow_and_insert(twin.index());
        }
        twins.insert(array, twin);
    }
    let mut builder = Builder { program, additions: Vec::new(), index: 0 };
    for id in builder.program.funcs.indices() {
        let mut blocks = std::mem::take(&mut builder.program.funcs[id].blocks);
        for block in &mut blocks {
            for (index, instr) in block.instrs.iter_mut().enumerate() {
                builder.index = index;
                builder.split_record(instr, flow, &records);
                builder.split_array(instr, &twins);
            }
            block.insert_all(std::mem::take(&mut builder.additions));
        }
        builder.program.funcs[id].blocks = blocks;
    }
    records.len() + twins.len()
}

fn is_int64(program: &Program, flow: &Flow, value: Value) -> bool {
    flow.kinds(value, &program.constants) == Kinds::INT64
}

fn choose_records(program: &Program, flow: &Flow, stores: &[(Op, Value)]) -> Records {
    let mut records = Records::default();
    for &(op, block) in stores {
        let Op::SetField(index, _) = op else { continue };
        for site in flow.sites_of(block).filter(|site| !site.escapes && flow.field_kinds(site, index) == Kinds::INT64) {
            if let Shape::Block { tag: ..FIRST_SPECIAL_TAG, size, .. } = site.shape {
                records.entry(site.var).or_insert(Record { size, split: BTreeSet::new() }).split.insert(index);
            }
        }
    }
    if records.is_empty() {
        return records;
    }
    let mut inspected: Vec<&Site> = Vec::new();
    let mut accessed = Vec::new();
    for instr in program.funcs.iter().flat_map(Function::instrs) {
        match instr.op {
            Op::Field(..) | Op::SetField(..) => {
                let may_be_chosen = flow.sites_of(instr.args[0]).any(|site| records.contains_key(&site.var));
                accessed.extend(instr.args[0].var().filter(|_| may_be_chosen));
            }
            Op::Prim(Prim::Slot | Prim::Load | Prim::Store(_) | Prim::ArrayLength) => {
                flow.sites_of(instr.args[0]).for_each(|site| _ = records.remove(&site.var));
            }
            // What is given to one that captures has escaped. The others may still compare or hash it.
            Op::Extern(_) => inspected.extend(instr.args.iter().flat_map(|&arg| flow.sites_of(arg))),
            _ => {}
        }
    }
    let mut seen = FxHashSet::default();
    while let Some(site) = inspected.pop() {
        if seen.insert(site.var) {
            records.remove(&site.var);
            inspected.extend(flow.sites_inside(site));
        }
    }
    // All the records that one access may meet must be split alike.
    let mut before = usize::MAX;
    while records.len() < std::mem::replace(&mut before, records.len()) {
        for &block in &accessed {
            let (facts, sites) = (flow.facts(block), flow.sites_of(block.into()));
            let mut forms = sites.clone().map(|site| records.get(&site.var));
            let first = forms.next().flatten();
            if facts.may_be_constant_block() || forms.any(|other| other != first) {
                sites.for_each(|site| _ = records.remove(&site.var));
            }
        }
    }
    records
}

/// The flow analysis does not follow what `Array.make` gives, so these are the arrays that are only ever indexed by name.
fn choose_arrays(program: &Program, flow: &Flow, stores: &[(Op, Value)]) -> BTreeSet<Var> {
    let written: FxHashSet<Value> = stores.iter().map(|&(_, target)| target).collect();
    if written.is_empty() {
        return BTreeSet::new();
    }
    let mut arrays = BTreeSet::from_iter(gather(&program.funcs, |_, func, found| {
        let makers = func.instrs().filter(|instr| program.externals.known(instr.op) == Some(Known::MakeArray));
        let makers = makers.filter(|it| written.contains(&it.result.into()) && is_int64(program, flow, it.args[1]));
        found.extend(makers.map(|instr| instr.result));
    }));
    if arrays.is_empty() {
        return arrays;
    }
    let mut origins: FxHashMap<Value, Value> = FxHashMap::default();
    let mut others = Vec::new();
    for block in program.funcs.iter().flat_map(|func| &func.blocks) {
        block.exit.for_each_value(|value| others.push(value));
        for instr in &block.instrs {
            let is_indexing =
                matches!(instr.op, Op::Prim(Prim::Slot | Prim::Load | Prim::Store(_) | Prim::ArrayLength));
            others.extend(&instr.args[usize::from(is_indexing)..]);
            if instr.op == Op::Prim(Prim::Load) {
                origins.insert(instr.result.into(), instr.args[0]);
            } else if let (Op::Prim(Prim::Store(_)), &[array, _, value]) = (instr.op, &instr.args[..]) {
                others
                    .extend((!is_int64(program, flow, value) && origins.get(&value) != Some(&array)).then_some(array));
            }
        }
    }
    others.iter().filter_map(|value| value.var()).for_each(|var| _ = arrays.remove(&var));
    arrays
}

impl Builder<'_> {
    fn split_record(&mut self, instr: &mut Instr, flow: &Flow, records: &Records) {
        let high_field = |index| records.get(&flow.sites_of(instr.args[0]).next()?.var)?.high_field(index);
        match instr.op {
            Op::Block { .. } => {
                for &index in records.get(&instr.result).into_iter().flat_map(|record| &record.split) {
                    let [low, high] = self.halves(instr.args[index as usize]);
                    instr.args[index as usize] = low;
                    instr.args.push(high);
                }
            }
            Op::Field(index, access) => {
                let Some(high) = high_field(index) else { return };
                let halves = [instr.op, Op::Field(high, access)].map(|read| self.add(read, &instr.args));
                (instr.op, instr.args) = (Op::Prim(Prim::Int64Make), halves[..].into());
            }
            Op::SetField(index, access) => {
                let Some(field) = high_field(index) else { return };
                let [low, high] = self.halves(instr.args[1]);
                self.add(Op::SetField(field, access), &[instr.args[0], high]);
                instr.args[1] = low;
            }
            _ => {}
        }
    }

    fn split_array(&mut self, instr: &mut Instr, twins: &FxHashMap<Var, Var>) {
        if let Some(&twin) = twins.get(&instr.result) {
            let [low, high] = self.halves(instr.args[1]);
            self.additions.push((self.index, Instr::new(twin, instr.op, &[instr.args[0], high], instr.location)));
            instr.args[1] = low;
        }
        let Some(&twin) = instr.args.first().and_then(|array| twins.get(&array.var()?)) else { return };
        match instr.op {
            Op::Prim(Prim::Load) => {
                let halves = [instr.args[0], twin.into()].map(|array| self.op(Prim::Load, array, instr.args[1]));
                (instr.op, instr.args) = (Op::Prim(Prim::Int64Make), halves[..].into());
            }
            Op::Prim(Prim::Store(_)) => {
                let [low, high] = self.halves(instr.args[2]);
                self.add(instr.op, &[twin.into(), instr.args[1], high]);
                instr.args[2] = low;
            }
            _ => {}
        }
    }
}
