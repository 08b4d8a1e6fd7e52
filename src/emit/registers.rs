//! Decides which variables share a JavaScript variable, here called a register.
//!
//! Each variable gets the set of stretches of code over which it is live. Those joined by a copy
//! are merged when their stretches do not overlap, which removes the copy. Then each takes the
//! first register that is free throughout.

use super::plan::Variables;
use super::trees::Trees;
use crate::ir::*;
use index_vec::IndexVec;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

pub type Register = u32;

/// Looking at more registers than this for each variable would be quadratic.
const MOST_REGISTERS_TRIED: usize = 48;

const MOST_LOCALS_APART: usize = 100;

/// Sorted, disjoint and half open. Statement `n` reads at `2n` and writes at `2n + 1`.
type Stretches = SmallVec<[(u32, u32); 2]>;

#[derive(Default)]
pub struct Registers {
    /// `None` for a variable that is nested or unused.
    pub of_local: Vec<Option<Register>>,
    /// One variable of each register. The parameters come first, in order.
    pub members: Vec<Var>,
    pub is_alone: Vec<bool>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Mention {
    local: u32,
    position: u32,
    block: BlockId,
}

/// Unrelated variables share too. If the code is to be `pretty`, they do so only in a large function, whose
/// frames would soon fill the stack, and only with others of their own name.
pub fn allocate(program: &Program, id: FuncId, variables: &Variables, trees: &Trees, pretty: bool) -> Registers {
    let func = &program.funcs[id];
    let locals = &variables.locals[id];
    let mut scan =
        Scan { program, id, variables, trees, mentions: Vec::new(), copies: Vec::new(), bounds: IndexVec::new() };
    scan.function(func);
    let mut stretches = live_stretches(func, &mut scan, locals.len());
    let mut leaders: Vec<usize> = (0..locals.len()).collect();
    for &(to, from) in scan.copies.iter().rev() {
        let (a, b) = (leader(&mut leaders, to), leader(&mut leaders, from));
        let (first, second) = (a.min(b), a.max(b));
        if first != second && !overlap(&stretches[first], &stretches[second]) {
            let moved = std::mem::take(&mut stretches[second]);
            merge(&mut stretches[first], &moved);
            leaders[second] = first;
        }
    }
    let mut registers = Registers { of_local: vec![None; locals.len()], ..Registers::default() };
    let reuse = !pretty || (id != MAIN && locals.len() > MOST_LOCALS_APART);
    let mut shared_by_name: FxHashMap<Option<u32>, Vec<(Register, Stretches)>> = FxHashMap::default();
    for (local, &var) in locals.iter().enumerate() {
        let is_param = local < func.params.len();
        if trees.is_nested(local) || (variables.usage[var].uses == 0 && !is_param) {
            continue;
        }
        let can_share = reuse && variables.is_private(var, id);
        let shared = shared_by_name.entry(program.vars.name(var).filter(|_| pretty)).or_default();
        let live = &stretches[local];
        let earlier = registers.of_local[leader(&mut leaders, local)].or_else(|| {
            let mut tried = shared.iter_mut().take(if can_share && !is_param { MOST_REGISTERS_TRIED } else { 0 });
            let (register, taken) = tried.find(|(_, taken)| !overlap(taken, live))?;
            merge(taken, live);
            Some(*register)
        });
        let register = earlier.unwrap_or(registers.members.len() as Register);
        registers.of_local[local] = Some(register);
        if earlier.is_some() {
            registers.is_alone[register as usize] = false;
        } else {
            registers.members.push(var);
            registers.is_alone.push(true);
            shared.extend(can_share.then(|| (register, live.clone())));
        }
    }
    registers
}

fn leader(leaders: &mut [usize], mut local: usize) -> usize {
    while leaders[local] != local {
        leaders[local] = leaders[leaders[local]];
        local = leaders[local];
    }
    local
}

fn overlap(a: &Stretches, b: &Stretches) -> bool {
    let (few, many) = if a.len() < b.len() { (a, b) } else { (b, a) };
    few.iter().any(|&(start, end)| {
        let next = many.partition_point(|&(_, other_end)| other_end <= start);
        many.get(next).is_some_and(|&(other_start, _)| other_start < end)
    })
}

fn merge(into: &mut Stretches, from: &Stretches) {
    for &stretch in from {
        into.insert(into.partition_point(|&other| other < stretch), stretch);
    }
}

struct Scan<'a> {
    program: &'a Program,
    id: FuncId,
    variables: &'a Variables,
    trees: &'a Trees,
    mentions: Vec<Mention>,
    copies: Vec<(usize, usize)>,
    bounds: IndexVec<BlockId, (u32, u32)>,
}

