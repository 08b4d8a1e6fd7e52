//! The order of the passes.

use super::passes::Pass::{self, *};
use super::runner::Runner;
use crate::analysis::Kept;
use crate::opt::inline::Policy;
use crate::options::OptLevel;

/// In instructions. Little of so large a program is hot.
const LARGE_PROGRAM: usize = 60_000;
const MOST_ROUNDS: usize = 5;
/// Copying may double a program, and add this many instructions.
const SPARE_BUDGET: u32 = 10_000;

const INLINE: &[Pass] = &[Int64, OutlineLoops, Inline, Branches, TailLoops, LocalRaises];

pub fn optimise(run: &mut Runner) {
    run.run(&[Lift, Receivers, FreeExternals, Branches, TailLoops, LocalRaises, Phi]);
    let level = run.state.options.opt_level;
    if level == OptLevel::O0 {
        return run.run(&[NamedCode, DeadCode]);
    }
    let is_hasty = |run: &Runner| level == OptLevel::O1 || run.state.program.size() > LARGE_PROGRAM;
    if is_hasty(run) {
        // Ahead of the analysis, which then need not be repeated.
        run.state.policy = policy(run, false);
        run.run(INLINE);
        run.run(&[Phi]);
    }
    simplify_globally(run);
    run.state.size = run.state.program.size();
    if !is_hasty(run) {
        optimise_thoroughly(run);
    }
    run.run(&[Phi, NamedCode]);
}

fn optimise_thoroughly(run: &mut Runner) {
    run.state.policy = policy(run, true);
    for _ in 0..MOST_ROUNDS {
        run.run(&[Unbox]);
        run.run(INLINE);
        run.run(&[Fold, Strings, LocalRefs, Phi, Threading]);
        simplify_globally(run);
        run.state.policy.unroll = false;
        if run.state.inlined == 0 {
            break;
        }
    }
    run.run(&[Hoist, Results]);
}

fn simplify_globally(run: &mut Runner) {
    run.run(&[NamedCode]);
    run.prepare(Kept::FLOW);
    run.run(&[Propagate, DirectCalls, Fold, DeadCode, Branches]);
}

fn policy(run: &Runner, may_grow: bool) -> Policy {
    Policy {
        single_use: run.is_enabled(InlineOnce),
        by_cost: run.is_enabled(InlineSmall),
        specialise: run.is_enabled(Specialise),
        for_strings: run.is_enabled(Strings),
        unroll: may_grow && run.is_enabled(Unroll),
        budget: if may_grow { run.state.size as u32 + SPARE_BUDGET } else { 0 },
    }
}

pub fn lower(run: &mut Runner) {
    run.run(&[Orphans, Flatten, TailCycles, Exceptions, ForeignCalls]);
    if run.state.size <= LARGE_PROGRAM {
        run.run(&[SharedRefs, Ranges]);
    }
    if run.state.may_suspend {
        run.run(&[FindSuspensions]);
    }
    run.run(&[Constructible, TailCalls, RuntimeCalls, Constants, Tidy, Sink, Captures]);
    if run.state.may_suspend {
        run.run(&[Suspension]);
    }
    run.run(&[LeaveSsa]);
}
