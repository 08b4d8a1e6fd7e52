//! Makes small blocks by calling the runtime. `runtime-js/constructors.js` says why.

use crate::analysis::{Flow, Temperature, temperatures};
use crate::ir::*;

const MOST_FIELDS: usize = 8;
/// In instructions. A smaller program is soon optimised anyway, and gains more from literals of its
/// own, whose blocks an engine puts straight in the old generation if they tend to last.
const SMALLEST_PROGRAM: usize = 8000;

pub fn call_constructors(program: &mut Program, flow: &Flow) {
    if program.size() < SMALLEST_PROGRAM {
        return;
    }
    let [untagged, tagged] = ["block", "tagged"].map(|stem| {
        let helper = |size| program.externals.helper(&format!("{stem}{size}"), Effect::None, Kinds::BLOCK);
        (1..=MOST_FIELDS).map(helper).collect::<Vec<Op>>()
    });
    let mut own = program.func_table(None);
    program.funcs.iter().flat_map(Function::closures).for_each(|(var, func)| own[func] = Some(var));
    let constants = &program.constants;
    // A literal holds floats in place.
    let fits = |instr: &Instr| {
        matches!(instr.op, Op::Block { tag: ..FIRST_SPECIAL_TAG, .. })
            && (1..=MOST_FIELDS).contains(&instr.args.len())
            && instr.args.iter().all(|&field| flow.kinds(field, constants) != Kinds::FLOAT)
    };
    in_parallel(&mut program.funcs, |id, func, _| {
        if !func.instrs().any(fits) {
            return;
        }
        let temperatures = temperatures(func, own[id]);
        for (block, _) in func.blocks.iter_mut().zip(temperatures).filter(|(_, heat)| *heat != Temperature::Cold) {
            for instr in block.instrs.iter_mut().filter(|instr| fits(instr)) {
                let size = instr.args.len();
                instr.op = match instr.op {
                    Op::Block { tag: tag @ 1.., .. } => {
                        instr.args.insert(0, Value::Int(tag.into()));
                        tagged[size - 1]
                    }
                    _ => untagged[size - 1],
                };
            }
        }
    });
}
