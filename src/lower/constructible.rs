//! JavaScript may use a closure that makes one of its objects as a constructor, which an arrow cannot be.

use crate::analysis::CallGraph;
use crate::ir::*;

pub fn mark_constructible(program: &mut Program, calls: &CallGraph) {
    let makes_object = |instr: &Instr| {
        matches!(instr.op, Op::Prim(Prim::JsObject | Prim::JsNew))
            || matches!(program.externals.known(instr.op), Some(Known::JsObject | Known::JsNew))
    };
    let mut is_maker = program.func_table(false);
    functions_where(&program.funcs, |func| func.instrs().any(makes_object))
        .into_iter()
        .for_each(|id| is_maker[id] = true);
    let makers = is_maker.clone();
    // With debug data, `object%js` calls a function that makes the object.
    for site in calls.sites.iter().filter(|site| site.is_tail) {
        is_maker[site.caller] |= site.callees.iter().any(|&callee| makers[callee]);
    }
    calls.escaping.iter().for_each(|&id| program.funcs[id].is_constructible = is_maker[id]);
}
