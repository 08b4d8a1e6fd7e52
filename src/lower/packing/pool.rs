//! Moves a program's constant blocks into one array, which spares each its name and its brackets.
//!
//! They are made on a stack, fields first, and what stays on it is the pool. The text starts with a list
//! of shapes, each a size and a tag, where size 0 stands for the tag as an integer. Then each step pushes
//! one value: see `Step`.

use super::write_number;
use crate::boundary::POOL_READER;
use crate::ir::*;
use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashMap;

const POOL: &str = "constantPool";
/// With fewer blocks, the reader takes more bytes than it saves.
const FEWEST_BLOCKS: usize = 600;
/// Between the strings, which go apart from the steps.
const SEPARATOR: u8 = b'~';
/// A longer string may be a table, or worth a name.
const LONGEST_STRING: usize = 200;
/// With more mentions, a name is shorter than an index.
const MOST_MENTIONS_UNNAMED: u32 = 2;

enum Step {
    /// 0: the next string.
    String,
    /// 1: the next of the values that are passed as they are.
    Other,
    /// 2, then twice the integer, or twice its complement plus one.
    Int(i32),
    /// 3, then an index in the pool.
    Pooled(u32),
    /// 4 plus its place in the list.
    Shape(Shape),
}

/// A size and a tag, plus 256 for an object or 512 for an array with names.
type Shape = (u32, u32);

#[derive(Clone, Copy, Default)]
struct Uses {
    by_code: u32,
    by_blocks: u32,
}

struct Packer<'a> {
    constants: &'a Constants,
    uses: IndexVec<ConstId, Uses>,
    places: IndexVec<ConstId, Option<u32>>,
    pooled: Vec<ConstId>,
    steps: Vec<Step>,
    strings: Vec<u8>,
    others: Vec<Value>,
}

pub fn pool_constants(program: &mut Program, nesting: &Nesting) {
    let constants = &program.constants;
    let mentions = gather(&program.funcs, |id, func, mentions| {
        func.for_each_value(|value| mentions.extend(poolable(constants, value).map(|(block, ..)| (id, block))));
    });
    let mut uses = index_vec![Uses::default(); constants.all.len()];
    mentions.iter().for_each(|&(_, id)| uses[id].by_code += 1);
    let mut block_count = 0;
    for id in constants.all.indices().rev() {
        let Some((_, _, fields)) = poolable(constants, Value::Const(id)) else { continue };
        if uses[id].by_code + uses[id].by_blocks > 0 {
            block_count += 1;
            fields.iter().filter_map(|field| field.constant()).for_each(|inner| uses[inner].by_blocks += 1);
        }
    }
    if block_count < FEWEST_BLOCKS {
        return;
    }
    let mut by_function = program.func_table(&mentions[..0]);
    mentions.chunk_by(|a, b| a.0 == b.0).for_each(|group| by_function[group[0].0] = group);
    let (places, (pooled, steps, strings, others)) = (index_vec![None; uses.len()], Default::default());
    let mut packer = Packer { constants, uses, places, pooled, steps, strings, others };
    // Neighbours in the output then have indices that start alike.
    nesting.order.iter().flat_map(|&func| by_function[func]).for_each(|&(_, id)| packer.add_with_shared_parts(id));
    let Packer { uses, pooled, steps, strings, others, .. } = packer;

    let texts = [&text_of(&steps), &strings].map(|text| program.constants.add_string(text));
    let (array, unpack) = (program.vars.fresh(), program.runtime_call(POOL_READER));
    let names = program
        .constants
        .layouts
        .iter()
        .any(|layout| layout.has_names())
        .then(|| program.runtime_value("namedBlockAt"));
    let arguments = Vec::from_iter([texts[0], texts[1], array.into()].into_iter().chain(names));
    let mut start = vec![
        Instr::new(array, Op::Prim(Prim::JsArray), &others, 0),
        Instr::new(program.vars.fresh(), unpack, &arguments, 0),
    ];
    let pool = program.externals.add(POOL, || External::opaque(POOL));
    let mut replacements = index_vec![None; uses.len()];
    for (id, index) in pooled.into_iter().zip(1..) {
        let mut value = program.constants.add(Constant::Element(pool, index));
        if uses[id].by_code > MOST_MENTIONS_UNNAMED {
            let name = program.vars.fresh();
            start.push(Instr::new(name, Op::Prim(Prim::Copy), &[value], 0));
            value = name.into();
        }
        replacements[id] = Some(value);
    }
    let replace = |value: &mut Value| *value = value.constant().and_then(|id| replacements[id]).unwrap_or(*value);
    in_parallel(&mut program.funcs, |_, func, _| func.for_each_value_mut(replace));
    program.funcs[MAIN].blocks[ENTRY].instrs.splice(..0, start);
}

