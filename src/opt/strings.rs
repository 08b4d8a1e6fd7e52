//! `String` is written in terms of `Bytes`, to and from which native code converts for nothing. Here
//! the bytes would be an object, so code that only passes through them works on the string instead.

use crate::ir::*;
use rustc_hash::FxHashMap;

/// The runtime's functions that take the place of those on bytes.
#[derive(Clone, Copy)]
struct Replacements {
    get: Op,
    blit: Op,
    substring: Op,
    bytes_substring: Op,
    repeat: Op,
    finish: Op,
}

pub fn skip_bytes(program: &mut Program) {
    let converts =
        |instr: &Instr| matches!(program.externals.known(instr.op), Some(Known::BytesOfString | Known::StringOfBytes));
    let converters = functions_where(&program.funcs, |func| func.instrs().any(converts));
    if converters.is_empty() {
        return;
    }
    let mut helper = |name: &str, effect, result, known| {
        let describe = || External { effect, result, known, captures: false, ..External::opaque(name) };
        Op::Extern(program.externals.add(name, describe))
    };
    let ops = Replacements {
        get: helper("caml_string_get", Effect::Raises, Kinds::INT, Some(Known::StringGet)),
        blit: helper("caml_blit_string", Effect::Writes, Kinds::INT, Some(Known::BlitString)),
        substring: helper("copyOfString", Effect::Raises, Kinds::STRING, None),
        bytes_substring: helper("copyOfBytes", Effect::Raises, Kinds::STRING, None),
        repeat: helper("repeatByte", Effect::Raises, Kinds::STRING, None),
        finish: helper("finishedString", Effect::Reads, Kinds::STRING, Some(Known::StringOfBytes)),
    };
    let uses = program.use_counts();
    for id in converters {
        let (func, externals) = (&mut program.funcs[id], &program.externals);
        read_strings(func, externals, &uses, ops);
        func.blocks.iter_mut().for_each(|block| make_strings(block, externals, &uses, ops));
        finish_new_bytes(func, externals, ops);
    }
}

/// New bytes that are converted once need none of the runtime's care for those that are converted again and
/// again, which most programs can then leave out. A wrong guess costs only time.
fn finish_new_bytes(func: &mut Function, externals: &Externals, ops: Replacements) {
    let mut made_in: FxHashMap<Value, BlockId> = FxHashMap::default();
    for id in func.blocks.indices() {
        let makes = |instr: &&Instr| matches!(instr.op, Op::Call { .. } | Op::Extern(_));
        made_in.extend(func.blocks[id].instrs.iter().filter(makes).map(|instr| (Value::Var(instr.result), id)));
    }
    for id in func.blocks.indices() {
        for index in 0..func.blocks[id].instrs.len() {
            let instr = &func.blocks[id].instrs[index];
            if externals.known(instr.op) == Some(Known::StringOfBytes)
                && made_in.get(&instr.args[0]).is_some_and(|&maker| !may_repeat(func, id, maker))
            {
                func.blocks[id].instrs[index].op = ops.finish;
            }
        }
    }
}

/// Whether `block` may run again before `maker` does. A long search counts as yes.
fn may_repeat(func: &Function, block: BlockId, maker: BlockId) -> bool {
    let mut reached = vec![block];
    let mut next = 0;
    while block != maker && next < reached.len() {
        for target in func.blocks[reached[next]].exit.targets() {
            if target == block || reached.len() > 64 {
                return true;
            }
            if target != maker && !reached.contains(&target) {
                reached.push(target);
            }
        }
        next += 1;
    }
    false
}

/// Bytes that are made from a string and then only read are that string.
fn read_strings(func: &mut Function, externals: &Externals, uses: &UseCounts, ops: Replacements) {
    let on_string = |op: Op| match (op, externals.known(op)) {
        (Op::Prim(Prim::BytesLength), _) => Some(Op::Prim(Prim::StringLength)),
        (_, Some(Known::BytesUnsafeGet)) => Some(Op::Prim(Prim::StringGet)),
        (_, Some(Known::BytesGet)) => Some(ops.get),
        (_, Some(Known::BlitBytes)) => Some(ops.blit),
        (_, Some(Known::StringOfBytes)) => Some(Op::Prim(Prim::Copy)),
        _ => None,
    };
    // Each with its string, and the number of its uses that are not known to read.
    let mut views: FxHashMap<Value, (Value, u32)> = FxHashMap::default();
    for instr in func.instrs() {
        let Some(&first) = instr.args.first() else { continue };
        if externals.known(instr.op) == Some(Known::BytesOfString) {
            views.insert(instr.result.into(), (first, uses[instr.result]));
        } else if let Some((_, others)) = views.get_mut(&first).filter(|_| on_string(instr.op).is_some()) {
            *others -= 1;
        }
    }
    for instr in func.instrs_mut() {
        if let (Some(op), Some(&(string, 0))) =
            (on_string(instr.op), instr.args.first().and_then(|first| views.get(first)))
        {
            (instr.op, instr.args[0]) = (op, string);
        }
    }
}

/// Bytes that are created, filled in one step and turned into a string need never exist.
fn make_strings(block: &mut Block, externals: &Externals, uses: &UseCounts, ops: Replacements) {
    for index in 2..block.instrs.len() {
        let [create, fill, finish] = &mut block.instrs[index - 2..=index] else { continue };
        let (Some(Known::CreateBytes), Some(Known::StringOfBytes), &[size]) =
            (externals.known(create.op), externals.known(finish.op), &create.args[..])
        else {
            continue;
        };
        let bytes = Value::Var(create.result);
        let (op, args) = match (externals.known(fill.op), &fill.args[..]) {
            (Some(Known::BlitString), &[from, start, ref to @ ..]) if to == [bytes, UNIT, size] => {
                (ops.substring, [from, start, size].to_vec())
            }
            (Some(Known::BlitBytes), &[from, start, ref to @ ..]) if to == [bytes, UNIT, size] => {
                (ops.bytes_substring, [from, start, size].to_vec())
            }
            (Some(Known::FillBytes), &[ref to @ .., byte]) if to == [bytes, UNIT, size] => {
                (ops.repeat, [size, byte].to_vec())
            }
            _ => continue,
        };
        if finish.args[..] == [bytes] && uses[create.result] == 2 {
            *finish = Instr::new(finish.result, op, &args, finish.location);
            for step in [create, fill] {
                *step = Instr::new(step.result, Op::Prim(Prim::Copy), &[UNIT], 0);
            }
        }
    }
}
