//! Where the callee's arity is known, a call needs no currying at run time.
//!
//! Too many arguments make two calls. Too few make a closure that waits for the rest, which the same function's own calls of
//! it do without.

use crate::analysis::Flow;
use crate::analysis::layout::Closures;
use crate::ir::*;
use index_vec::IndexVec;
use rustc_hash::FxHashMap;

/// A closure that waits for more arguments than this is left to the runtime, which is shorter.
const MOST_MISSING: usize = 8;

pub fn make_calls_direct(program: &mut Program, flow: &Flow) {
    let arities: IndexVec<FuncId, usize> = program.funcs.iter().map(|func| func.params.len()).collect();
    let arity_of = |call: &Instr| {
        let mut all = flow.callees(call.args[0])?.map(|callee| arities[callee]);
        all.next().filter(|&first| first > 0 && all.all(|other| other == first))
    };
    let misfits = in_parallel_with_vars(&mut program.funcs, &mut program.vars, |id, func, _, misfits| {
        let mut all_fit = true;
        for call in func.instrs_mut().filter(|call| call.op == Op::Call { exact: false }) {
            match arity_of(call) {
                Some(arity) if arity + 1 == call.args.len() => call.op = Op::Call { exact: true },
                arity => all_fit &= arity.is_none(),
            }
        }
        misfits.extend((!all_fit).then_some(id));
    });
    for id in misfits {
        let mut blocks = std::mem::take(&mut program.funcs[id].blocks);
        // The callee and first arguments of each partial application, and the callee's arity.
        let mut partial: FxHashMap<Value, (Values, usize)> = FxHashMap::default();
        for block in &mut blocks {
            let mut first_halves = Vec::new();
            for (index, call) in block.instrs.iter_mut().enumerate() {
                if call.op != (Op::Call { exact: false }) {
                    continue;
                }
                let arity = if let Some((held, arity)) = partial.get(&call.args[0]) {
                    call.args = held.iter().chain(&call.args[1..]).copied().collect();
                    Some(*arity)
                } else {
                    arity_of(call)
                };
                let (Some(arity), given) = (arity, call.args.len() - 1) else { continue };
                if given == arity {
                    call.op = Op::Call { exact: true };
                } else if given > arity {
                    let closure = program.vars.fresh();
                    let first = Instr::new(closure, Op::Call { exact: true }, &call.args[..=arity], call.location);
                    first_halves.push((index, first));
                    call.args.drain(1..=arity);
                    call.args[0] = closure.into();
                } else if arity - given <= MOST_MISSING {
                    // A global may be used where its arguments are not in scope.
                    if !program.globals.contains(call.result.index()) {
                        partial.insert(call.result.into(), (call.args.clone(), arity));
                    }
                    wait_for_arguments(program, call, arity - given);
                }
            }
            block.insert_all(first_halves);
        }
        program.funcs[id].blocks = blocks;
    }
}

/// For the callees that are too many for the flow analysis, or that it loses sight of.
pub fn drop_arity_tests(program: &mut Program, flow: &mut Flow, closures: &Closures) {
    in_parallel_with_vars::<()>(&mut program.funcs, &mut program.vars, |_, func, _, _| {
        let calls = func.instrs_mut().filter(|call| closures.exact_calls.contains(call.result.index()));
        calls.for_each(|call| call.op = Op::Call { exact: true });
    });
    closures.never_tested.iter().for_each(|&func| flow.add_never_tested(func));
}

fn wait_for_arguments(program: &mut Program, call: &mut Instr, missing: usize) {
    let params: Vec<Var> = (0..missing).map(|_| program.vars.fresh()).collect();
    let mut args = std::mem::take(&mut call.args);
    args.extend(params.iter().map(|&param| Value::Var(param)));
    let full = Instr::new(program.vars.fresh(), Op::Call { exact: true }, &args, call.location);
    call.op = Op::Closure(program.funcs.push(Function::returning(params, vec![full])));
}
