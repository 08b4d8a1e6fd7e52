//! Functions that are defined together and tail-call one another in a cycle become one function with
//! a loop.
//!
//! ```text
//! even n = if n = 0 then true else odd (n - 1)       merged which n = loop: switch which
//! odd n = if n = 0 then false else even (n - 1)        0: if n = 0 then true else jump odd(n - 1)
//!                                                      1: odd(n): if n = 0 then false else jump loop(0, n - 1)
//! ```
//!
//! Calls by name go straight to the merged function. A member that is also used as a value stays as a
//! wrapper of it.

use crate::analysis::Flow;
use crate::ir::*;
use index_vec::IndexVec;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;

/// In instructions. Engines optimise a larger function late or never, so its cycle is left to `tail_calls`.
const LARGEST_MERGED: usize = 2500;

#[derive(Clone, Copy)]
struct Member {
    func: FuncId,
    var: Var,
    arity: usize,
}

/// The members of one cycle, in the order in which their closures are made.
type Cycle = Vec<Member>;

/// How a call of a member enters the merged function.
#[derive(Clone, Copy)]
struct Way {
    merged: Var,
    /// `None` when there is only one way in.
    selector: Option<i32>,
    arity: usize,
    width: usize,
}

impl Way {
    fn arguments(&self, given: &[Value]) -> Values {
        let padded = given.iter().copied().chain(std::iter::repeat(Value::Unused)).take(self.width);
        self.selector.map(Value::Int).into_iter().chain(padded).collect()
    }

    fn redirect(&self, call: &mut Instr) {
        call.args = [self.merged.into()].into_iter().chain(self.arguments(&call.args[1..])).collect();
        call.op = Op::Call { exact: true };
    }
}

pub fn loop_tail_cycles(program: &mut Program, flow: &mut Flow) {
    let cycles = gather(&program.funcs, |_, func, cycles| find_cycles(program, func, cycles));
    if cycles.is_empty() {
        return;
    }
    let uses = program.use_counts();
    let mut ways = program.vars.table(None);
    let mut closures: FxHashMap<Var, Instr> = FxHashMap::default();
    for cycle in &cycles {
        closures.insert(cycle[0].var, merge(program, cycle, &uses, &mut ways));
    }
    closures.values().for_each(|made| {
        if let Op::Closure(func) = made.op {
            flow.add_private_function(func);
        }
    });
    let way_of = |value: Value| ways.get(value.var()?).copied().flatten();
    let wrapped = in_parallel_with_vars(&mut program.funcs, &mut program.vars, |_, func, _, wrapped| {
        for call in func.instrs_mut().filter(|instr| instr.is_call()) {
            if let Some(way) = way_of(call.args[0]).filter(|way: &Way| way.arity + 1 == call.args.len()) {
                way.redirect(call);
            }
        }
        func.for_each_value(|value| wrapped.extend(value.var().filter(|_| way_of(value).is_some())));
    });
    let mut is_gone = program.vars.set();
    is_gone.extend(cycles.iter().flatten().map(|member| member.var.index()));
    wrapped.into_iter().for_each(|var| is_gone.remove(var.index()));
    for member in cycles.iter().flatten() {
        if let Some(way) = ways[member.var].filter(|_| !is_gone.contains(member.var.index())) {
            program.funcs[member.func] = wrapper(program, member, way);
        }
    }
    in_parallel(&mut program.funcs, |_, func, _| {
        for block in &mut func.blocks {
            let additions = block.closures().filter_map(|(index, var, _)| Some((index, closures.get(&var)?.clone())));
            block.insert_all(additions.collect());
            block.instrs.retain(|instr| !is_gone.contains(instr.result.index()));
        }
    });
}

/// The member that a block tail-calls with all its arguments.
fn tail_callee(block: &Block, members: &[Member], numbers: &FxHashMap<Value, usize>) -> Option<usize> {
    let call = block.returned_instr().filter(|instr| instr.is_call())?;
    numbers.get(&call.args[0]).copied().filter(|&number| members[number].arity + 1 == call.args.len())
}

fn numbered(members: &[Member]) -> FxHashMap<Value, usize> {
    members.iter().map(|member| member.var.into()).zip(0..).collect()
}

/// Looks among the closures that are made with no call between them, so that any of them may stand
/// where the first does.
fn find_cycles(program: &Program, func: &Function, cycles: &mut Vec<Cycle>) {
    for block in &func.blocks {
        for run in block.instrs.split(Instr::is_call) {
            let member = |instr: &Instr| match instr.op {
                Op::Closure(func) => Some(Member { func, var: instr.result, arity: program.funcs[func].params.len() }),
                _ => None,
            };
            if run.iter().filter_map(member).nth(1).is_none() {
                continue;
            }
            let members: Vec<Member> = run.iter().filter_map(member).collect();
            let numbers = numbered(&members);
            let mut graph: DiGraph<(), ()> = DiGraph::new();
            for (member, from) in members.iter().zip(0..) {
                let blocks = program.funcs[member.func].blocks.iter();
                let callees = blocks.filter_map(|block| tail_callee(block, &members, &numbers));
                graph.extend_with_edges(callees.map(|to| (NodeIndex::new(from), NodeIndex::new(to))));
            }
            for mut component in petgraph::algo::kosaraju_scc(&graph).into_iter().filter(|nodes| nodes.len() > 1) {
                component.sort_unstable();
                let members: Vec<Member> = component.into_iter().map(|node| members[node.index()]).collect();
                let size: usize = members.iter().map(|member| program.funcs[member.func].instrs().count()).sum();
                cycles.extend((size <= LARGEST_MERGED).then_some(members));
            }
        }
    }
}

