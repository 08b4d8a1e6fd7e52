//! What the inlining policy needs to know of a function.

use super::{Frames, Inliner, State};
use crate::ir::*;

/// The masks have a bit for each of the first 32 parameters.
#[derive(Clone, Copy, Debug, Default)]
pub struct Summary {
    /// Inner functions included.
    pub size: u32,
    pub closures: u32,
    /// Roughly how deeply its statements nest.
    pub depth: u32,
    pub has_loop: bool,
    pub has_handler: bool,
    /// In the sense of the policy's `Frames`.
    pub may_raise: bool,
    /// It belongs to the standard library.
    pub is_standard: bool,
    pub is_recursive: bool,
    pub self_calls: u32,
    pub other_calls: u32,
    /// Some path returns a block, a closure or an Int64 that it has just made.
    pub returns_allocation: bool,
    /// The parameters that it calls.
    pub called: u32,
    /// Those that it branches on, or gives last to an Int64 operation.
    pub decisive: u32,
    /// Those that it shifts an Int64 by, which only a constant lets it do in halves.
    pub shifted_by: u32,
    /// Those that it reads as bytes.
    pub read_as_bytes: u32,
    /// It creates bytes and fills them in one step.
    pub fills_bytes: bool,
    /// Those that it gives itself again in every recursive call.
    pub invariant: u32,
}

pub fn own_size(func: &Function) -> u32 {
    let instr_size = |instr: &Instr| match instr.op {
        Op::Call { .. } | Op::Extern(_) | Op::Block { .. } => 1 + instr.args.len() as u32 / 2,
        _ => 1,
    };
    let exit_size = |exit: &Exit| match exit.kind {
        ExitKind::Return | ExitKind::Jump | ExitKind::PopTrap | ExitKind::Unreachable => 0,
        ExitKind::Raise => 2,
        ExitKind::PushTrap => 6,
        ExitKind::Branch | ExitKind::Switch => exit.edges.len() as u32,
    };
    func.instrs().map(instr_size).chain(func.blocks.iter().map(|block| exit_size(&block.exit))).sum()
}

/// The arms of a choice lie one deeper than it, and a join one less than its shallowest way in.
fn statement_depth(func: &Function) -> u32 {
    if func.blocks.len() == 1 {
        return 0;
    }
    // For each block, the least depth of an edge to it, and whether there are several.
    let mut ways = func.block_table(None);
    let mut deepest = 0;
    for (at, block) in func.blocks.iter_enumerated() {
        let depth = ways[at].map_or(0, |(least, is_join): (u32, bool)| least.saturating_sub(is_join.into()));
        let onward = depth + u32::from(block.exit.edges.len() > 1);
        for to in block.exit.targets().filter(|&to| to > at) {
            ways[to] = Some(ways[to].map_or((onward, false), |(least, _)| (onward.min(least), true)));
        }
        deepest = deepest.max(depth);
    }
    deepest
}

impl Inliner<'_> {
    fn may_raise(&self, func: &Function) -> bool {
        let calls_raiser = |instr: &Instr| {
            let callee = instr.args.first().filter(|_| instr.is_call()).and_then(|&callee| self.closure(callee));
            callee.is_some_and(|callee| matches!(self.states[callee], State::Finished(summary) if summary.may_raise))
        };
        match self.policy.frames {
            Frames::None => false,
            Frames::ToRaises => {
                func.blocks.iter().any(|block| block.exit.raise == Raise::Fresh) || func.instrs().any(calls_raiser)
            }
            Frames::All => func.blocks.iter().any(|block| block.may_throw(&self.program.externals)),
        }
    }

    pub(super) fn summarise(&self, id: FuncId, own: Option<Var>) -> Summary {
        // Past this, nothing but a single use or a functor is inlined, and neither needs details.
        const LARGEST_EXAMINED: u32 = 400;
        let func = &self.program.funcs[id];
        let mut summary = Summary {
            size: own_size(func),
            depth: statement_depth(func),
            has_loop: func.has_loop(),
            has_handler: func.has_handler(),
            may_raise: self.may_raise(func),
            is_standard: func.location <= self.policy.library_end,
            ..Summary::default()
        };
        for (_, inner) in func.closures() {
            if let State::Finished(inner) = self.states[inner] {
                summary.size += inner.size;
                summary.closures += 1;
            }
        }
        let Some(own) = own else { return summary };
        if summary.size > LARGEST_EXAMINED {
            let mentions =
                |&inner: &FuncId| self.program.funcs[inner].instrs().any(|instr| instr.args.contains(&own.into()));
            summary.is_recursive = self.vars[own].uses > 1 && self.program.functions_under(id).iter().any(mentions);
            return summary;
        }
        let bit = |value: Value| {
            let value = self.substitution.resolve(value);
            func.params.iter().take(32).position(|&param| value == param.into()).map_or(0, |index| 1 << index)
        };
        let mut mentions = 0;
        summary.invariant = !0;
        let inner = if summary.closures > 0 { self.program.functions_under(id) } else { vec![id] };
        for block in inner.iter().flat_map(|&inner| &self.program.funcs[inner].blocks) {
            block.for_each_value(|value| mentions += u32::from(self.substitution.resolve(value) == own.into()));
            for instr in &block.instrs {
                match instr.op {
                    Op::Call { .. } if instr.args[0] == own.into() && instr.args.len() == func.params.len() + 1 => {
                        summary.self_calls += 1;
                        let kept = instr.args[1..].iter().zip(0..32).map(|(&arg, index)| bit(arg) & 1 << index);
                        summary.invariant &= kept.fold(0, |all, one| all | one);
                    }
                    Op::Call { .. } => {
                        summary.other_calls += 1;
                        summary.called |= bit(instr.args[0]);
                    }
                    op => match (self.program.externals.known(op), &instr.args[..]) {
                        (Some(Known::Int64(operation)), &[.., last]) => {
                            let is_shift = matches!(operation, Prim::Shl | Prim::Shr | Prim::UShr);
                            summary.shifted_by |= if is_shift { bit(last) } else { 0 };
                            summary.returns_allocation = true;
                            summary.decisive |= bit(last);
                        }
                        (Some(Known::BytesGet | Known::BytesUnsafeGet), &[bytes, _]) => {
                            summary.read_as_bytes |= bit(bytes)
                        }
                        (Some(Known::BlitBytes | Known::FillBytes), _) => summary.fills_bytes = true,
                        _ => {}
                    },
                }
            }
            if matches!(block.exit.kind, ExitKind::Branch | ExitKind::Switch) {
                summary.decisive |= bit(block.exit.value);
            }
        }
        let allocates =
            |instr: &Instr| matches!(instr.op, Op::Block { .. } | Op::Closure(_) | Op::Prim(Prim::Int64Make));
        summary.returns_allocation |= func.blocks.iter().any(|block| block.returned_instr().is_some_and(allocates));
        summary.is_recursive = mentions > 0;
        if mentions != summary.self_calls {
            summary.invariant = 0;
        }
        summary
    }
}
