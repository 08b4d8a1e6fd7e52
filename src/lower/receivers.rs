//! `Js.Unsafe.fun_call` of a property that was just read passes the object as `this`, as `o.f()` does.
//!
//! js_of_ocaml does so by writing the read inside the call, and programs rely on it. Deciding it before
//! any optimisation gives every level the same answer.

use crate::ir::*;
use rustc_hash::FxHashMap;

/// For a snippet that reads a property, the sources of the object and of the key.
pub type SplitSnippet = fn(&str) -> Option<(String, String)>;

pub fn keep_receivers(program: &mut Program, split_snippet: SplitSnippet) {
    let is_call = |externals: &Externals, instr: &Instr| externals.known(instr.op) == Some(Known::JsFunctionCall);
    let callers = functions_where(&program.funcs, |func| func.instrs().any(|instr| is_call(&program.externals, instr)));
    if callers.is_empty() {
        return;
    }
    let uses = program.use_counts();
    let getters = find_getters(program);
    let describe = || External { known: Some(Known::JsCall), ..External::opaque("caml_js_call") };
    let call_with_receiver = Op::Extern(program.externals.add("caml_js_call", describe));
    for id in callers {
        let mut blocks = std::mem::take(&mut program.funcs[id].blocks);
        for block in &mut blocks {
            let positions: FxHashMap<Value, usize> =
                block.instrs.iter().map(|instr| instr.result.into()).zip(0..).collect();
            let mut additions = Vec::new();
            for index in 0..block.instrs.len() {
                let call = &block.instrs[index];
                let callee = call.args.first().filter(|_| is_call(&program.externals, call));
                let Some(&at) = callee.and_then(|callee| positions.get(callee)) else { continue };
                let read = &mut block.instrs[at];
                let receiver = match (read.op, &read.args[..]) {
                    _ if uses[read.result] > 1 => None,
                    (Op::Prim(Prim::JsGet), &[object, _]) => Some(object),
                    (Op::Call { .. }, [getter, args @ ..]) => {
                        getters.get(&(*getter, args.len())).map(|&param| args[param])
                    }
                    _ => read_in_steps(program, read, split_snippet).map(|steps| {
                        additions.extend(steps.map(|step| (at, step)));
                        read.args[0]
                    }),
                };
                if let Some(receiver) = receiver {
                    block.instrs[index].op = call_with_receiver;
                    block.instrs[index].args.insert(1, receiver);
                }
            }
            additions.sort_by_key(|&(at, _)| at);
            block.insert_all(additions);
        }
        program.funcs[id].blocks = blocks;
    }
}

/// The closures that only return a property of a parameter, as the one that `o##.f` expands to does. They
/// are found by variable and arity, and give the number of that parameter.
fn find_getters(program: &Program) -> FxHashMap<(Value, usize), usize> {
    let getter = |(var, func): (Var, FuncId)| {
        let Function { params, blocks, .. } = &program.funcs[func];
        let read = blocks.first()?.returned_instr().filter(|read| read.op == Op::Prim(Prim::JsGet))?;
        Some(((var.into(), params.len()), params.iter().position(|&param| read.args[0] == param.into())?))
    };
    program.funcs.iter().flat_map(Function::closures).filter_map(getter).collect()
}

/// Makes a snippet such as `a.b` a read of a property. Gives the instructions for its object and key.
fn read_in_steps(program: &mut Program, snippet: &mut Instr, split: SplitSnippet) -> Option<[Instr; 2]> {
    program.externals.known(snippet.op).filter(|known| matches!(known, Known::JsCode | Known::JsPureCode))?;
    let (object, key) = split(program.constants.text(*snippet.args.first()?)?)?;
    let steps = [object, key].map(|source| {
        let source = program.constants.add_string(source.as_bytes());
        Instr::new(program.vars.fresh(), snippet.op, &[source], snippet.location)
    });
    (snippet.op, snippet.args) = (Op::Prim(Prim::JsGet), steps.iter().map(|step| step.result.into()).collect());
    Some(steps)
}
