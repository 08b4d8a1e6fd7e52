//! Lets one function be suspended at its calls, and resumed there later.
//!
//! After such a call it tests `suspending`, and if so hands its live variables to the runtime as a
//! frame and returns. To resume, the runtime sets `resuming` to the frame and calls the function
//! again. Tests at its start, and at the start of each loop and `try` on the way, then lead to code
//! that restores the variables and carries on after the call. No code is copied.

use super::{append, branch_on_signal, split_block};
use crate::analysis::Scopes;
use crate::ir::*;
use crate::lower::tidy::branch_on_narrow_switches;
use fixedbitset::FixedBitSet;
use index_vec::IndexVec;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;

/// A frame is a block of the function, the place in it, and then the variables. The place is twice
/// the number of the call, plus one if a handler guards it.
const PLACE_FIELD: u32 = 1;
const FIRST_VARIABLE_FIELD: u32 = 2;

pub struct FrameRuntime {
    pub suspending: Value,
    resuming: Value,
    save: Op,
    resume: Op,
}

impl FrameRuntime {
    pub fn of(program: &mut Program) -> Self {
        FrameRuntime {
            suspending: program.runtime_value("suspending"),
            resuming: program.runtime_value("resuming"),
            save: program.runtime_call("saveFrame"),
            resume: program.runtime_call("resumedResult"),
        }
    }
}

/// Code that can be entered only at its start. The order puts inner regions last.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Region {
    /// The function's entry, a loop's header, or the block that pushes a handler.
    start: BlockId,
    is_try: bool,
}

const WHOLE_FUNCTION: Region = Region { start: ENTRY, is_try: false };

pub fn make_resumable(
    func: &mut Function,
    vars: &mut Vars,
    scopes: &Scopes,
    sites: &FxHashSet<Var>,
    runtime: &FrameRuntime,
) {
    if !func.instrs().any(|instr| sites.contains(&instr.result)) {
        return;
    }
    let traps = enclosing_traps(func);
    let mut calls = FxHashSet::default();
    for at in func.blocks.indices() {
        // Each call, and each push of a handler, ends up alone at the end of a block.
        let block = &func.blocks[at];
        let has_more_to_do = |index: usize| !block.is_tail(index) || traps[at].is_some();
        let is_site = |&index: &usize| sites.contains(&block.instrs[index].result) && has_more_to_do(index);
        let mut splits: Vec<usize> = (0..block.instrs.len()).filter(is_site).collect();
        calls.extend(splits.iter().map(|&index| func.blocks[at].instrs[index].result));
        splits.iter_mut().for_each(|index| *index += 1);
        splits.extend((func.blocks[at].exit.kind == ExitKind::PushTrap).then(|| func.blocks[at].instrs.len()));
        for &index in splits.iter().rev() {
            func.blocks[at].exit = Exit::jump(Edge::to(split_block(func, at, index)));
        }
    }
    func.sort_blocks();
    if calls.is_empty() {
        return;
    }
    let traps = enclosing_traps(func);
    let loops = Loops::of(func, &Predecessors::of(func));
    let live = LiveVariables::of(func, scopes);
    let region = |header: Option<BlockId>, pusher: Option<BlockId>| {
        let regions =
            [header.map(|start| Region { start, is_try: false }), pusher.map(|start| Region { start, is_try: true })];
        regions.into_iter().flatten().max().unwrap_or(WHOLE_FUNCTION)
    };
    let mut routes: BTreeMap<Region, Vec<(usize, Edge)>> = BTreeMap::new();
    let ending_in_calls =
        traps.indices().filter(|&at| func.blocks[at].instrs.last().is_some_and(|last| calls.contains(&last.result)));
    for (number, at) in ending_in_calls.collect::<Vec<_>>().into_iter().enumerate() {
        let place = 2 * number as i32 + i32::from(traps[at].is_some());
        let restore = save_and_restore(func, vars, at, place, &live.after_call(func, at), runtime);
        let (mut inside, mut edge) = (region(loops.innermost[at], traps[at]), Edge::to(restore));
        loop {
            routes.entry(inside).or_default().push((number, edge));
            if inside == WHOLE_FUNCTION {
                break;
            }
            let Region { start, is_try } = inside;
            edge = Edge { target: start, args: func.blocks[start].params.iter().map(|_| Value::Unused).collect() };
            inside = region(if is_try { loops.innermost[start] } else { loops.outer[start] }, traps[start]);
        }
    }
    for (region, routes) in routes.into_iter().rev() {
        let first = if region.is_try { func.blocks[region.start].exit.edges[0].target } else { region.start };
        add_router(func, vars, first, routes, runtime);
    }
    func.sort_blocks();
    branch_on_narrow_switches(func, vars);
}

