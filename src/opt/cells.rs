//! A block that is only ever read and written by field, such as a local `ref`, is not allocated.
//! Each field becomes a mutable variable, and then where possible plain SSA values.

use crate::ir::*;
use index_vec::IndexVec;
use rustc_hash::FxHashMap;

const MOST_FIELDS: usize = 16;
/// Promotion keeps a value for each cell in each block.
const MOST_PROMOTION_WORK: usize = 1 << 20;

/// Blocks that closures use are left alone: inlining could later move them into a loop.
pub fn unbox_local_blocks(program: &mut Program) {
    let mut candidates = blocks_used_by_field(program);
    // What is read from a global may be a global too, and so must not become a value from a loop.
    let main = &program.funcs[MAIN];
    let main_has_loop = main.has_loop();
    for instr in main.instrs().filter(|_| main_has_loop) {
        if let (Op::SetField(..), Some(&Value::Var(block))) = (instr.op, instr.args.first()) {
            candidates[block] &= !program.globals.contains(block.index());
        }
    }
    split_into_cells(program, &candidates);
    let mut substitution = Substitution::default();
    for id in functions_where(&program.funcs, |func| func.instrs().any(|instr| instr.op == Op::Prim(Prim::CellNew))) {
        promote_cells(&mut program.funcs[id], &mut program.vars, &mut substitution);
    }
    substitution.apply(program);
}

fn blocks_used_by_field(program: &Program) -> IndexVec<Var, bool> {
    let is_small_block = |instr: &&Instr| matches!(instr.op, Op::Block { .. }) && instr.args.len() <= MOST_FIELDS;
    let made = gather(&program.funcs, |id, func, made| {
        made.extend(func.instrs().filter(is_small_block).map(|instr| (instr.result, id, instr.args.len() as u8)));
    });
    let (mut makers, mut candidates) = (program.vars.table((MAIN, 0)), program.vars.table(false));
    made.into_iter().for_each(|(var, id, size)| (makers[var], candidates[var]) = ((id, size), true));
    let ruled_out = gather(&program.funcs, |id, func, ruled_out| {
        let mut examine = |value: Value, field: Option<u32>| {
            let Some(var) = value.var().filter(|&var| candidates[var]) else { return };
            let (maker, size) = makers[var];
            if field.is_none_or(|index| index >= size.into()) || maker != id {
                ruled_out.push(var);
            }
        };
        for block in &func.blocks {
            for instr in &block.instrs {
                let field =
                    if let Op::Field(index, _) | Op::SetField(index, _) = instr.op { Some(index) } else { None };
                for (position, &arg) in instr.args.iter().enumerate() {
                    examine(arg, field.filter(|_| position == 0));
                }
            }
            block.exit.for_each_value(|value| examine(value, None));
        }
    });
    ruled_out.into_iter().for_each(|var| candidates[var] = false);
    candidates
}

fn split_into_cells(program: &mut Program, candidates: &IndexVec<Var, bool>) {
    let mut cells: FxHashMap<Var, Vec<Var>> = FxHashMap::default();
    let makers = gather(&program.funcs, |id, func, makers| {
        let makes_one = |&at: &BlockId| func.blocks[at].instrs.iter().any(|instr| candidates[instr.result]);
        makers.extend(func.blocks.indices().filter(makes_one).map(|at| (id, at)));
    });
    for (id, at) in makers {
        let block = &mut program.funcs[id].blocks[at];
        let mut creations = Vec::new();
        for (index, instr) in block.instrs.iter_mut().enumerate().filter(|(_, instr)| candidates[instr.result]) {
            for field in std::mem::take(&mut instr.args) {
                let cell = program.vars.fresh_like(instr.result);
                if program.globals.contains(instr.result.index()) {
                    program.globals.grow_and_insert(cell.index());
                }
                cells.entry(instr.result).or_default().push(cell);
                creations.push((index, Instr::new(cell, Op::Prim(Prim::CellNew), &[field], instr.location)));
            }
        }
        block.insert_all(creations);
        block.instrs.retain(|instr| candidates.get(instr.result) != Some(&true));
    }
    in_parallel(&mut program.funcs, |_, func, _| {
        for instr in func.instrs_mut() {
            let (index, prim) = match instr.op {
                Op::Field(index, _) => (index, Prim::CellGet),
                Op::SetField(index, _) => (index, Prim::CellSet),
                _ => continue,
            };
            if let Some(block) = instr.args[0].var().filter(|&block| candidates[block]) {
                (instr.op, instr.args[0]) = (Op::Prim(prim), cells[&block][index as usize].into());
            }
        }
    });
}

