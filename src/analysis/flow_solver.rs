//! Solves the flow analysis with work lists. Code is looked at only once control can reach it:
//! a function when it is called or escapes, a branch when its condition allows, and what follows
//! a call when the callee can return.

use super::facts::{Facts, Growth, SiteId, SmallInts};
use super::flow::{Flow, Node, Shape, Site};
use crate::ir::*;
use fixedbitset::FixedBitSet;
use index_vec::IndexVec;

const FORWARD_TAG: u8 = 250;
const END: u32 = u32::MAX;

/// A position in the program: the instructions of a block from `index` on.
#[derive(Clone, Copy)]
struct Cursor {
    func: FuncId,
    block: BlockId,
    index: u32,
}

/// What to do when the facts of a node grow.
#[derive(Clone, Copy)]
enum Watcher<'a> {
    Copy(u32),
    /// An instruction that looks at its first operand.
    Instr(&'a Instr),
    Exit(FuncId, BlockId),
    /// The rest of a block, once a call has a result.
    Continue(Cursor),
}

struct Link<'a> {
    watcher: Watcher<'a>,
    next: u32,
    /// How much is dealt with already: a number of sites, or a set of edges.
    done: u8,
}

struct Solver<'a> {
    program: &'a Program,
    flow: Flow,
    constant_tags: IndexVec<ConstId, SmallInts>,
    first_block: IndexVec<FuncId, usize>,
    reached: FixedBitSet,
    first_link: Vec<u32>,
    links: Vec<Link<'a>>,
    states: Vec<NodeState>,
    changed: Vec<u32>,
    escaping: Vec<SiteId>,
    cursors: Vec<Cursor>,
}

#[derive(Clone, Copy, Default)]
struct NodeState {
    queued: bool,
    /// Every site that gets here escapes.
    leaks: bool,
    /// Its facts will not change, so nothing needs to watch it.
    settled: bool,
    /// As its facts say, which are further away in memory.
    is_anything: bool,
}

pub fn solve(program: &Program) -> Flow {
    let nodes = program.vars.count() + program.funcs.len();
    let mut block_count = 0;
    let first_block = program.funcs.iter().map(|func| {
        block_count += func.blocks.len();
        block_count - func.blocks.len()
    });
    let mut solver = Solver {
        program,
        flow: Flow {
            var_count: program.vars.count(),
            func_count: program.funcs.len(),
            facts: with_room_for_fields(Facts::NOTHING, nodes),
            escaping_funcs: FixedBitSet::with_capacity(program.funcs.len()),
            entered_funcs: FixedBitSet::with_capacity(program.funcs.len()),
            no_forwarding: program.openness == Openness::Closed,
            ..Flow::default()
        },
        constant_tags: deep_tags(&program.constants),
        first_block: first_block.collect(),
        reached: FixedBitSet::with_capacity(block_count),
        first_link: with_room_for_fields(END, nodes),
        links: Vec::with_capacity(nodes),
        states: with_room_for_fields(NodeState::default(), nodes),
        changed: Vec::new(),
        escaping: Vec::new(),
        cursors: Vec::new(),
    };
    solver.reach(MAIN, ENTRY);
    solver.leak_node(solver.result_of(MAIN));
    solver.run();
    solver.flow
}

fn with_room_for_fields<T: Clone>(initial: T, nodes: usize) -> Vec<T> {
    let mut table = Vec::with_capacity(nodes + nodes / 2);
    table.resize(nodes, initial);
    table
}

fn deep_tags(constants: &Constants) -> IndexVec<ConstId, SmallInts> {
    let mut tags = IndexVec::with_capacity(constants.all.len());
    for constant in &constants.all {
        tags.push(match constant {
            Constant::Block { tag, fields } => fields.iter().fold(SmallInts::of((*tag).into()), |all, field| {
                if let Value::Const(id) = *field { all.with(tags[id]) } else { all }
            }),
            _ => SmallInts::NONE,
        });
    }
    tags
}

impl<'a> Solver<'a> {
    fn run(&mut self) {
        loop {
            if let Some(site) = self.escaping.pop() {
                self.expose(site);
            } else if let Some(cursor) = self.cursors.pop() {
                self.visit(cursor);
            } else if let Some(node) = self.changed.pop() {
                self.states[node as Node].queued = false;
                let facts = self.flow.facts[node as Node];
                let mut at = self.first_link[node as Node];
                while let Some(&Link { watcher, next, done }) = self.links.get(at as usize) {
                    self.links[at as usize].done = self.notify(watcher, &facts, done);
                    at = next;
                }
            } else {
                return;
            }
        }
    }