/// For the call that ends block `at`. Gives the block that resumes it.
fn save_and_restore(
    func: &mut Function,
    vars: &mut Vars,
    at: BlockId,
    place: i32,
    saved: &[Var],
    runtime: &FrameRuntime,
) -> BlockId {
    let mut save = Block::default();
    let mut fields = vec![append(&mut save, vars, Op::Prim(Prim::Callee), &[]), Value::Int(place)];
    fields.extend(saved.iter().map(|&var| Value::Var(var)));
    let frame = append(&mut save, vars, Op::block(0, false), &fields);
    save.exit = Exit::returning(append(&mut save, vars, runtime.save, &[frame]));

    let rest = func.blocks[at].exit.edges[0].target;
    let mut restore = Block::new(Vec::new(), Exit::jump(Edge::to(rest)));
    for (&var, field) in saved.iter().zip(FIRST_VARIABLE_FIELD..) {
        let frame = append(&mut restore, vars, Op::Prim(Prim::RuntimeGet), &[runtime.resuming]);
        let value = append(&mut restore, vars, Op::Field(field, Access::Field), &[frame]);
        restore.instrs.push(Instr::new(var, Op::Prim(Prim::Restore), &[value], 0));
    }
    restore
        .instrs
        .extend(func.blocks[at].instrs.last().map(|call| Instr::new(call.result, runtime.resume, &[], call.location)));
    let save = func.blocks.push(save);
    branch_on_signal(&mut func.blocks[at], vars, runtime.suspending, save, rest);
    func.blocks.push(restore)
}

/// Makes block `first` start by sending a function that is resuming on its way.
fn add_router(
    func: &mut Function,
    vars: &mut Vars,
    first: BlockId,
    routes: Vec<(usize, Edge)>,
    runtime: &FrameRuntime,
) {
    let ordinary = split_block(func, first, 0);
    let mut router = Block::new(Vec::new(), Exit::jump(routes[0].1.clone()));
    if routes.iter().any(|(_, edge)| *edge != routes[0].1) {
        let impossible = Edge::to(func.blocks.push(Block::default()));
        let mut edges = vec![impossible; routes[routes.len() - 1].0 + 1];
        let mut detours = FxHashMap::default();
        for (number, edge) in routes {
            let detour = detours
                .entry(edge.target)
                .or_insert_with(|| func.blocks.push(Block::new(Vec::new(), Exit::jump(edge))));
            edges[number] = Edge::to(*detour);
        }
        let frame = append(&mut router, vars, Op::Prim(Prim::RuntimeGet), &[runtime.resuming]);
        let place = append(&mut router, vars, Op::Field(PLACE_FIELD, Access::Field), &[frame]);
        let number = append(&mut router, vars, Op::Prim(Prim::Shr), &[place, Value::Int(1)]);
        router.exit = Exit::new(ExitKind::Switch, number, edges);
    }
    let router = func.blocks.push(router);
    branch_on_signal(&mut func.blocks[first], vars, runtime.resuming, router, ordinary);
}

/// The function's own variables that are live on entering each block.
struct LiveVariables {
    vars: Vec<Var>,
    handlers: IndexVec<BlockId, Option<BlockId>>,
    on_entry: IndexVec<BlockId, FixedBitSet>,
}

impl LiveVariables {
    fn of(func: &Function, scopes: &Scopes) -> Self {
        let handlers = enclosing_handlers(func);
        let mut vars = Vec::new();
        func.for_each_definition(|var| vars.push(var));
        let numbers: FxHashMap<Var, usize> = vars.iter().copied().zip(0..).collect();
        let mut on_entry = func.block_table(FixedBitSet::with_capacity(vars.len()));
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (at, block) in func.blocks.iter_enumerated().rev() {
                let mut live = FixedBitSet::with_capacity(vars.len());
                block.exit.targets().chain(handlers[at]).for_each(|next| live.union_with(&on_entry[next]));
                let mut needed: Vec<Var> = block.instrs.iter().flat_map(|instr| scopes.needed_by(instr)).collect();
                block.exit.for_each_value(|value| needed.extend(value.var()));
                live.extend(needed.iter().filter_map(|var| numbers.get(var).copied()));
                block.definitions().for_each(|var| live.remove(numbers[&var]));
                changed |= live != on_entry[at];
                on_entry[at] = live;
            }
        }
        LiveVariables { vars, handlers, on_entry }
    }

    /// What is needed after the call that ends a block, apart from its result.
    fn after_call(&self, func: &Function, at: BlockId) -> Vec<Var> {
        let mut live = self.on_entry[func.blocks[at].exit.edges[0].target].clone();
        self.handlers[at].into_iter().for_each(|handler| live.union_with(&self.on_entry[handler]));
        let result = func.blocks[at].instrs.last().map(|call| call.result);
        live.ones().map(|number| self.vars[number]).filter(|&var| Some(var) != result).collect()
    }
}
