//! The table of passes, which `--disable-pass`, `--dump-ir` and `--timings` all read.

use super::state::State;
use super::warnings;
use crate::analysis::Kept;
use crate::analysis::layout::Layouts;
use crate::diagnostic::Diagnostic;
use crate::lower::control::threads::Place;
use crate::lower::{self, control};
use crate::opt;
use crate::options::OptLevel::{self, O0, O1, O2};
use crate::options::Options;

pub struct Entry {
    pub name: &'static str,
    /// The lowest level at which it runs, or `None` if the output needs it.
    pub level: Option<OptLevel>,
    pub work: Work,
}

pub enum Work {
    Own {
        needs: Kept,
        keeps: Kept,
        run: fn(&mut State),
    },
    /// It is a choice within another pass, and is shown with that one.
    PartOf(Pass),
}

const fn own(needs: Kept, keeps: Kept, run: fn(&mut State)) -> Work {
    Work::Own { needs, keeps, run }
}

macro_rules! passes {
    ($($pass:ident $name:literal $level:expr => $work:expr;)*) => {
        #[derive(Clone, Copy, PartialEq)]
        pub enum Pass { $($pass),* }

        pub const TABLE: &[Entry] = &[$(Entry { name: $name, level: $level, work: $work }),*];
    };
}

const ALWAYS: Option<OptLevel> = None;
const NONE: Kept = Kept::NOTHING;
const FLOW: Kept = Kept::FLOW;
const NESTING: Kept = Kept::NESTING;
const FLOW_AND_NESTING: Kept = FLOW.and(NESTING);
const ALL: Kept = Kept::ALL;

/// In instructions. A smaller program is soon optimised by the engine anyway, and gains more from literals
/// of its own, whose blocks go straight to the old generation if they tend to last.
const MIDDLING_PROGRAM: usize = 9000;

/// A name that was released stays accepted when its pass goes.
const RETIRED: [&str; 2] = ["results", "shared-refs"];

