//! The order of the passes.

use super::passes::Pass::{self, *};
use super::runner::Runner;
use super::state::State;
use crate::analysis::{HotShare, Kept};
use crate::opt::inline::{Frames, Policy};
use crate::options::{OptLevel, SourceMap};

const MOST_ROUNDS: usize = 5;
/// In instructions. Up to this size rounds go on while they change anything. A round costs what the whole
/// program does, so beyond it each must change a call for every so many further instructions.
const LARGEST_FINISHED: usize = 15_000;
const INSTRUCTIONS_PER_CHANGE: usize = 58;
/// Copying may double a program, and add this many instructions.
const SPARE_BUDGET: u32 = 10_000;

const INLINE: &[Pass] = &[Int64, OutlineLoops, Inline, Branches, TailLoops, LocalRaises];

pub fn optimise(run: &mut Runner) {
    run.run(&[Lift, Receivers, FreeExternals, Trail, Branches, TailLoops, LocalRaises, Phi]);
    let level = run.state.options.opt_level;
    if level == OptLevel::O0 {
        return run.run(&[NamedCode, DeadCode]);
    }
    if level == OptLevel::O2 {
        // Moving bodies ahead of the first analysis saves a round.
        run.state.policy = policy(run, false);
        run.run(&[Formats, RecursiveValues]);
        run.run(INLINE);
        run.run(&[Phi]);
    }
    simplify_globally(run);
    run.state.size = run.state.program.size();
    if level == OptLevel::O2 {
        optimise_in_rounds(run);
    }
    run.run(&[Phi, NamedCode]);
}

fn optimise_in_rounds(run: &mut Runner) {
    run.state.policy = policy(run, true);
    let too_few_changes = run.state.size.saturating_sub(LARGEST_FINISHED) / INSTRUCTIONS_PER_CHANGE;
    for round in 0..MOST_ROUNDS {
        run.run(&[Unbox]);
        run.run(INLINE);
        run.run(&[Fold, Strings, LocalRefs, Phi, Threading, Phi]);
        simplify_globally(run);
        run.state.policy.unroll = false;
        // The first round also has the earlier inlining to tidy up after, which may leave work for a second.
        if run.state.inlined < too_few_changes || (run.state.inlined == 0 && round > 0) {
            break;
        }
    }
    run.run(&[Hoist, Layout]);
}

fn simplify_globally(run: &mut Runner) {
    run.run(&[NamedCode, StoredInt64]);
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
        frames: frames_to_keep(&run.state),
        library_end: run.state.units.standard_library_end(),
        budget: if may_grow { run.state.size as u32 + SPARE_BUDGET } else { 0 },
        share: HotShare::new(run.state.size),
    }
}

fn frames_to_keep(State { options, outside, .. }: &State) -> Frames {
    let has_positions = outside.as_ref().is_some_and(|outside| !outside.source.debug.events.is_empty());
    match options.keep_frames {
        _ if options.backtraces && has_positions => Frames::None,
        true => Frames::All,
        false if has_positions && options.source_map != SourceMap::Off => Frames::ToRaises,
        false => Frames::None,
    }
}

pub fn lower(run: &mut Runner) {
    run.run(&[Orphans, Flatten, TailCycles, Threads, Exceptions, ForeignCalls, Ranges]);
    if run.state.may_suspend {
        run.run(&[FindSuspensions]);
    }
    run.run(&[Constructible, TailCalls, RuntimeCalls]);
    // The plan for suspension names functions, which must stay. So must those that may get a breakpoint.
    let options = run.state.options;
    if !(run.state.may_suspend || options.pretty || options.quick_if_large) {
        run.run(&[Merge]);
    }
    if run.state.may_pack() {
        run.run(&[Pool]);
    }
    run.run(&[Constants, Tidy, Sink, Captures]);
    if run.state.may_suspend {
        run.run(&[Suspension]);
    }
    run.run(&[LeaveSsa]);
}
