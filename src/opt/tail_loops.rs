//! A function that calls itself in tail position jumps back to its start instead.

use crate::ir::*;

pub fn loop_self_tail_calls(program: &mut Program, nesting: &Nesting) {
    let closures = &nesting.closures;
    let is_self_call = |block: &Block, id: FuncId, arity: usize| {
        let is_own = |call: &Instr| closures[id].is_some_and(|own| call.args[0] == own.into());
        block.returned_instr().is_some_and(|call| call.is_call() && is_own(call) && call.args.len() == arity + 1)
    };
    let recursive = gather(&program.funcs, |id, func, found| {
        found.extend(func.blocks.iter().any(|block| is_self_call(block, id, func.params.len())).then_some(id));
    });
    for id in recursive {
        let func = &mut program.funcs[id];
        let arity = func.params.len();
        let calls_itself = |block: &Block| is_self_call(block, id, arity);
        let header = BlockId::new(func.blocks.len());
        for block in func.blocks.iter_mut().filter(|block| calls_itself(block)) {
            if let Some(call) = block.instrs.pop() {
                block.exit = Exit::jump(Edge::with(header, &call.args[1..]));
            }
        }
        let fresh: Vec<Var> = func.params.iter().map(|&param| program.vars.fresh_like(param)).collect();
        let start = Edge { target: header, args: fresh.iter().map(|&param| param.into()).collect() };
        let mut body = std::mem::replace(&mut func.blocks[ENTRY], Block::new(Vec::new(), Exit::jump(start)));
        body.params = std::mem::replace(&mut func.params, fresh).into();
        func.blocks.push(body);
        func.sort_blocks();
    }
}
