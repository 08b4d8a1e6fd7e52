//! Removes what the liveness analysis found not to matter: instructions, functions, parameters,
//! results and fields.

use crate::analysis::{Flow, Liveness};
use crate::ir::*;
use index_vec::IndexVec;

/// Gives the functions that are private, as `Liveness` defines it.
pub fn remove_dead_code(program: &mut Program, flow: &Flow, drop_pure_calls: bool) -> IndexVec<FuncId, bool> {
    let live = Liveness::of(program, flow, drop_pure_calls);
    let private = &live.private;
    // Only the functions that have a parameter which is not used.
    let with_unused =
        |func: &Function| func.params.iter().any(|&param| !live.is_used(param)).then(|| func.params.clone());
    let params: IndexVec<FuncId, Option<Vec<Var>>> = program.funcs.iter().map(with_unused).collect();
    in_parallel(&mut program.funcs, |id, func, _| {
        if !live.has_function(id) {
            return *func = Function::default();
        }
        sweep(func, id, &live, flow);
        func.params.retain(|&param| !private[id] || live.is_used(param));
        func.instrs_mut().filter(|instr| instr.is_call()).for_each(|call| remove_arguments(call, &params, &live, flow));
    });
    live.private
}

fn sweep(func: &mut Function, id: FuncId, live: &Liveness, flow: &Flow) {
    func.retain_block_params(|param| live.is_used(param));
    for block in &mut func.blocks {
        let was_tail = block
            .returned_instr()
            .is_some_and(|instr| matches!(instr.op, Op::Call { .. } | Op::Extern(_)) && live.stays(instr));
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
fn remove_arguments(call: &mut Instr, params: &IndexVec<FuncId, Option<Vec<Var>>>, live: &Liveness, flow: &Flow) {
    let Some(callees) = flow.exact_callees(call) else { return };
    if callees.clone().any(|callee| params[callee].is_none()) {
        return;
    }
    let shrinks = callees.clone().any(|callee| live.private[callee]);
    let param_of = |callee: FuncId, index: usize| params[callee].as_ref()?.get(index).copied();
    let is_used =
        |index: usize| callees.clone().filter_map(|callee| param_of(callee, index)).any(|it| live.is_used(it));
    for index in (0..call.args.len() - 1).rev().filter(|&index| !is_used(index)) {
        if shrinks {
            call.args.remove(index + 1);
        } else {
            call.args[index + 1] = Value::Unused;
        }
    }
}
