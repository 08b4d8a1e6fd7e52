//! Builds the constants that need allocating when the program starts, and names long strings that
//! are used often. The others stay operands, and are written where they are used.

use super::objects::ObjectClasses;
use super::packing::pack_table;
use crate::ir::*;
use index_vec::{IndexVec, index_vec};
use smallvec::{SmallVec, smallvec};

/// A list at least this long is written flat and linked when the program starts.
const SHORTEST_FLAT_LIST: usize = 8;
/// Roughly the bytes that defining a variable takes, and those that mentioning one takes.
const DEFINITION_COST: usize = 24;
const MENTION_COST: usize = 8;

struct Definer<'a> {
    program: &'a mut Program,
    uses: IndexVec<ConstId, u32>,
    /// What stands for each constant that has been dealt with.
    written: IndexVec<ConstId, Option<Value>>,
    definitions: Vec<Instr>,
    /// The place that first uses the constant in hand.
    location: Location,
    truncated: Vec<(i64, Location)>,
    packs_tables: bool,
    classes: ObjectClasses,
}

/// Gives the integers in the program that did not fit in 32 bits.
pub fn define_constants(program: &mut Program, packs_tables: bool) -> Vec<(i64, Location)> {
    let mentions = gather(&program.funcs, |_, func, mentions| {
        let mut location = func.location;
        for block in &func.blocks {
            for instr in block.instrs.iter().filter(|instr| !takes_code(instr)) {
                location = instr.location;
                mentions.extend(instr.args.iter().filter_map(|arg| Some((arg.constant()?, location))));
            }
            block.exit.for_each_value(|value| mentions.extend(value.constant().map(|id| (id, location))));
        }
    });
    let uses = count_uses(program, &mentions);
    let written = index_vec![None; uses.len()];
    let (classes, (definitions, truncated)) = (ObjectClasses::of(program), Default::default());
    let mut definer = Definer { program, uses, written, definitions, location: 0, truncated, packs_tables, classes };
    for (id, location) in mentions {
        definer.location = location;
        definer.write_with_parts(id);
    }
    let Definer { written, definitions, truncated, .. } = definer;
    let replace = |value: &mut Value| *value = value.constant().and_then(|id| written[id]).unwrap_or(*value);
    in_parallel(&mut program.funcs, |_, func, _| {
        for block in &mut func.blocks {
            for instr in block.instrs.iter_mut().filter(|instr| !takes_code(instr)) {
                instr.args.iter_mut().for_each(replace);
            }
            block.exit.for_each_value_mut(replace);
        }
    });
    program.funcs[MAIN].blocks[ENTRY].instrs.splice(..0, definitions);
    truncated
}

/// Its string must stay where it is.
fn takes_code(instr: &Instr) -> bool {
    matches!(instr.op, Op::Prim(Prim::JsCode | Prim::JsPureCode | Prim::Opaque))
}

fn count_uses(program: &Program, mentions: &[(ConstId, Location)]) -> IndexVec<ConstId, u32> {
    let mut uses = index_vec![0; program.constants.all.len()];
    mentions.iter().for_each(|&(id, _)| uses[id] += 1);
    for (id, constant) in program.constants.all.iter_enumerated().rev() {
        if let (Constant::Block { fields, .. }, 1..) = (constant, uses[id]) {
            fields.iter().filter_map(|field| field.constant()).for_each(|inner| uses[inner] += 1);
        }
    }
    uses
}

impl Definer<'_> {
    fn write_with_parts(&mut self, root: ConstId) {
        let mut pending: SmallVec<[ConstId; 8]> = smallvec![root];
        while let Some(&id) = pending.last() {
            if self.written[id].is_some() {
                pending.pop();
                continue;
            }
            let (parts, is_list) = self.parts(id);
            let waiting = pending.len();
            pending.extend(parts.iter().rev().filter_map(|part| match *part {
                Value::Const(inner) if self.written[inner].is_none() => Some(inner),
                _ => None,
            }));
            if pending.len() == waiting {
                self.written[id] = Some(self.write(id, parts, is_list));
            }
        }
    }

    fn written_as(&self, value: Value) -> Value {
        if let Value::Const(id) = value { self.written[id].unwrap_or(value) } else { value }
    }

    /// The fields of a block, or for a long list its elements and then its tail.
    fn parts(&self, id: ConstId) -> (Values, bool) {
        let constants = &self.program.constants;
        let (mut elements, mut rest) = (Values::new(), Value::Const(id));
        while let (Some((0, &[head, tail])), Value::Const(cell)) = (constants.block(rest), rest)
            && (cell == id || self.uses[cell] == 1)
            && constants.layout(cell) == constants.layout(id)
            && constants.layout(id) != Layout::Dual
        {
            elements.push(head);
            rest = tail;
        }
        if elements.len() >= SHORTEST_FLAT_LIST {
            elements.push(rest);
            return (elements, true);
        }
        (constants.block(Value::Const(id)).map_or(Values::new(), |(_, fields)| fields.into()), false)
    }

    fn write(&mut self, id: ConstId, mut parts: Values, is_list: bool) -> Value {
        let count = self.uses[id];
        parts.iter_mut().for_each(|part| *part = self.written_as(*part));
        let (itself, layout) = (Value::Const(id), self.program.constants.layout(id));
        let is_worth_a_name =
            |length: usize| count as usize * length.saturating_sub(MENTION_COST) > length + DEFINITION_COST;
        match self.program.constants[id] {
            Constant::Block { .. } if is_list => {
                let array = self.define(Op::Prim(Prim::JsArray), &parts);
                let name = if layout == Layout::Object { "listOfObjects" } else { "listOf" };
                let link = self.program.externals.helper(name, Effect::None, Kinds::ANY);
                self.define(link, &[array])
            }
            Constant::Block { tag, .. } => self.define(Op::Block { tag, frozen: true, layout }, &parts),
            Constant::Int64(n) => {
                let class = self.program.runtime_value("MlInt64");
                self.define(Op::Prim(Prim::Int64Make), &[class, Value::Int(n as i32), Value::Int((n >> 32) as i32)])
            }
            Constant::Truncated { original, location } => {
                self.truncated.push((original, location));
                Value::Int(original as i32)
            }
            Constant::String(ref bytes) => match self.packs_tables.then(|| pack_table(bytes)).flatten() {
                Some(packed) => {
                    let packed = self.program.constants.add_string(&packed);
                    let unpack = self.program.externals.helper("unpackTable", Effect::None, Kinds::STRING);
                    self.define(unpack, &[packed])
                }
                None if is_worth_a_name(bytes.len()) => self.define(Op::Prim(Prim::Copy), &[itself]),
                None => itself,
            },
            _ => itself,
        }
    }

    fn define(&mut self, op: Op, args: &[Value]) -> Value {
        let var = self.program.vars.fresh();
        let mut instr = Instr::new(var, op, args, self.location);
        self.classes.lower(&mut instr);
        self.definitions.push(instr);
        var.into()
    }
}