    fn result_of(&self, func: FuncId) -> Node {
        self.flow.var_count + func.index()
    }

    fn facts_of(&self, value: Value) -> Facts {
        match value {
            Value::Var(var) => self.flow.facts[var.index()],
            Value::Int(n) => Facts::of_int(n),
            Value::Const(id) => Facts::of_constant(value, self.program.constants[id].kind(), self.constant_tags[id]),
            Value::Unused => Facts::of_kinds(Kinds::INT),
        }
    }

    fn add(&mut self, node: Node, incoming: &Facts) {
        let NodeState { leaks, is_anything, .. } = self.states[node];
        if leaks || is_anything {
            incoming.sites().iter().for_each(|&site| self.escape(site));
        }
        if is_anything {
            return;
        }
        match self.flow.facts[node].absorb(incoming) {
            Growth::None => return,
            Growth::Some => {}
            Growth::TooMuch => {
                let old = std::mem::replace(&mut self.flow.facts[node], Facts::ANYTHING);
                old.sites().iter().chain(incoming.sites()).for_each(|&site| self.escape(site));
                self.states[node].is_anything = true;
            }
        }
        let state = &mut self.states[node];
        state.settled = state.is_anything;
        if self.first_link[node] != END && !std::mem::replace(&mut state.queued, true) {
            self.changed.push(node as u32);
        }
    }

    fn settle(&mut self, var: Var, facts: &Facts) {
        self.add(var.index(), facts);
        self.states[var.index()].settled = true;
    }

    fn watch_node(&mut self, node: Node, watcher: Watcher<'a>) {
        if self.states[node].is_anything {
            self.notify(watcher, &Facts::ANYTHING, 0);
            return;
        }
        let (facts, settled) = (self.flow.facts[node], self.states[node].settled);
        let at = self.links.len();
        if !settled {
            let next = std::mem::replace(&mut self.first_link[node], at as u32);
            self.links.push(Link { watcher, next, done: 0 });
        }
        if !facts.is_nothing() {
            let done = self.notify(watcher, &facts, 0);
            if !settled {
                self.links[at].done = done;
            }
        }
    }

    fn watch(&mut self, value: Value, watcher: Watcher<'a>) {
        match value {
            Value::Var(var) => self.watch_node(var.index(), watcher),
            _ => drop(self.notify(watcher, &self.facts_of(value), 0)),
        }
    }

    fn copy(&mut self, from: Value, to: Node) {
        if self.states[to].settled {
            self.leak(from);
        } else {
            self.watch(from, Watcher::Copy(to as u32));
        }
    }

    fn leak(&mut self, value: Value) {
        if let Value::Var(var) = value {
            self.leak_node(var.index());
        }
    }

    fn leak_node(&mut self, node: Node) {
        if !std::mem::replace(&mut self.states[node].leaks, true) && !self.states[node].is_anything {
            let facts = self.flow.facts[node];
            facts.sites().iter().for_each(|&site| self.escape(site));
        }
    }

    fn escape(&mut self, site: SiteId) {
        if !std::mem::replace(&mut self.flow.sites[site].escapes, true) {
            self.escaping.push(site);
        }
    }

    /// Assumes the worst of a site that has escaped.
    fn expose(&mut self, site: SiteId) {
        for field in self.flow.sites[site].fields(None) {
            if self.flow.sites[site].frozen {
                self.leak_node(field);
            } else {
                self.add(field, &Facts::ANYTHING);
            }
        }
        if let Shape::Closure(func) = self.flow.sites[site].shape {
            self.flow.escaping_funcs.insert(func.index());
            for param in &self.program.funcs[func].params {
                self.add(param.index(), &Facts::ANYTHING);
            }
            self.leak_node(self.result_of(func));
            self.reach(func, ENTRY);
        }
    }

    fn reach(&mut self, func: FuncId, block: BlockId) {
        if !self.reached.put(self.first_block[func] + block.index()) {
            self.flow.entered_funcs.insert(func.index());
            self.cursors.push(Cursor { func, block, index: 0 });
        }
    }

