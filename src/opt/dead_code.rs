//! Removes what the liveness analysis found not to matter: instructions, functions, parameters,
//! results and fields.

use crate::analysis::{Flow, Liveness};
use crate::ir::*;
use index_vec::IndexVec;

pub fn remove_dead_code(program: &mut Program, flow: &Flow, drop_pure_calls: bool) {
    let live = Liveness::of(program, flow, drop_pure_calls);
    for (id, func) in program.funcs.iter_mut_enumerated() {
        if live.has_function(id) {
            sweep(func, id, &live, flow);
        } else {
            *func = Function::default();
        }
    }
    remove_arguments(program, &live, flow);
}

fn sweep(func: &mut Function, id: FuncId, live: &Liveness, flow: &Flow) {
    func.retain_block_params(|param| live.is_used(param));
    for block in &mut func.blocks {
        let was_tail = block.returned_instr().is_some_and(|instr| matches!(instr.op, Op::Call { .. } | Op::Extern(_)) && live.stays(instr));
        block.instrs.retain(|instr| live.stays(instr));
        if block.exit.kind == ExitKind::Return && !live.is_result_used(id) && !was_tail {
            block.exit.value = Value::Unused;
        }
        for instr in block.instrs.iter_mut().filter(|instr| matches!(instr.op, Op::Block { .. })) {
            let Some(site) = flow.site_made_by(instr).filter(|site| !site.escapes) else { continue };
            for (index, field) in instr.args.iter_mut().enumerate() {
                if !live.is_field_read(site, index) {
                    *field = Value::Unused;
                }
            }
            if !live.is_measured(site) {
                let read = (0..instr.args.len()).rfind(|&index| live.is_field_read(site, index));
                instr.args.truncate(read.map_or(0, |last| last + 1));
            }
        }
    }
}

/// An argument that no callee uses is blanked. If the callee is private, it goes altogether.
fn remove_arguments(program: &mut Program, live: &Liveness, flow: &Flow) {
    let private = flow.private_functions(program);
    let params: IndexVec<FuncId, Vec<Var>> = program.funcs.iter_mut().map(|func| std::mem::take(&mut func.params)).collect();
    for (id, func) in program.funcs.iter_mut_enumerated() {
        func.params = params[id].iter().copied().filter(|&param| !private[id] || live.is_used(param)).collect();
        for call in func.blocks.iter_mut().flat_map(|block| &mut block.instrs) {
            let Some(callees) = call.is_call().then(|| flow.exact_callees(call)).flatten() else { continue };
            let shrinks = callees.clone().any(|callee| private[callee]);
            let is_used = |index: usize| {
                callees.clone().any(|callee| params[callee].get(index).is_some_and(|&param| live.is_used(param)))
            };
            for index in (0..call.args.len() - 1).rev().filter(|&index| !is_used(index)) {
                if shrinks {
                    call.args.remove(index + 1);
                } else {
                    call.args[index + 1] = Value::Unused;
                }
            }
        }
    }
}
