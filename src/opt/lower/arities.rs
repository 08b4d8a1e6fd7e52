//! Gives a closure its arity as it is made, when it is likely to be called from an unknown site.
//!
//! Otherwise the runtime reads `length` at the first such call, which costs more than most
//! short-lived closures take to run.

use crate::analysis::{Flow, Temperature, temperatures};
use crate::ir::*;

const HELPERS: [&str; 6] = ["takes1", "takes2", "takes3", "takes4", "takes5", "takes6"];

pub fn mark_arities(program: &mut Program, flow: &Flow) {
    for (own, id) in program.functions_with_closures() {
        if program.funcs[id].closures().all(|(_, inner)| !flow.func_escapes(inner)) {
            continue;
        }
        let mut func = std::mem::take(&mut program.funcs[id]);
        let temperatures = temperatures(&func, own);
        for (block, _) in func.blocks.iter_mut().zip(temperatures).filter(|(_, heat)| *heat != Temperature::Cold) {
            let mut additions = Vec::new();
            for (index, instr) in block.instrs.iter_mut().enumerate() {
                let Op::Closure(inner) = instr.op else { continue };
                let helper = HELPERS.get(program.funcs[inner].params.len().wrapping_sub(1));
                if let Some(helper) = helper.filter(|_| flow.func_escapes(inner)) {
                    let plain = program.vars.fresh();
                    additions.push((index, Instr { result: plain, ..instr.clone() }));
                    instr.op = program.externals.helper(helper, Effect::None, Kinds::ANY);
                    instr.args.push(plain.into());
                }
            }
            block.insert_all(additions);
        }
        program.funcs[id] = func;
    }
}
