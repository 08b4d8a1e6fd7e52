//! A raise whose handler is in the same function becomes a jump to it.

use crate::ir::*;

pub fn jump_to_local_handlers(program: &mut Program) {
    let trace = program.externals.trace();
    for func in program.funcs.iter_mut().filter(|func| func.has_handler()) {
        let raises = |block: &Block| block.exit.kind == ExitKind::Raise;
        let handlers = OpenHandlers::over(func, &mut program.vars, raises);
        for (at, block) in func.blocks.iter_mut_enumerated().filter(|(_, block)| raises(block)) {
            if let Some(exit) = handlers.jump(at, block.exit.value) {
                // The handler gets the exception itself, which later passes may see through.
                block.trace_raise(&mut program.vars, trace);
                block.exit = exit;
            }
        }
        func.sort_blocks();
    }
}