// Each has its name and level, the analyses that it needs, those that it keeps true, and its work.
passes! {
    Phi "phi" Some(O0) => own(NONE, FLOW_AND_NESTING, |s| opt::phi::remove_redundant_params(&mut s.program));
    Branches "branches" Some(O0) => own(NONE, FLOW, |s| opt::branches::simplify_branches(&mut s.program));
    TailLoops "tail-loops" Some(O0) => own(NESTING, NONE, |s| {
        opt::tail_loops::loop_self_tail_calls(&mut s.program, s.analyses.nesting());
    });
    DeadCode "dead-code" Some(O0) => own(FLOW, FLOW, |s| {
        let purity = Pass::Purity.is_enabled(s.options);
        s.private_functions = opt::dead_code::remove_dead_code(&mut s.program, s.analyses.flow(), purity);
    });
    LocalRaises "local-raises" Some(O0) => own(NONE, NONE, |s| opt::local_raises::jump_to_local_handlers(&mut s.program));
    Formats "formats" Some(O2) => own(NONE, NESTING, |s| opt::formats::compile_formats(&mut s.program, &s.printers));
    RecursiveValues "recursive-values" Some(O2) => own(NONE, NESTING, |s| opt::recursive_values::fill_in_place(&mut s.program));
    Propagate "propagate" Some(O1) => own(FLOW, FLOW, |s| {
        opt::propagate::propagate_values(&mut s.program, s.analyses.flow());
    });
    DirectCalls "direct-calls" Some(O1) => own(FLOW, FLOW, |s| {
        opt::direct_calls::make_calls_direct(&mut s.program, s.analyses.flow());
    });
    Fold "fold" Some(O1) => own(NONE, FLOW, |s| opt::fold::fold_constants(&mut s.program, s.analyses.kinds()));
    Purity "purity" Some(O1) => Work::PartOf(Pass::DeadCode);
    Inline "inline" ALWAYS => own(NONE, NONE, |s| s.inlined = opt::inline::inline_calls(&mut s.program, &mut s.policy));
    InlineOnce "inline-once" Some(O2) => Work::PartOf(Pass::Inline);
    InlineSmall "inline-small" Some(O2) => Work::PartOf(Pass::Inline);
    Specialise "specialise" Some(O2) => Work::PartOf(Pass::Inline);
    Strings "strings" Some(O2) => own(NONE, NESTING, |s| opt::strings::skip_bytes(&mut s.program));
    Unroll "unroll" Some(O2) => Work::PartOf(Pass::Inline);
    OutlineLoops "outline-loops" Some(O2) => own(NONE, NONE, |s| opt::outline::outline_main_loops(&mut s.program));
    Unbox "unbox" Some(O2) => own(FLOW, NESTING, |s| {
        opt::unbox::unbox_params(&mut s.program, s.analyses.flow(), &std::mem::take(&mut s.private_functions));
    });
    Int64 "int64" Some(O2) => own(NONE, FLOW_AND_NESTING, |s| opt::int64::split_int64(&mut s.program, s.analyses.kinds()));
    StoredInt64 "stored-int64" Some(O2) => own(FLOW, FLOW, |s| {
        let changed = opt::int64::stored::split_stored_int64(&mut s.program, s.analyses.flow());
        if changed > 0 {
            s.inlined += changed;
            s.analyses = Default::default();
        }
    });
    LocalRefs "local-refs" Some(O2) => own(NONE, NONE, |s| opt::cells::unbox_local_blocks(&mut s.program));
    Threading "threading" Some(O2) => own(NONE, NONE, |s| opt::threading::thread_jumps(&mut s.program));
    Hoist "hoist" Some(O2) => own(FLOW, FLOW, |s| {
        opt::hoist::hoist_functions(&mut s.program, s.analyses.flow_mut(), s.policy.share);
    });
    Layout "layout" Some(O2) => own(FLOW_AND_NESTING, FLOW_AND_NESTING, lay_out_blocks);
    Closures "closures" Some(O2) => Work::PartOf(Pass::Layout);
    Exceptions "exceptions" Some(O2) => own(ALL, ALL, |s| {
        let changed = control::exceptions::return_hot_exceptions(&mut s.program, s.analyses.flow(), s.analyses.calls());
        s.analyses.revise(&s.program, &changed);
    });
    Ranges "ranges" Some(O2) => own(NONE, ALL, |s| opt::ranges::use_ranges(&mut s.program));
    Arities "arities" Some(O1) => Work::PartOf(Pass::RuntimeCalls);
    Constructors "constructors" Some(O1) => Work::PartOf(Pass::RuntimeCalls);
    Merge "merge" Some(O2) => own(NONE, NONE, |s| opt::merge::merge_functions(&mut s.program));
    Pool "pool" Some(O2) => own(NESTING, NESTING, |s| lower::packing::pool_constants(&mut s.program, s.analyses.nesting()));
    Tables "tables" Some(O2) => Work::PartOf(Pass::Constants);

    Lift "lift" ALWAYS => own(NONE, NONE, |_| ());
    Receivers "receivers" ALWAYS => own(NONE, NONE, |s| {
        lower::receivers::keep_receivers(&mut s.program, s.outside.as_ref().map_or(|_| None, |it| it.split_snippet));
    });
    FreeExternals "free-externals" ALWAYS => own(NONE, NONE, |s| {
        if s.options.free_externals {
            lower::free_externals::call_as_variables(&mut s.program);
        }
    });
    Trail "trail" ALWAYS => own(NONE, NONE, |s| {
        if let Some(outside) = s.outside.as_ref().filter(|it| s.options.backtraces && !it.source.debug.events.is_empty()) {
            lower::trail::keep_trail(&mut s.program, &outside.source.debug);
        }
    });
    NamedCode "named-code" ALWAYS => own(NONE, ALL, |s| {
        if let Some(outside) = &s.outside {
            lower::named_code::resolve_named_code(&mut s.program, outside.looks_up, outside.provides);
        }
    });
    Orphans "orphans" ALWAYS => own(NESTING, FLOW_AND_NESTING, |s| s.program.delete_orphans(s.analyses.nesting()));
    Flatten "flatten" ALWAYS => own(FLOW_AND_NESTING, FLOW, |s| {
        let (flow, nesting) = s.analyses.flow_and_nesting();
        lower::flatten::flatten_deep_functions(&mut s.program, flow, nesting);
    });
    TailCycles "tail-cycles" ALWAYS => own(FLOW, FLOW, |s| {
        control::tail_cycles::loop_tail_cycles(&mut s.program, s.analyses.flow_mut());
    });
    // It adds no call of a function, and moves none to another block.
    Threads "threads" ALWAYS => own(NONE, ALL, |s| {
        let reads = s.outside.as_ref().map(|outside| || crate::lift::atomic_reads(outside.source));
        let place = reads.as_ref().map_or(Place::Guest, |reads| Place::Program(reads));
        control::threads::let_threads_switch(&mut s.program, place);
    });
    ForeignCalls "foreign-calls" ALWAYS => own(NESTING, ALL, |s| {
        s.may_suspend = control::suspension::may_suspend(&s.program, s.options.deep_stack);
        if s.may_suspend {
            let changed = control::suspension::guard_foreign_calls(&mut s.program, s.analyses.nesting());
            s.analyses.revise(&s.program, &changed);
        }
    });
    FindSuspensions "find-suspensions" ALWAYS => own(ALL, ALL, |s| {
        s.suspension = control::suspension::Suspension::find(&s.program, s.analyses.calls(), s.options.deep_stack);
    });
    Constructible "constructible" ALWAYS => own(ALL, ALL, |s| {
        lower::constructible::mark_constructible(&mut s.program, s.analyses.calls());
    });
    // The call graph knows a call by its result, which the helper that stands for it keeps.
    TailCalls "tail-calls" ALWAYS => own(ALL, ALL, |s| {
        s.chained = control::tail_calls::bound_tail_calls(&mut s.program, s.analyses.flow(), s.analyses.calls());
    });
    RuntimeCalls "runtime-calls" ALWAYS => own(ALL, NONE, call_the_runtime);
    Constants "constants" ALWAYS => own(NONE, NESTING, |s| {
        let packs_tables = s.may_pack() && Pass::Tables.is_enabled(s.options);
        let truncated = lower::constants::define_constants(&mut s.program, packs_tables);
        s.warnings.extend(truncated.iter().map(|&(n, at)| warnings::wide_integer(n, s.units.at(at))));
    });
    Tidy "tidy" ALWAYS => own(NONE, NONE, |s| lower::tidy::tidy_for_output(&mut s.program));
    Sink "sink" ALWAYS => own(NONE, NESTING, |s| lower::sink::sink_into_branches(&mut s.program));
    Captures "captures" ALWAYS => own(NESTING, NESTING, |s| {
        lower::captures::bind_captured_variables(&mut s.program, s.analyses.nesting());
    });
    Suspension "suspension" ALWAYS => own(NONE, NONE, |s| std::mem::take(&mut s.suspension).lower(&mut s.program));
    LeaveSsa "leave-ssa" ALWAYS => own(NONE, NESTING, |s| lower::leave_ssa::leave_ssa(&mut s.program));
}