    fn visit(&mut self, cursor: Cursor) {
        let Cursor { func, block: id, index } = cursor;
        let block = &self.program.funcs[func].blocks[id];
        for (index, instr) in block.instrs.iter().enumerate().skip(index as usize) {
            self.visit_instr(instr);
            if instr.is_call() && self.flow.facts[instr.result.index()].is_nothing() {
                let rest = Cursor { index: index as u32 + 1, ..cursor };
                return self.watch(instr.result.into(), Watcher::Continue(rest));
            }
        }
        let exit = &block.exit;
        match exit.kind {
            ExitKind::Return => self.copy(exit.value, self.result_of(func)),
            ExitKind::Raise => self.leak(exit.value),
            ExitKind::Branch | ExitKind::Switch => self.watch(exit.value, Watcher::Exit(func, id)),
            _ => exit.edges.iter().for_each(|edge| self.take(func, edge)),
        }
    }

    fn take(&mut self, func: FuncId, edge: &Edge) {
        for (&arg, param) in edge.args.iter().zip(&self.program.funcs[func].blocks[edge.target].params) {
            self.copy(arg, param.index());
        }
        self.reach(func, edge.target);
    }

    fn visit_instr(&mut self, instr: &'a Instr) {
        let Instr { result, op, ref args, .. } = *instr;
        match op {
            Op::Closure(func) => self.allocate(instr, Shape::Closure(func), Kinds::CLOSURE),
            Op::Block { tag, .. } => {
                let first_field = self.flow.facts.len();
                let nodes = first_field + args.len();
                self.flow.facts.resize(nodes, Facts::NOTHING);
                self.first_link.resize(nodes, END);
                self.states.resize(nodes, NodeState::default());
                (first_field..).zip(args).for_each(|(field, &arg)| self.copy(arg, field));
                let shape = Shape::Block { tag, size: args.len() as u32, first_field: first_field as u32 };
                self.allocate(instr, shape, Kinds::BLOCK);
                self.flow.no_forwarding &= tag != FORWARD_TAG;
            }
            Op::Prim(Prim::Copy | Prim::CellNew | Prim::CellGet) => self.copy(args[0], result.index()),
            Op::Prim(Prim::CellSet) => args[0].var().into_iter().for_each(|cell| self.copy(args[1], cell.index())),
            Op::Call { .. }
            | Op::Field(..)
            | Op::SetField(..)
            | Op::Prim(Prim::Load | Prim::Store(_) | Prim::IsInt | Prim::Tag) => {
                self.watch(args[0], Watcher::Instr(instr));
            }
            Op::Prim(Prim::Compare(_)) if args[1].int().is_some() => self.watch(args[0], Watcher::Instr(instr)),
            Op::Prim(prim) => {
                if prim.result() == Kinds::ANY || prim.effect() == Effect::Writes {
                    args.iter().for_each(|&arg| self.leak(arg));
                }
                let facts =
                    if prim.is_test() { Facts::of_ints(SmallInts::BOOLEANS) } else { Facts::of_kinds(prim.result()) };
                self.settle(result, &facts);
            }
            Op::Extern(id) => {
                let external = &self.program.externals[id];
                if external.captures {
                    args.iter().for_each(|&arg| self.leak(arg));
                }
                self.flow.no_forwarding &= external.known != Some(Known::MakeForward);
                self.settle(result, &Facts::of_kinds(external.result));
            }
        }
    }

    fn allocate(&mut self, instr: &Instr, shape: Shape, kind: Kinds) {
        let frozen = matches!(instr.op, Op::Block { frozen: true, .. });
        let site = Site { var: instr.result, shape, frozen, escapes: false, mutated: false };
        let site = self.flow.sites.push(site);
        self.settle(instr.result, &Facts::of_site(site, kind));
    }

    /// Gives the new value of `done`.
    fn notify(&mut self, watcher: Watcher<'a>, facts: &Facts, mut done: u8) -> u8 {
        match watcher {
            Watcher::Copy(to) => self.add(to as Node, facts),
            Watcher::Continue(rest) => {
                self.cursors.extend((done == 0).then_some(rest));
                done = 1;
            }
            Watcher::Exit(func, block) => {
                let exit = &self.program.funcs[func].blocks[block].exit;
                for (index, edge) in exit.edges.iter().enumerate() {
                    let bit = if exit.kind == ExitKind::Branch { 1 << index } else { 0 };
                    if done & bit == 0 && facts.may_take(exit, index) {
                        done |= bit;
                        self.take(func, edge);
                    }
                }
            }
            Watcher::Instr(instr) => {
                let new_sites = facts.sites().get(done as usize..).unwrap_or_default();
                self.inspect(instr, facts, new_sites);
                done = done.max(facts.sites().len() as u8);
            }
        }
        done
    }

