//! Removes the bound checks, zero tests and wrapping that integer ranges show to be needless.
//!
//! It runs after the last folding, whose rules assume that arithmetic wraps.

use crate::analysis::Ranges;
use crate::ir::*;

pub fn use_ranges(program: &mut Program) {
    let mut ranges = Ranges::new(program);
    let mut changes = Vec::new();
    for (id, func) in program.funcs.iter_enumerated() {
        if !func.instrs().any(|instr| is_guarded(instr.op, &program.externals)) {
            continue;
        }
        ranges.enter(func);
        for (at, block) in func.blocks.iter_enumerated() {
            for (index, instr) in block.instrs.iter().enumerate() {
                changes.extend(unguarded(instr, at, &ranges, &program.externals).map(|new| (id, at, index, new)));
                ranges.pass(instr, at);
            }
        }
    }
    for (id, at, index, (prim, args)) in changes {
        let instr = &mut program.funcs[id].blocks[at].instrs[index];
        (instr.op, instr.args) = (Op::Prim(prim), args);
    }
}

fn is_guarded(op: Op, externals: &Externals) -> bool {
    use Prim::*;
    matches!(op, Op::Prim(Add | Sub | Mul | Div | Mod | NonZero | Slot | CompareUnsigned(_)))
        || externals.known(op) == Some(Known::StringGet)
}

fn unguarded(instr: &Instr, at: BlockId, ranges: &Ranges, externals: &Externals) -> Option<(Prim, Values)> {
    use Prim::*;
    let same = |prim| Some((prim, instr.args.clone()));
    let range = |index: usize| ranges.of(instr.args[index], at);
    let with = |prim, n: i32| Some((prim, Values::from_slice(&[instr.args[0], Value::Int(n)])));
    let Op::Prim(prim) = instr.op else {
        let is_safe = externals.known(instr.op)? == Known::StringGet
            && instr.args.len() == 2
            && ranges.is_in_bounds(instr.args[0], instr.args[1], at);
        return same(StringGet).filter(|_| is_safe);
    };
    let power_of_two = instr.args.last()?.int().filter(|&n| n > 0 && n & (n - 1) == 0);
    match prim {
        Add if ranges.is_safe_step(instr.result) || range(0).plus(range(1)).is_some() => same(AddExact),
        Sub if range(0).minus(range(1)).is_some() => same(SubExact),
        // Zero times a negative number is -0 in JavaScript, and so is the remainder of one.
        Mul if range(0).is_natural() && range(1).is_natural() && range(0).times(range(1)).is_some() => same(MulExact),
        Mod if range(0).is_natural() => power_of_two.map_or(same(ModExact), |n| with(And, n - 1)),
        Div if range(0).is_natural() => with(Shr, power_of_two?.trailing_zeros() as i32),
        NonZero if !range(0).holds(0) => same(Copy),
        CompareUnsigned(cmp) if range(0).is_natural() && range(1).is_natural() => same(Compare(cmp)),
        Slot if ranges.is_in_bounds(instr.args[0], instr.args[1], at) => {
            Some((AddExact, Values::from_slice(&[instr.args[1], Value::Int(1)])))
        }
        _ => None,
    }
}
