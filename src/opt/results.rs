//! A function that returns a new tuple, which each of its callers only takes apart, returns the first
//! field instead. It leaves the others in variables of the initialiser, which callers read at once.

use crate::ir::*;
use index_vec::IndexVec;
use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

const MOST_FIELDS: usize = 4;

/// What some functions return.
#[derive(Clone, Copy, PartialEq)]
enum Shape {
    Nothing,
    Tuple(usize),
    Other,
}

impl Shape {
    fn join(&mut self, other: Shape) {
        *self = match (*self, other) {
            (Shape::Nothing, only) | (only, Shape::Nothing) => only,
            (a, b) if a == b => a,
            _ => Shape::Other,
        };
    }
}

pub fn unbox_results(program: &mut Program) {
    let mut held_by = program.vars.table(None);
    program.funcs.iter().flat_map(Function::closures).for_each(|(var, func)| held_by[var] = Some(func));
    let callee = |instr: &Instr| held_by[instr.args.first()?.var()?].filter(|_| instr.op == Op::Call { exact: true });
    let sizes = find_sizes(program, &held_by, &callee);
    let Some(largest) = sizes.iter().copied().flatten().max() else { return };
    let cells: Vec<Var> = (1..largest).map(|_| program.vars.fresh()).collect();
    let mut fields = FxHashMap::default();
    for (id, func) in program.funcs.iter_mut_enumerated() {
        for block in &mut func.blocks {
            receive(block, &mut program.vars, &cells, &mut fields, |call| sizes[callee(call)?]);
            if sizes[id].is_some() {
                hand_back(block, &mut program.vars, &cells, &program.constants);
            }
        }
    }
    for instr in program.funcs.iter_mut().flat_map(Function::instrs_mut) {
        if let Op::Field(index, _) = instr.op
            && let Some(&field) = fields.get(&(instr.args[0], index))
        {
            if instr.args[0].var().is_some_and(|tuple| program.globals.contains(tuple.index())) {
                program.globals.grow_and_insert(field.index());
            }
            (instr.op, instr.args[0]) = (Op::Prim(Prim::Copy), field.into());
        }
    }
    let creations = cells.iter().map(|&cell| Instr::new(cell, Op::Prim(Prim::CellNew), &[UNIT], 0));
    program.funcs[MAIN].blocks[ENTRY].instrs.splice(..0, creations);
}

/// The size of the tuple for each function that will change. Those that tail calls join must agree.
fn find_sizes(
    program: &Program,
    held_by: &IndexVec<Var, Option<FuncId>>,
    callee: &impl Fn(&Instr) -> Option<FuncId>,
) -> IndexVec<FuncId, Option<usize>> {
    let uses = program.use_counts();
    // The uses of each variable that are neither a read of one of the first fields nor a call of it.
    let mut other_uses = uses.clone();
    let mut fields_read = program.vars.table(0);
    for instr in program.funcs.iter().flat_map(Function::instrs) {
        match (instr.op, instr.args.first()) {
            (Op::Call { exact: true }, Some(&Value::Var(var))) if held_by[var].is_some() => other_uses[var] -= 1,
            (Op::Field(index, _), Some(&Value::Var(var))) if held_by[var].is_none() => {
                other_uses[var] -= 1;
                fields_read[var] = fields_read[var].max(index as usize + 1);
            }
            _ => {}
        }
    }
    let mut shapes = program.func_table(Shape::Nothing);
    let mut least_sizes = program.func_table(0);
    let mut groups = UnionFind::new(program.funcs.len());
    shapes[MAIN] = Shape::Other;
    for (id, func) in program.funcs.iter_enumerated() {
        func.closures().filter(|&(var, _)| other_uses[var] > 0).for_each(|(_, inner)| shapes[inner] = Shape::Other);
        for block in &func.blocks {
            for (index, instr) in block.instrs.iter().enumerate() {
                match callee(instr) {
                    Some(callee) if block.is_tail(index) => drop(groups.union(id.index(), callee.index())),
                    Some(callee) if other_uses[instr.result] > 0 => shapes[callee] = Shape::Other,
                    Some(callee) => least_sizes[callee] = least_sizes[callee].max(fields_read[instr.result]),
                    None => {}
                }
            }
            shapes[id].join(match (block.returned_instr(), program.constants.block(block.exit.value)) {
                _ if block.exit.kind != ExitKind::Return => Shape::Nothing,
                (Some(call), _) if callee(call).is_some() => Shape::Nothing,
                (Some(Instr { op: Op::Block { .. }, result, args, .. }), _) if uses[*result] == 1 => {
                    Shape::Tuple(args.len())
                }
                (_, Some((_, fields))) => Shape::Tuple(fields.len()),
                _ => Shape::Other,
            });
        }
    }
    let leader = |id: FuncId| FuncId::new(groups.find(id.index()));
    for id in program.funcs.indices() {
        let (shape, least_size) = (shapes[id], least_sizes[id]);
        shapes[leader(id)].join(shape);
        least_sizes[leader(id)] = least_sizes[leader(id)].max(least_size);
    }
    let size = |id| match shapes[id] {
        Shape::Tuple(size @ 1..=MOST_FIELDS) if size >= least_sizes[id] => Some(size),
        _ => None,
    };
    program.funcs.indices().map(leader).map(size).collect()
}

/// Notes in `fields` what stands for each field of the calls' results.
fn receive(
    block: &mut Block,
    vars: &mut Vars,
    cells: &[Var],
    fields: &mut FxHashMap<(Value, u32), Var>,
    size_of_result: impl Fn(&Instr) -> Option<usize>,
) {
    let mut reads = Vec::new();
    let tail_call = block.returned_instr().map(|instr| instr.result);
    for (index, call) in block.instrs.iter_mut().enumerate().filter(|(_, call)| Some(call.result) != tail_call) {
        let Some(size) = size_of_result(call) else { continue };
        let tuple = Value::Var(std::mem::replace(&mut call.result, vars.fresh()));
        fields.insert((tuple, 0), call.result);
        for (&cell, field) in cells[..size - 1].iter().zip(1..) {
            let read = Instr::new(vars.fresh(), Op::Prim(Prim::CellGet), &[cell.into()], 0);
            fields.insert((tuple, field), read.result);
            reads.push((index + 1, read));
        }
    }
    block.insert_all(reads);
}

fn hand_back(block: &mut Block, vars: &mut Vars, cells: &[Var], constants: &Constants) {
    let fields = match (block.returned_instr(), constants.block(block.exit.value)) {
        _ if block.exit.kind != ExitKind::Return => return,
        (Some(Instr { op: Op::Block { .. }, .. }), _) => block.instrs.pop().map(|made| made.args).unwrap_or_default(),
        (_, Some((_, fields))) => fields.into(),
        _ => return,
    };
    let store =
        |(&cell, &field): (&Var, &Value)| Instr::new(vars.fresh(), Op::Prim(Prim::CellSet), &[cell.into(), field], 0);
    block.instrs.extend(cells.iter().zip(&fields[1..]).map(store));
    block.exit.value = fields[0];
}
