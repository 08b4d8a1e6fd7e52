//! Lets jumps reach a handler's code, as only a throw otherwise can.

use super::*;
use index_vec::IndexVec;
use rustc_hash::FxHashMap;

/// Handlers split into the part that catches and a body that jumps can reach.
pub struct OpenHandlers {
    guards: IndexVec<BlockId, Option<BlockId>>,
    bodies: FxHashMap<BlockId, BlockId>,
}

impl OpenHandlers {
    /// Opens the handlers of the blocks that `needs` one. This adds blocks, and leaves them unsorted.
    pub fn over(func: &mut Function, vars: &mut Vars, needs: impl Fn(&Block) -> bool) -> Self {
        let mut open = OpenHandlers { guards: enclosing_handlers(func), bodies: FxHashMap::default() };
        let mut at = ENTRY;
        while at < func.blocks.len() {
            if let Some(handler) =
                open.guards[at].filter(|handler| !open.bodies.contains_key(handler) && needs(&func.blocks[at]))
            {
                let mut body = std::mem::take(&mut func.blocks[handler]);
                let catches = body.instrs.first().is_some_and(|instr| instr.op == Op::Prim(Prim::Caught));
                body.params.push(if catches { body.instrs.remove(0).result } else { vars.fresh() });
                let (body, caught) = (func.blocks.push(body), vars.fresh());
                let catch = Instr::new(caught, Op::Prim(Prim::Caught), &[], 0);
                func.blocks[handler] = Block::new(vec![catch], Exit::jump(Edge::with(body, &[caught.into()])));
                open.guards.push(open.guards[handler]);
                open.bodies.insert(handler, body);
            }
            at += 1;
        }
        open
    }

    pub fn guards(&self, block: BlockId) -> bool {
        self.guards[block].is_some()
    }

    /// The exit that takes `exception` from a block to its handler, if it has one.
    pub fn jump(&self, from: BlockId, exception: Value) -> Option<Exit> {
        let body = self.bodies[&self.guards[from]?];
        Some(Exit::new(ExitKind::PopTrap, Value::Unused, [Edge::with(body, &[exception])]))
    }
}