impl Scan<'_> {
    fn function(&mut self, func: &Function) {
        func.params.iter().for_each(|&param| self.mention(param, 1, ENTRY));
        let mut position = 2;
        for (at, block) in func.blocks.iter_enumerated() {
            let start = if at == ENTRY { 0 } else { position };
            for instr in block.instrs.iter().filter(|instr| !self.trees.is_nested(self.variables.local(instr.result))) {
                instr.args.iter().for_each(|&arg| self.read(arg, position, at));
                self.mention(instr.result, position + 1, at);
                if let (Op::Prim(Prim::Copy), Some(&Value::Var(from))) = (instr.op, instr.args.first())
                    && [instr.result, from].iter().all(|&var| self.is_in_register(var))
                {
                    self.copies.push((self.variables.local(instr.result), self.variables.local(from)));
                }
                position += 2;
            }
            self.read(block.exit.value, position, at);
            position += 2;
            self.bounds.push((start, position));
        }
    }

    fn is_in_register(&self, var: Var) -> bool {
        self.variables.is_private(var, self.id)
            && self.variables.usage[var].uses > 0
            && !self.trees.is_nested(self.variables.local(var))
    }

    fn read(&mut self, value: Value, position: u32, block: BlockId) {
        match (self.trees.nested(self.program, self.id, self.variables, value), value) {
            (Some(instr), _) => instr.args.iter().for_each(|&arg| self.read(arg, position, block)),
            (None, Value::Var(var)) => self.mention(var, position, block),
            _ => {}
        }
    }

    fn mention(&mut self, var: Var, position: u32, block: BlockId) {
        if self.variables.is_private(var, self.id) {
            self.mentions.push(Mention { local: self.variables.usage[var].local, position, block });
        }
    }
}

/// Walks back from each use to the definitions that reach it. What a handler needs is live in
/// the whole of every block that it guards.
fn live_stretches(func: &Function, scan: &mut Scan, local_count: usize) -> Vec<Stretches> {
    const NONE: u32 = u32::MAX;
    let predecessors = Predecessors::of(func);
    let guarded = guarded_blocks(func);
    let mut all = vec![Stretches::new(); local_count];
    // For each block: the last variable that was live into it, and the last that it assigned.
    let mut live_in = func.block_table(NONE);
    let mut last_write = func.block_table((NONE, 0));
    let (mut pending, mut found) = (Vec::new(), Vec::new());
    scan.mentions.sort_unstable();
    for mentions in scan.mentions.chunk_by(|a, b| a.local == b.local) {
        let local = mentions[0].local;
        let mut enter = |block: BlockId, pending: &mut Vec<BlockId>| {
            if std::mem::replace(&mut live_in[block], local) != local {
                pending.push(block);
            }
        };
        for &Mention { position, block, .. } in mentions {
            if position % 2 == 1 {
                last_write[block] = (local, position);
            }
            if last_write[block].0 == local {
                found.push((last_write[block].1, position + 1));
            } else {
                found.push((scan.bounds[block].0, position + 1));
                enter(block, &mut pending);
            }
        }
        while let Some(block) = pending.pop() {
            for &from in &predecessors[block] {
                if last_write[from].0 == local {
                    found.push((last_write[from].1, scan.bounds[from].1));
                } else {
                    found.push(scan.bounds[from]);
                    enter(from, &mut pending);
                }
            }
            for &from in &guarded[block] {
                found.push(scan.bounds[from]);
                enter(from, &mut pending);
            }
        }
        found.sort_unstable();
        let stretches = &mut all[local as usize];
        for (start, end) in found.drain(..) {
            match stretches.last_mut() {
                Some((_, last_end)) if start <= *last_end => *last_end = end.max(*last_end),
                _ => stretches.push((start, end)),
            }
        }
    }
    all
}
