//! Tells the loops in which a thread can afford to keep its turn from those that may be long, or waiting for another thread.

use crate::ir::*;
use rustc_hash::{FxHashMap, FxHashSet};

/// How many instructions a value is followed through.
const LONGEST_DERIVATION: u32 = 4;

type Definitions<'a> = FxHashMap<Value, &'a Instr>;

/// How every turn of a loop changes one of its variables.
#[derive(Clone, Copy, PartialEq)]
enum Progress {
    Counts,
    /// It becomes a part of itself.
    Descends,
}

/// The headers of all loops but those that walk down a structure, and those that count with no call or loop inside.
/// Even such a loop may be waiting, if it also ends on a field that it does not move through.
pub fn waiting_loops(func: &Function) -> FxHashSet<BlockId> {
    let Some(loops) = Loops::find(func) else { return FxHashSet::default() };
    let definitions: Definitions = func.instrs().map(|instr| (instr.result.into(), instr)).collect();
    let params: FxHashSet<Value> = func.blocks.iter().flat_map(|block| &block.params).map(|&it| it.into()).collect();
    let moving = moving_variables(func, &definitions);
    let (mut ends_by, mut watching, mut long) = (FxHashMap::default(), FxHashSet::default(), FxHashSet::default());
    for (at, block) in func.blocks.iter_enumerated() {
        long.extend(loops.innermost[at].filter(|_| block.instrs.iter().any(Instr::is_call)));
        long.extend(loops.outer[at]);
        let is_left = |&header: &BlockId| block.exit.targets().any(|to| !loops.contains(header, to));
        let Some(header) = loops.innermost[at].filter(is_left) else { continue };
        let tested = sources_of(block.exit.value, &definitions);
        let own = tested.iter().filter_map(|value| moving.get(value)).find(|&&(owner, _)| owner == header);
        ends_by.extend(own.map(|&(_, progress)| (header, progress)));
        let is_read = |value| definitions.get(value).is_some_and(|instr| matches!(instr.op, Op::Field(..)));
        if tested.iter().any(is_read) && !tested.iter().any(|value| params.contains(value)) {
            watching.insert(header);
        }
    }
    let is_brief = |header: &BlockId| match ends_by.get(header) {
        Some(Progress::Descends) => true,
        Some(Progress::Counts) => !long.contains(header) && !watching.contains(header),
        None => false,
    };
    func.blocks.indices().filter(|&at| loops.is_header(at) && !is_brief(&at)).collect()
}

/// Each with the header whose parameter it is.
fn moving_variables(func: &Function, definitions: &Definitions) -> FxHashMap<Value, (BlockId, Progress)> {
    let mut found: FxHashMap<Value, Option<(BlockId, Progress)>> = FxHashMap::default();
    for (at, block) in func.blocks.iter_enumerated() {
        for edge in block.exit.edges.iter().filter(|edge| edge.target <= at) {
            for (&param, &next) in func.blocks[edge.target].params.iter().zip(&edge.args) {
                let change = progress(param.into(), next, definitions).map(|progress| (edge.target, progress));
                found.entry(param.into()).or_insert(change).take_if(|known| Some(*known) != change);
            }
        }
    }
    found.into_iter().filter_map(|(param, change)| Some((param, change?))).collect()
}

fn progress(current: Value, mut next: Value, definitions: &Definitions) -> Option<Progress> {
    for _ in 0..LONGEST_DERIVATION {
        let instr = definitions.get(&next)?;
        let progress = match instr.op {
            Op::Prim(Prim::Add | Prim::Sub) if instr.args[1].int().is_some() => Progress::Counts,
            Op::Field(..) => Progress::Descends,
            _ => return None,
        };
        next = instr.args[0];
        if next == current {
            return Some(progress);
        }
    }
    None
}

/// The value, and those that it is computed or read from.
fn sources_of(value: Value, definitions: &Definitions) -> Vec<Value> {
    let mut sources = vec![value];
    let mut start = 0;
    for _ in 0..LONGEST_DERIVATION {
        for index in std::mem::replace(&mut start, sources.len())..sources.len() {
            let instr =
                definitions.get(&sources[index]).filter(|instr| matches!(instr.op, Op::Prim(_) | Op::Field(..)));
            sources.extend(instr.into_iter().flat_map(|instr| instr.args.iter().take(2)));
        }
    }
    sources
}
