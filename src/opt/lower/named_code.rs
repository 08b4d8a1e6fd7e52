//! Externals whose constant string stands for something that only the compiler can supply.

use crate::ir::*;

/// `looks_up` tells whether anything asks for a named value, and `provides` whether a name exists.
pub fn resolve_named_code(program: &mut Program, looks_up: &dyn Fn(&str) -> bool, provides: &dyn Fn(&str) -> bool) {
    let Program { funcs, constants, externals, .. } = program;
    let is_named = |instr: &Instr| {
        matches!(
            externals.known(instr.op),
            Some(Known::JsCode | Known::JsPureCode | Known::RegisterName | Known::RuntimeValue)
        )
    };
    for id in functions_where(funcs, |func| func.instrs().any(is_named)) {
        for instr in funcs[id].instrs_mut() {
            let Some(known) = externals.known(instr.op) else { continue };
            let Some(text) = instr.args.first().and_then(|&first| constants.text(first)) else { continue };
            let (prim, operand) = match known {
                Known::JsCode => (Prim::JsCode, instr.args[0]),
                Known::JsPureCode => (Prim::JsPureCode, instr.args[0]),
                Known::RegisterName if !looks_up(text) => (Prim::Copy, UNIT),
                Known::RuntimeValue if provides(text) => {
                    let id = externals.add(text, || External::opaque(text));
                    (Prim::Copy, constants.add(Constant::Runtime(id)))
                }
                _ => continue,
            };
            *instr = Instr::new(instr.result, Op::Prim(prim), &[operand], instr.location);
        }
    }
}