/// Each join below a cell's creation gets a parameter for it; phi minimisation prunes them. A cell
/// that is set under a later handler stays, since the handler must see its latest value.
fn promote_cells(func: &mut Function, vars: &mut Vars, substitution: &mut Substitution) {
    func.split_switch_edges();
    let predecessors = Predecessors::of(func);
    let dominators = Dominators::of(func, &predecessors);
    let cells = promotable(func, &dominators);
    if cells.is_empty() || cells.len() * func.blocks.len() > MOST_PROMOTION_WORK {
        return;
    }
    let numbers: FxHashMap<Value, usize> =
        cells.iter().enumerate().map(|(number, &(cell, _))| (cell.into(), number)).collect();
    let carried = |to: BlockId| {
        let reaches = |home: BlockId| predecessors[to].len() > 1 && home != to && dominators.dominates(home, to);
        (0..cells.len()).filter(|&number| reaches(cells[number].1)).collect::<Vec<_>>()
    };
    let mut at_end: IndexVec<BlockId, Vec<Value>> = IndexVec::new();
    for (at, block) in func.blocks.iter_mut_enumerated() {
        let mut values =
            predecessors[at].first().map_or(vec![Value::Unused; cells.len()], |&from| at_end[from].clone());
        for number in carried(at) {
            let param = vars.fresh_like(cells[number].0);
            block.params.push(param);
            values[number] = param.into();
        }
        block.instrs.retain(|instr| {
            let cell =
                if instr.op == Op::Prim(Prim::CellNew) { Some(&instr.result.into()) } else { instr.args.first() };
            match (instr.op, cell.and_then(|cell| numbers.get(cell))) {
                (Op::Prim(Prim::CellGet), Some(&number)) => substitution.replace(instr.result, values[number]),
                (Op::Prim(Prim::CellNew | Prim::CellSet), Some(&number)) => {
                    values[number] = instr.args[instr.args.len() - 1]
                }
                _ => return true,
            }
            false
        });
        for edge in &mut block.exit.edges {
            edge.args.extend(carried(edge.target).into_iter().map(|number| values[number]));
        }
        at_end.push(values);
    }
}

/// Each with the block that creates it.
fn promotable(func: &Function, dominators: &Dominators) -> Vec<(Var, BlockId)> {
    let traps = enclosing_traps(func);
    let mut homes: FxHashMap<Value, Option<BlockId>> = FxHashMap::default();
    let mut cells = Vec::new();
    for (at, block) in func.blocks.iter_enumerated() {
        for instr in &block.instrs {
            match instr.op {
                Op::Prim(Prim::CellNew) => {
                    homes.entry(instr.result.into()).or_insert(Some(at));
                    cells.push((instr.result, at));
                }
                Op::Prim(prim @ (Prim::CellGet | Prim::CellSet)) => {
                    homes.entry(instr.args[0]).or_default().take_if(|&mut home| {
                        let under_later_handler = traps[at].is_some_and(|pusher| dominators.dominates(home, pusher));
                        !dominators.dominates(home, at) || (prim == Prim::CellSet && under_later_handler)
                    });
                }
                _ => {}
            }
        }
    }
    cells.retain(|&(cell, _)| homes[&cell.into()].is_some());
    cells
}