/// Which members the loop must be able to start at: those that are used from outside it, and those that a
/// depth-first search goes back to. Also ranks them, so that every other tail call goes to a higher rank.
fn find_entries(callees: &[Vec<usize>], mut is_entry: Vec<bool>) -> (Vec<bool>, Vec<usize>) {
    let count = callees.len();
    let (mut is_seen, mut is_open, mut finished) = (vec![false; count], vec![false; count], Vec::new());
    let root = is_entry.iter().position(|&is_entry| is_entry).unwrap_or(0);
    let mut path = vec![(root, callees[root].iter())];
    (is_seen[root], is_open[root]) = (true, true);
    while let Some((member, rest)) = path.last_mut() {
        match rest.next() {
            None => {
                is_open[*member] = false;
                finished.push(*member);
                path.pop();
            }
            Some(&next) if is_seen[next] => is_entry[next] |= is_open[next],
            Some(&next) => {
                (is_seen[next], is_open[next]) = (true, true);
                path.push((next, callees[next].iter()));
            }
        }
    }
    let mut ranks = vec![0; count];
    finished.into_iter().rev().zip(0..).for_each(|(member, rank)| ranks[member] = rank);
    (is_entry, ranks)
}

/// Gives the instruction that makes the merged closure, and notes the ways into it.
fn merge(program: &mut Program, members: &[Member], uses: &UseCounts, ways: &mut IndexVec<Var, Option<Way>>) -> Instr {
    let numbers = numbered(members);
    let bodies: Vec<Function> = members.iter().map(|member| std::mem::take(&mut program.funcs[member.func])).collect();
    let callees_of = |body: &Function| body.blocks.iter().filter_map(|it| tail_callee(it, members, &numbers)).collect();
    let callees: Vec<Vec<usize>> = bodies.iter().map(callees_of).collect();
    let mut other_uses: Vec<u32> = members.iter().map(|member| uses[member.var]).collect();
    callees.iter().flatten().for_each(|&callee| other_uses[callee] -= 1);
    let (is_entry, ranks) = find_entries(&callees, other_uses.iter().map(|&count| count > 0).collect());

    let entries: Vec<usize> = (0..members.len()).filter(|&number| is_entry[number]).collect();
    let width = entries.iter().map(|&number| members[number].arity).max().unwrap_or(0);
    let merged = program.vars.fresh_like(members[entries[0]].var);
    if members.iter().any(|member| program.globals.contains(member.var.index())) {
        program.globals.grow_and_insert(merged.index());
    }
    for (&number, selector) in entries.iter().zip(0..) {
        let selector = (entries.len() > 1).then_some(selector);
        ways[members[number].var] = Some(Way { merged, selector, arity: members[number].arity, width });
    }

    let count = width + usize::from(entries.len() > 1);
    let [params, carried] = [(); 2].map(|()| (0..count).map(|_| program.vars.fresh()).collect::<Vec<Var>>());
    let values = |vars: &[Var]| vars.iter().map(|&var| Value::Var(var)).collect::<Values>();
    let header = BlockId::new(1);
    let mut func =
        Function { location: bodies[entries[0]].location, dispatches: entries.len() > 1, ..Function::default() };
    func.blocks.push(Block::new(Vec::new(), Exit::jump(Edge::with(header, &values(&params)))));
    func.blocks.push(Block { params: carried[..].into(), ..Block::default() });
    let mut next_block = func.blocks.len();
    let mut start_of = |body: &Function| {
        next_block += body.blocks.len();
        BlockId::new(next_block - body.blocks.len())
    };
    let starts: Vec<BlockId> = bodies.iter().map(&mut start_of).collect();
    for (number, mut body) in bodies.into_iter().enumerate() {
        body.blocks[ENTRY].params = body.params.into();
        for mut block in body.blocks {
            block.exit.edges.iter_mut().for_each(|edge| edge.target += starts[number].index());
            if let Some(callee) = tail_callee(&block, members, &numbers)
                && let Some(call) = block.instrs.pop()
            {
                block.exit = Exit::jump(match ways[members[callee].var].filter(|_| ranks[callee] <= ranks[number]) {
                    Some(way) => Edge::with(header, &way.arguments(&call.args[1..])),
                    None => Edge::with(starts[callee], &call.args[1..]),
                });
            }
            func.blocks.push(block);
        }
    }
    let arguments = values(&carried[count - width..]);
    let start = |&number: &usize| Exit::jump(Edge::with(starts[number], &arguments[..members[number].arity]));
    func.blocks[header].exit = match &entries[..] {
        [only] => start(only),
        _ => {
            let cases = entries.iter().map(|entry| Edge::to(func.blocks.push(Block::new(Vec::new(), start(entry)))));
            Exit::new(ExitKind::Switch, carried[0].into(), cases)
        }
    };
    func.params = params;
    func.sort_blocks();
    let location = func.location;
    members.iter().for_each(|member| program.funcs[member.func].location = location);
    Instr::new(merged, Op::Closure(program.funcs.push(func)), &[], location)
}

fn wrapper(program: &mut Program, member: &Member, way: Way) -> Function {
    let params: Vec<Var> = (0..member.arity).map(|_| program.vars.fresh()).collect();
    let args: Vec<Value> = [member.var].iter().chain(&params).map(|&var| var.into()).collect();
    let mut call =
        Instr::new(program.vars.fresh(), Op::Call { exact: true }, &args, program.funcs[member.func].location);
    way.redirect(&mut call);
    Function::returning(params, vec![call])
}