/// A literal of floats alone holds them unboxed, and so stays. Like an empty block, it holds no other.
fn poolable(constants: &Constants, value: Value) -> Option<(ConstId, u8, &[Value])> {
    let (tag, fields) = constants.block(value)?;
    fields.iter().any(|&field| constants.float(field).is_none()).then_some((value.constant()?, tag, fields))
}

impl Packer<'_> {
    /// A part that something else mentions too goes in the pool ahead of its whole.
    fn add_with_shared_parts(&mut self, root: ConstId) {
        let mut pending = vec![(root, false)];
        while let Some((id, has_its_parts)) = pending.pop() {
            let Uses { by_code, by_blocks } = self.uses[id];
            if self.places[id].is_some() {
                continue;
            } else if has_its_parts {
                self.add(id);
                continue;
            }
            pending.extend((by_code > 0 || by_blocks > 1).then_some((id, true)));
            let fields = self.constants.block(Value::Const(id)).map_or(&[][..], |(_, fields)| fields);
            pending.extend(fields.iter().filter_map(|&field| Some((poolable(self.constants, field)?.0, false))));
        }
    }

    fn add(&mut self, root: ConstId) {
        let mut pending = vec![(Value::Const(root), false)];
        while let Some((value, has_its_fields)) = pending.pop() {
            let step = match poolable(self.constants, value) {
                Some((id, tag, fields)) if has_its_fields => {
                    let form = [Layout::Object, Layout::Dual].iter().position(|&it| it == self.constants.layout(id));
                    Step::Shape((fields.len() as u32, form.map_or(0, |form| (form as u32 + 1) << 8) + u32::from(tag)))
                }
                Some((id, _, fields)) => match self.places[id] {
                    Some(place) => Step::Pooled(place),
                    None => {
                        pending.push((value, true));
                        pending.extend(fields.iter().rev().map(|&field| (field, false)));
                        continue;
                    }
                },
                None => self.leaf(value),
            };
            self.steps.push(step);
        }
        self.pooled.push(root);
        self.places[root] = Some(self.pooled.len() as u32);
    }

    fn leaf(&mut self, value: Value) -> Step {
        match (value, self.constants.string(value)) {
            (Value::Int(small @ 0..10), _) => Step::Shape((0, small as u32)),
            (Value::Int(n), _) => Step::Int(n),
            (_, Some(text)) if text.len() < LONGEST_STRING && !text.contains(&SEPARATOR) => {
                self.strings.extend(text.iter().chain([&SEPARATOR]));
                Step::String
            }
            _ => {
                self.others.push(value);
                Step::Other
            }
        }
    }
}

fn text_of(steps: &[Step]) -> Vec<u8> {
    let mut counts: FxHashMap<Shape, u64> = FxHashMap::default();
    for step in steps {
        if let Step::Shape(shape) = *step {
            *counts.entry(shape).or_default() += 1;
        }
    }
    let mut shapes: Vec<Shape> = counts.keys().copied().collect();
    shapes.sort_unstable_by_key(|shape| (std::cmp::Reverse(counts[shape]), *shape));
    let numbers: FxHashMap<Shape, u64> = shapes.iter().copied().zip(4..).collect();
    let mut text = Vec::new();
    write_number(&mut text, shapes.len() as u64);
    shapes.iter().flat_map(|&(size, tag)| [size, tag]).for_each(|it| write_number(&mut text, it.into()));
    for step in steps {
        let (first, operand) = match *step {
            Step::String => (0, None),
            Step::Other => (1, None),
            Step::Int(n) => (2, Some((n << 1 ^ n >> 31) as u32)),
            Step::Pooled(place) => (3, Some(place)),
            Step::Shape(shape) => (numbers[&shape], None),
        };
        write_number(&mut text, first);
        operand.into_iter().for_each(|operand| write_number(&mut text, operand.into()));
    }
    text
}