    fn inspect(&mut self, instr: &Instr, facts: &Facts, new_sites: &[SiteId]) {
        let result = instr.result.index();
        let outcomes = match instr.op {
            Op::Call { exact } => return self.call(instr, exact, facts, new_sites),
            Op::Field(index, _) => return self.read(result, Some(index), facts, new_sites),
            Op::Prim(Prim::Load) => return self.read(result, None, facts, new_sites),
            Op::SetField(index, _) => return self.write(instr.args[1], Some(index), facts, new_sites),
            Op::Prim(Prim::Store(_)) => return self.write(instr.args[2], None, facts, new_sites),
            Op::Prim(Prim::Tag) => self.tags(facts),
            Op::Prim(Prim::IsInt) if facts.kinds == Kinds::INT => SmallInts::of(1),
            Op::Prim(Prim::IsInt) if !facts.kinds.meets(Kinds::INT | Kinds::FLOAT) => SmallInts::of(0),
            Op::Prim(Prim::Compare(cmp)) => comparison(cmp, facts, instr.args[1]).unwrap_or(SmallInts::BOOLEANS),
            _ => SmallInts::BOOLEANS,
        };
        self.add(result, &Facts::of_ints(outcomes));
    }

    fn tags(&self, facts: &Facts) -> SmallInts {
        facts.sites().iter().fold(facts.constant_tags, |tags, &site| match self.flow.sites[site].shape {
            Shape::Block { tag, .. } if tag < FIRST_SPECIAL_TAG => tags.with(SmallInts::of(tag.into())),
            _ => SmallInts::ALL,
        })
    }

    fn call(&mut self, instr: &Instr, exact: bool, callee: &Facts, new_sites: &[SiteId]) {
        let args = &instr.args[1..];
        let mut opaque = callee.is_anything();
        for &site in new_sites {
            let Shape::Closure(func) = self.flow.sites[site].shape else { continue };
            let params = &self.program.funcs[func].params;
            if params.len() == args.len() {
                args.iter().zip(params).for_each(|(&arg, param)| self.copy(arg, param.index()));
                self.watch_node(self.result_of(func), Watcher::Copy(instr.result.raw()));
                self.reach(func, ENTRY);
            } else if !exact {
                self.escape(site);
                opaque = true;
            }
        }
        if opaque {
            args.iter().for_each(|&arg| self.leak(arg));
            self.add(instr.result.index(), &Facts::ANYTHING);
        }
    }

    fn read(&mut self, result: Node, index: Option<u32>, block: &Facts, new_sites: &[SiteId]) {
        let constant = block.constant().and_then(|constant| self.program.constants.block(constant));
        if block.is_anything() {
            self.add(result, &Facts::ANYTHING);
        } else if let (Some((_, fields)), Some(index)) = (constant, index) {
            fields.get(index as usize).into_iter().for_each(|&field| self.copy(field, result));
        } else if block.may_be_constant_block() {
            self.add(result, &Facts::of_constant_parts(block.constant_tags));
        }
        for &site in new_sites {
            for field in self.flow.sites[site].fields(index) {
                self.watch_node(field, Watcher::Copy(result as u32));
            }
        }
    }

    fn write(&mut self, value: Value, index: Option<u32>, block: &Facts, new_sites: &[SiteId]) {
        if block.is_anything() {
            self.leak(value);
        }
        for &site in new_sites {
            self.flow.sites[site].mutated = true;
            self.flow.sites[site].fields(index).for_each(|field| self.copy(value, field));
        }
    }
}

fn comparison(cmp: Cmp, left: &Facts, right: Value) -> Option<SmallInts> {
    let right = right.int()?;
    let others = match left.kinds {
        Kinds::INT => SmallInts::NONE,
        kinds if cmp.is_equality() && kinds.within(Kinds::INT | Kinds::BLOCK | Kinds::CLOSURE) => {
            SmallInts::of((cmp == Cmp::Ne).into())
        }
        _ => return None,
    };
    Some(left.ints.members()?.fold(others, |all, n| all.with(SmallInts::of(cmp.holds(n, right).into()))))
}
