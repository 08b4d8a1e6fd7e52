//! `--disable genprim`: an external that nothing provides is a variable of the scope around the output.

use swc_ecma_ast::Ident;

use crate::ir::*;

pub fn call_as_variables(program: &mut Program) {
    let Program { funcs, constants, externals, vars, .. } = program;
    for block in funcs.iter_mut().flat_map(|func| &mut func.blocks) {
        let mut additions = Vec::new();
        for (index, instr) in block.instrs.iter_mut().enumerate() {
            let Op::Extern(called) = instr.op else { continue };
            let External { name, missing, .. } = &externals[called];
            if *missing && Ident::verify_symbol(name).is_ok() {
                let source = constants.add_string(name.as_bytes());
                let callee = Instr::new(vars.fresh(), Op::Prim(Prim::JsCode), &[source], instr.location);
                instr.op = Op::Prim(Prim::JsCall);
                instr.args.insert(0, callee.result.into());
                additions.push((index, callee));
            }
        }
        block.insert_all(additions);
    }
}
