//! `let rec` makes a dummy, and later has the runtime copy a block over it. Where that block is made on the spot, the
//! dummy can have its shape from the start, and be filled like any other.

use crate::ir::*;
use rustc_hash::FxHashMap;

pub fn fill_in_place(program: &mut Program) {
    let Program { funcs, vars, externals, .. } = program;
    let is_update = |instr: &Instr| externals.known(instr.op) == Some(Known::UpdateDummy);
    in_parallel_with_vars::<()>(funcs, vars, |_, func, vars, _| {
        if !func.instrs().any(is_update) {
            return;
        }
        let shapes = shapes_of_dummies(func, externals);
        for block in &mut func.blocks {
            let mut additions = Vec::new();
            for (index, instr) in block.instrs.iter_mut().enumerate() {
                if let Some(&(tag, size)) = shapes.get(&instr.result.into()) {
                    (instr.op, instr.args) = (Op::block(tag, false), Values::from_elem(UNIT, size as usize));
                } else if let Some(&(_, size)) = is_update(instr).then(|| shapes.get(&instr.args[0])).flatten() {
                    let (dummy, model) = (instr.args[0], instr.args[1]);
                    let fields: Vec<Var> = (0..size).map(|_| vars.fresh()).collect();
                    let mut add = |result, op, args: &[Value]| additions.push((index, Instr::new(result, op, args, 0)));
                    fields.iter().zip(0..).for_each(|(&field, at)| add(field, Op::Field(at, Access::Field), &[model]));
                    for (field, at) in fields.into_iter().zip(0..) {
                        add(vars.fresh(), Op::SetField(at, Access::Field), &[dummy, field.into()]);
                    }
                    *instr = Instr::new(instr.result, Op::Prim(Prim::Copy), &[UNIT], 0);
                }
            }
            block.insert_all(additions);
        }
    });
}

/// The tag and size that each dummy is going to get, where they are known.
fn shapes_of_dummies(func: &Function, externals: &Externals) -> FxHashMap<Value, (u8, u32)> {
    let matters = |op| matches!(op, Op::Block { .. }) || externals.known(op) == Some(Known::MakeDummy);
    let made: FxHashMap<Value, &Instr> =
        func.instrs().filter(|it| matters(it.op)).map(|it| (it.result.into(), it)).collect();
    let shape = |dummy, model| match (*made.get(dummy)?, *made.get(model)?) {
        (Instr { op: Op::Extern(_), args: size, .. }, &Instr { op: Op::Block { tag, .. }, ref args, .. }) => {
            (tag < FIRST_SPECIAL_TAG && size[..] == [Value::Int(args.len() as i32)]).then_some((tag, args.len() as u32))
        }
        _ => None,
    };
    let mut shapes = FxHashMap::default();
    for update in func.instrs().filter(|instr| externals.known(instr.op) == Some(Known::UpdateDummy)) {
        if let [dummy, model] = &update.args[..] {
            shapes.entry(*dummy).and_modify(|twice| *twice = None).or_insert(shape(dummy, model));
        }
    }
    shapes.into_iter().filter_map(|(dummy, shape)| Some((dummy, shape?))).collect()
}