fn lay_out_blocks(s: &mut State) {
    let Some(surroundings) = s.outside.as_ref().and_then(|it| it.surroundings.as_ref()) else { return };
    opt::layout::recognise_array_literals(&mut s.program, s.analyses.flow());
    let nesting = s.analyses.nesting();
    let layouts = Layouts::of(&s.program, nesting, s.analyses.kinds(), surroundings);
    let is_worthwhile = opt::layout::is_worth_objects(&s.program, nesting, &layouts);
    if s.options.dump_ir.iter().any(|name| name == Pass::Layout.entry().name) {
        s.remarks = match is_worthwhile {
            true => opt::layout::report::explain(&s.program, nesting, &layouts, |location| s.units.at(location)),
            false => "; all blocks stay arrays: the program is small, and no loop would make an object\n".to_owned(),
        };
    }
    if is_worthwhile {
        opt::layout::use_objects(&mut s.program, &layouts);
        if s.options.verify {
            layouts.check(&s.program, nesting).unwrap_or_else(|problem| panic!("after `layout`, {problem}"));
        }
    }
    if Pass::Closures.is_enabled(s.options) {
        opt::direct_calls::drop_arity_tests(&mut s.program, s.analyses.flow_mut(), &layouts.closures);
    }
    crate::workers::drop_elsewhere(layouts);
}

fn call_the_runtime(s: &mut State) {
    let tuning = lower::runtime_calls::Tuning {
        in_place: s.options.opt_level == O2,
        arities: Pass::Arities.is_enabled(s.options),
        constructors: Pass::Constructors.is_enabled(s.options) && s.size > MIDDLING_PROGRAM,
    };
    let (flow, calls) = (s.analyses.flow(), s.analyses.calls());
    let missing = lower::runtime_calls::call_the_runtime(&mut s.program, flow, calls, &s.chained, tuning);
    s.warnings.extend(warnings::missing_externals(missing.iter().map(|(name, at)| (s.units.at(*at), name.as_str()))));
    // No later pass asks even for kinds, and emitting needs the memory.
    s.analyses = Default::default();
}

impl Pass {
    pub fn entry(self) -> &'static Entry {
        &TABLE[self as usize]
    }

    pub fn is_enabled(self, options: &Options) -> bool {
        let Entry { name, level, .. } = self.entry();
        level.is_none_or(|level| level <= options.opt_level && options.disabled_passes.iter().all(|off| off != name))
    }
}

pub fn check_names(options: &Options) -> Result<(), Diagnostic> {
    for (given, only_optional) in [(&options.disabled_passes, true), (&options.dump_ir, false)] {
        let entries = TABLE.iter().filter(|entry| entry.level.is_some() || !only_optional);
        let known: Vec<&str> = entries.map(|entry| entry.name).collect();
        if let Some(name) = given.iter().find(|name| !known.iter().chain(&RETIRED).any(|it| it == name)) {
            let hint = format!("choose from {}", known.join(", "));
            return Err(Diagnostic::error(format!("there is no pass called `{name}`")).with_hint(hint));
        }
    }
    Ok(())
}
