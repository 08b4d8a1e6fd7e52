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
    let users = functions_where(funcs, |func| func.instrs().any(is_named));
    let registers = |instr: &Instr| externals.known(instr.op) == Some(Known::RegisterName);
    let keeps_all = users.iter().any(|&id| funcs[id].instrs().any(registers)) && may_look_up(constants, externals);
    for id in users {
        for instr in funcs[id].instrs_mut() {
            let Some(known) = externals.known(instr.op) else { continue };
            let Some(text) = instr.args.first().and_then(|&first| constants.text(first)) else { continue };
            let (prim, operand) = match known {
                Known::JsCode => (Prim::JsCode, instr.args[0]),
                Known::JsPureCode => (Prim::JsPureCode, instr.args[0]),
                Known::RegisterName if !keeps_all && !looks_up(text) => (Prim::Copy, UNIT),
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

/// Whether the program itself can ask for named values, by an external or in a snippet.
fn may_look_up(constants: &Constants, externals: &Externals) -> bool {
    const LOOKUP: &str = "caml_named_value";
    let mut texts = constants.all.indices().filter_map(|id| constants.text(Value::Const(id)));
    externals.all.iter().any(|external| external.name == LOOKUP) || texts.any(|text| text.contains(LOOKUP))
}
