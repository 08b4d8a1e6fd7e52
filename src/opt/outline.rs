//! Moves the loops of a large initialiser into functions of their own, because engines do not
//! optimise very large functions.

use crate::ir::*;
use rustc_hash::{FxHashMap, FxHashSet};

/// In instructions. A smaller initialiser is optimised while its loops run.
const LARGEST_LEFT_ALONE: usize = 1000;

pub fn outline_main_loops(program: &mut Program) {
    let main = &program.funcs[MAIN];
    let Some(loops) = (main.instrs().count() > LARGEST_LEFT_ALONE).then(|| Loops::find(main)).flatten() else { return };
    let mut bodies = main.block_table(Vec::new());
    main.blocks.indices().for_each(|at| loops.around(at).last().into_iter().for_each(|header| bodies[header].push(at)));
    let (traps, dominators) = (enclosing_traps(main), Dominators::of(main, &Predecessors::of(main)));
    let uses = program.use_counts();
    let mut copier = Copier::default();
    for (header, body) in bodies.iter_enumerated().filter(|(_, body)| !body.is_empty()) {
        let blocks = || body.iter().map(|&at| &program.funcs[MAIN].blocks[at]);
        let is_outside = |to: &BlockId| body.binary_search(to).is_err();
        let leaves_plainly = |block: &Block| {
            let is_plain = !matches!(block.exit.kind, ExitKind::PushTrap | ExitKind::PopTrap);
            block.exit.targets().filter(is_outside).all(|to| is_plain && traps[to] == traps[header])
        };
        let has_cell = |block: &Block| {
            block.instrs.iter().any(|instr| matches!(instr.op, Op::Prim(Prim::CellNew | Prim::CellGet | Prim::CellSet)))
        };
        if !blocks().all(leaves_plainly) || blocks().any(has_cell) {
            continue;
        }
        let results = needed_afterwards(program, body, &uses);
        outline(program, body, &results, &dominators, &mut copier);
    }
    program.funcs[MAIN].sort_blocks();
}

/// The variables that the loop defines and that something outside it uses, each with its block.
fn needed_afterwards(program: &Program, body: &[BlockId], uses: &UseCounts) -> Vec<(Var, BlockId)> {
    let blocks = &program.funcs[MAIN].blocks;
    let mut inside: FxHashMap<Value, u32> = FxHashMap::default();
    let mut on_exits = FxHashSet::default();
    for &at in body {
        let mut count = |value| *inside.entry(value).or_default() += 1;
        blocks[at].for_each_value(&mut count);
        for instr in &blocks[at].instrs {
            if let Op::Closure(inner) = instr.op {
                program.functions_under(inner).into_iter().for_each(|id| program.funcs[id].for_each_value(&mut count));
            }
        }
        let leaving = blocks[at].exit.edges.iter().filter(|edge| body.binary_search(&edge.target).is_err());
        on_exits.extend(leaving.flat_map(|edge| &edge.args).copied());
    }
    let defined = body.iter().flat_map(|&at| blocks[at].definitions().map(move |var| (var, at)));
    let is_used_outside = |var: Var| inside.get(&var.into()).copied().unwrap_or(0) < uses[var];
    defined.filter(|&(var, _)| on_exits.contains(&var.into()) || is_used_outside(var)).collect()
}

/// The new function returns a block of the number of the exit taken, then the results.
fn outline(
    program: &mut Program,
    body: &[BlockId],
    results: &[(Var, BlockId)],
    dominators: &Dominators,
    copier: &mut Copier,
) {
    let (main, vars) = (&mut program.funcs[MAIN], &mut program.vars);
    let first_values: Vec<Var> = main.blocks[body[0]].params.iter().map(|_| vars.fresh()).collect();
    let start = Edge { target: BlockId::new(1), args: first_values.iter().map(|&var| var.into()).collect() };
    let mut func = Function { params: first_values, ..Function::default() };
    func.blocks.push(Block::new(Vec::new(), Exit::jump(start)));
    func.blocks.extend(body.iter().map(|&at| std::mem::take(&mut main.blocks[at])));
    let mut exits = Vec::new();
    for (&at, inner) in body.iter().zip((1..).map(BlockId::new)) {
        for index in 0..func.blocks[inner].exit.edges.len() {
            let edge = func.blocks[inner].exit.edges[index].clone();
            func.blocks[inner].exit.edges[index] = match body.binary_search(&edge.target) {
                Ok(position) => Edge { target: BlockId::new(position + 1), ..edge },
                Err(_) => {
                    let known = results
                        .iter()
                        .map(|&(var, home)| if dominators.dominates(home, at) { var.into() } else { Value::Unused });
                    let fields: Vec<Value> = [Value::Int(exits.len() as i32)].into_iter().chain(known).collect();
                    exits.push(Edge::to(main.blocks.push(Block::new(Vec::new(), Exit::jump(edge)))));
                    let packed = Instr::new(vars.fresh(), Op::block(0, true), &fields, 0);
                    let exit = Exit::returning(packed.result.into());
                    Edge::to(func.blocks.push(Block::new(vec![packed], exit)))
                }
            };
        }
    }
    let location = func.instrs().next().map_or(0, |first| first.location);
    func.location = location;
    func.sort_blocks();
    let params: Vec<Var> = func.params.iter().map(|_| vars.fresh()).collect();
    let [closure, packed, taken] = [(); 3].map(|()| vars.fresh());
    let args: Vec<Value> = [closure].iter().chain(&params).map(|&var| var.into()).collect();
    // The results keep their variables, so the function needs new ones.
    let copy = copier.copy(program, &func, &Substitution::default());
    let mut instrs = vec![
        Instr::new(closure, Op::Closure(program.funcs.push(copy)), &[], func.location),
        Instr::new(packed, Op::Call { exact: true }, &args, func.location),
    ];
    let unpacked = [taken].into_iter().chain(results.iter().map(|&(var, _)| var));
    instrs.extend(
        unpacked.zip(0..).map(|(var, index)| Instr::new(var, Op::Field(index, Access::Field), &[packed.into()], 0)),
    );
    let exit = if exits.is_empty() { Exit::default() } else { Exit::new(ExitKind::Switch, taken.into(), exits) };
    program.funcs[MAIN].blocks[body[0]] = Block { params: params.into(), ..Block::new(instrs, exit) };
}
