//! A raise whose handler is in the same function becomes a jump to it.

use crate::ir::*;
use rustc_hash::FxHashMap;

pub fn jump_to_local_handlers(program: &mut Program) {
    for func in program.funcs.iter_mut().filter(|func| func.has_handler()) {
        let traps = enclosing_traps(func);
        let mut handlers = OpenHandlers::default();
        for (at, pusher) in traps.into_iter_enumerated() {
            // A handler that is opened moves to a new block, which the next run looks at.
            if let (Some(pusher), ExitKind::Raise) = (pusher, func.blocks[at].exit.kind) {
                let exception = func.blocks[at].exit.value;
                func.blocks[at].exit = handlers.jump(func, &mut program.vars, pusher, exception);
            }
        }
        func.sort_blocks();
    }
}

/// Splits handlers into the part that catches and a body that jumps can reach.
#[derive(Default)]
pub struct OpenHandlers {
    bodies: FxHashMap<BlockId, BlockId>,
}

impl OpenHandlers {
    /// The exit that takes `exception` to the handler that `pusher` pushed.
    pub fn jump(&mut self, func: &mut Function, vars: &mut Vars, pusher: BlockId, exception: Value) -> Exit {
        let handler = func.blocks[pusher].exit.edges[1].target;
        let body = *self.bodies.entry(handler).or_insert_with(|| {
            let mut body = std::mem::take(&mut func.blocks[handler]);
            let catches = body.instrs.first().is_some_and(|instr| instr.op == Op::Prim(Prim::Caught));
            body.params.push(if catches { body.instrs.remove(0).result } else { vars.fresh() });
            let (body, caught) = (func.blocks.push(body), vars.fresh());
            let catch = Instr::new(caught, Op::Prim(Prim::Caught), &[], 0);
            func.blocks[handler] = Block::new(vec![catch], Exit::jump(Edge::with(body, &[caught.into()])));
            body
        });
        Exit::new(ExitKind::PopTrap, Value::Unused, [Edge::with(body, &[exception])])
    }
}
