//! The order of the passes.

use super::runner::Runner;
use super::warnings;
use crate::analysis::{CallGraph, Flow};
use crate::ir::Program;
use crate::opt::{self, control, lower};
use crate::options::OptLevel;

/// In instructions. Little of so large a program is hot.
const LARGE_PROGRAM: usize = 60_000;
/// A smaller one is soon optimised by the engine anyway, and gains more from literals of its own,
/// whose blocks go straight to the old generation if they tend to last.
const MIDDLING_PROGRAM: usize = 9000;
const MOST_ROUNDS: usize = 5;
/// Copying may double a program, and add this many instructions.
const SPARE_BUDGET: u32 = 10_000;

/// Gives an analysis that still describes the program.
pub fn optimise(run: &mut Runner) -> Flow {
    run.pass("branches", opt::simplify_branches);
    run.pass("tail-loops", opt::loop_self_tail_calls);
    run.pass("local-raises", opt::jump_to_local_handlers);
    run.pass("phi", opt::remove_redundant_params);
    let level = run.options.opt_level;
    if level == OptLevel::O0 {
        run.step("named-code", run.named_code);
        run.pass("dead-code", |program| opt::remove_dead_code(program, &Flow::default(), false));
        return Flow::default();
    }
    let is_hasty = |run: &Runner| level == OptLevel::O1 || run.program.size() > LARGE_PROGRAM;
    if is_hasty(run) {
        // Ahead of the analysis, which then need not be repeated.
        let mut policy = policy(run, false);
        inline(run, &Flow::default(), &mut policy);
        run.pass("phi", opt::remove_redundant_params);
    }
    let mut flow = simplify_globally(run);
    run.size = run.program.size();
    if !is_hasty(run) {
        flow = optimise_thoroughly(run, flow);
    }
    run.pass("phi", opt::remove_redundant_params);
    run.step("named-code", run.named_code);
    flow
}

fn optimise_thoroughly(run: &mut Runner, mut flow: Flow) -> Flow {
    let mut policy = policy(run, true);
    for _ in 0..MOST_ROUNDS {
        let private = std::mem::take(&mut run.private_functions);
        run.pass("unbox", |program| opt::unbox_params(program, &flow, &private));
        let changes = inline(run, &flow, &mut policy);
        run.pass("fold", |program| opt::fold_constants(program, &flow));
        drop(flow);
        run.pass("strings", opt::skip_bytes);
        run.pass("local-refs", opt::unbox_local_blocks);
        run.pass("phi", opt::remove_redundant_params);
        run.pass("threading", opt::thread_jumps);
        flow = simplify_globally(run);
        policy.unroll = false;
        if changes == 0 {
            break;
        }
    }
    run.pass("hoist", |program| opt::hoist_functions(program, &mut flow));
    run.pass("results", opt::unbox_results);
    flow
}

fn policy(run: &Runner, may_grow: bool) -> opt::Policy {
    opt::Policy {
        single_use: run.is_enabled("inline-once"),
        by_cost: run.is_enabled("inline-small"),
        specialise: run.is_enabled("specialise"),
        for_strings: run.is_enabled("strings"),
        unroll: may_grow && run.is_enabled("unroll"),
        budget: if may_grow { run.size as u32 + SPARE_BUDGET } else { 0 },
    }
}

/// Gives the analysis, which still describes the program.
fn simplify_globally(run: &mut Runner) -> Flow {
    run.step("named-code", run.named_code);
    let (flow, purity) = (run.flow(), run.is_enabled("purity"));
    run.pass("propagate", |program| opt::propagate_values(program, &flow));
    run.pass("direct-calls", |program| opt::make_calls_direct(program, &flow));
    run.pass("fold", |program| opt::fold_constants(program, &flow));
    run.private_functions = run.pass("dead-code", |program| opt::remove_dead_code(program, &flow, purity));
    run.pass("branches", opt::simplify_branches);
    flow
}

/// Copying code outdates the analysis. Gives the number of calls that were inlined.
fn inline(run: &mut Runner, flow: &Flow, policy: &mut opt::Policy) -> usize {
    run.pass("int64", |program| opt::split_int64(program, flow));
    run.pass("outline-loops", opt::outline_main_loops);
    let changes = run.step("inline", |program| opt::inline_calls(program, policy));
    run.pass("branches", opt::simplify_branches);
    run.pass("tail-loops", opt::loop_self_tail_calls);
    run.pass("local-raises", opt::jump_to_local_handlers);
    changes
}

pub fn lower(run: &mut Runner, mut flow: Flow) {
    let deep_stack = run.options.deep_stack;
    let nesting = run.step("orphans", Program::delete_orphans);
    run.step("flatten", |program| lower::flatten_deep_functions(program, &mut flow, &nesting));
    run.step("tail-cycles", |program| control::loop_tail_cycles(program, &mut flow));
    run.pass("exceptions", |program| control::return_hot_exceptions(program, &flow));
    let may_suspend = run.step("foreign-calls", |program| control::guard_foreign_calls(program, deep_stack));
    if run.size <= LARGE_PROGRAM {
        run.pass("shared-refs", |program| opt::unbox_shared_blocks(program, &flow, may_suspend));
        run.pass("ranges", opt::use_ranges);
    }
    let calls = run.analyse("call-graph", |program| CallGraph::of(program, &flow));
    let suspension = may_suspend.then(|| control::Suspension::find(&run.program, &calls, deep_stack));
    run.step("constructible", |program| lower::mark_constructible(program, &calls));
    let chained = run.step("tail-calls", |program| control::bound_tail_calls(program, &calls));
    let tuning = lower::Tuning {
        in_place: run.options.opt_level == OptLevel::O2,
        arities: run.is_enabled("arities"),
        constructors: run.is_enabled("constructors") && run.size > MIDDLING_PROGRAM,
    };
    let missing =
        run.step("runtime-calls", |program| lower::call_the_runtime(program, &flow, &calls, &chained, tuning));
    drop(flow);
    let truncated = run.step("constants", lower::define_constants);
    run.step("tidy", lower::tidy_for_output);
    run.step("sink", lower::sink_into_branches);
    run.step("captures", |program| lower::bind_captured_variables(program, &calls));
    if let Some(suspension) = suspension {
        run.step("suspension", |program| suspension.lower(program));
    }
    run.step("leave-ssa", lower::leave_ssa);
    run.report.warnings.extend(missing.iter().map(|(name, at)| warnings::missing_external(name, run.units.at(*at))));
    run.report.warnings.extend(truncated.iter().map(|&(n, at)| warnings::wide_integer(n, run.units.at(at))));
}
