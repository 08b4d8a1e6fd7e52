//! The order of the passes.

use crate::analysis::{self, CallGraph, Flow};
use crate::bytecode;
use crate::diagnostic::Diagnostic;
use crate::emit::Emitter;
use crate::ir::{self, FuncId, Location, Program};
use crate::lift::{self, Lifted, Role, Units};
use crate::link::{Linked, Linker};
use crate::open_world::{self, Host};
use crate::opt::{self, control, lower};
use crate::options::{OptLevel, Options};
use crate::timings::Timings;
use index_vec::IndexVec;

/// The passes that can be switched off.
pub const PASS_NAMES: &[&str] = &[
    "phi",
    "branches",
    "tail-loops",
    "propagate",
    "direct-calls",
    "fold",
    "purity",
    "dead-code",
    "local-raises",
    "inline-once",
    "inline-small",
    "specialise",
    "unroll",
    "outline-loops",
    "unbox",
    "int64",
    "local-refs",
    "shared-refs",
    "threading",
    "factories",
    "hoist",
    "ranges",
    "exceptions",
    "arities",
];

/// The other steps after which the IR can be shown.
const STEP_NAMES: &[&str] = &[
    "lift",
    "inline",
    "foreign-calls",
    "tail-calls",
    "suspension",
    "named-code",
    "runtime-calls",
    "constants",
    "captures",
    "tidy",
    "leave-ssa",
];

/// In instructions, once dead code is gone.
const LARGE_PROGRAM: usize = 60_000;

#[derive(Default)]
pub struct Report {
    pub timings: Timings,
    pub warnings: Vec<Diagnostic>,
    pub ir_dumps: Vec<String>,
}

pub fn compile_program(
    source: &bytecode::Program,
    host: Option<&Host>,
    linker: &Linker,
    options: &Options,
    report: &mut Report,
) -> Result<Linked, Diagnostic> {
    check_names(&options.disabled_passes, PASS_NAMES)?;
    check_names(&options.dump_ir, &[PASS_NAMES, STEP_NAMES].concat())?;
    let role = host.map_or(Role::Alone, |host| Role::Host(&host.exported_slots));
    let Lifted { mut program, units } =
        report.timings.time("lift", || lift::lift(source, role, &|name| linker.provided(name)))?;
    if let Some(host) = host {
        host.open(&mut program, linker);
    }
    let named_code = &|program: &mut Program| {
        lower::resolve_named_code(program, &|name| linker.looks_up(name), &|name| linker.provided(name).is_some());
    };
    let mut pipeline = Pipeline { program, units, private_functions: IndexVec::new(), named_code, options, report };
    pipeline.step("lift", |_| ());
    let flow = pipeline.optimise();
    let exports = pipeline.report.timings.time("exports", || analysis::find_exports(&pipeline.program));
    pipeline.lower(&flow);

    let Pipeline { program, units, report, .. } = pipeline;
    let timings = &mut report.timings;
    let emitter = timings.time("plan", || Emitter::new(&program, options.pretty))?;
    let selection = timings.time("select", || linker.select(&emitter.runtime_uses(), emitter.free_names()))?;
    let unit_at = |location| units.at(location).map(str::to_owned);
    let generated = timings.time("names", || {
        emitter.finish(
            |name| selection.name(name),
            selection.reserved(),
            &source.debug,
            options.analyze.then_some(&unit_at),
        )
    });
    timings.time("emit", || selection.finish(generated, &exports, &source.debug))
}

/// The same passes for a phrase or a plugin, whose strings are not known until it runs.
pub fn transform_guest(Lifted { program, units }: Lifted, options: &Options) -> Program {
    let (named_code, report) = (&|_: &mut Program| (), &mut Report::default());
    let mut pipeline = Pipeline { program, units, private_functions: IndexVec::new(), named_code, options, report };
    let flow = pipeline.optimise();
    pipeline.lower(&flow);
    pipeline.program
}

fn check_names(given: &[String], known: &[&str]) -> Result<(), Diagnostic> {
    match given.iter().find(|name| !known.contains(&name.as_str())) {
        Some(name) => Err(Diagnostic::error(format!("there is no pass called `{name}`"))
            .with_hint(format!("choose from {}", known.join(", ")))),
        None => Ok(()),
    }
}

struct Pipeline<'a> {
    program: Program,
    units: Units,
    /// As the last removal of dead code found them.
    private_functions: IndexVec<FuncId, bool>,
    /// The one step that asks the linker.
    named_code: &'a dyn Fn(&mut Program),
    options: &'a Options,
    report: &'a mut Report,
}

impl Pipeline<'_> {
    fn optimise(&mut self) -> Flow {
        self.pass("phi", opt::remove_redundant_params);
        self.pass("branches", opt::simplify_branches);
        self.pass("tail-loops", opt::loop_self_tail_calls);
        if self.options.opt_level == OptLevel::O0 {
            self.resolve_named_code();
            self.pass("dead-code", |program| opt::remove_dead_code(program, &Flow::default(), false));
            return Flow::default();
        }
        self.pass("local-raises", opt::jump_to_local_handlers);
        self.pass("phi", opt::remove_redundant_params);
        let mut flow = self.simplify_globally();
        let size = self.program.size();
        let is_large_program = size > LARGE_PROGRAM;
        let rounds = if !self.is_tuning() {
            1
        } else if is_large_program {
            opt::knob("ROUNDS_LARGE", 1)
        } else {
            opt::knob("ROUNDS", 5)
        };
        let mut policy = opt::Policy {
            single_use: self.is_enabled("inline-once"),
            by_cost: self.is_tuning() && self.is_enabled("inline-small"),
            specialise: self.is_tuning() && self.is_enabled("specialise"),
            unroll: self.is_tuning() && self.is_enabled("unroll"),
            is_large_program,
            budget: size as u32 + 10_000,
        };
        for _ in 0..rounds {
            let private = std::mem::take(&mut self.private_functions);
            self.tuning_pass("unbox", |program| opt::unbox_params(program, &flow, &private));
            self.tuning_pass("int64", |program| opt::split_int64(program, &flow));
            self.tuning_pass("outline-loops", opt::outline_main_loops);
            let changes = self.step("inline", |program| opt::inline_calls(program, &mut policy));
            policy.unroll = false;
            self.simplify_locally((!is_large_program).then_some(&flow));
            drop(flow);
            flow = self.simplify_globally();
            if changes == 0 {
                break;
            }
        }
        if self.is_tuning() && !is_large_program && self.is_enabled("factories") {
            self.step("factories", opt::make_closures_in_factories);
            flow = self.analyse();
        }
        self.tuning_pass("hoist", |program| opt::hoist_functions(program, &mut flow, is_large_program));
        self.pass("phi", opt::remove_redundant_params);
        self.resolve_named_code();
        flow
    }

    /// Without `flow`, folding waits for the next global round.
    fn simplify_locally(&mut self, flow: Option<&Flow>) {
        self.pass("branches", opt::simplify_branches);
        self.pass("tail-loops", opt::loop_self_tail_calls);
        self.pass("local-raises", opt::jump_to_local_handlers);
        if let Some(flow) = flow {
            self.pass("fold", |program| opt::fold_constants(program, flow));
            self.tuning_pass("local-refs", opt::unbox_local_blocks);
        }
        self.pass("phi", opt::remove_redundant_params);
        self.tuning_pass("threading", opt::thread_jumps);
    }

    /// Gives the analysis, which still describes the program.
    fn simplify_globally(&mut self) -> Flow {
        self.resolve_named_code();
        let flow = self.analyse();
        self.pass("propagate", |program| opt::propagate_values(program, &flow));
        self.pass("direct-calls", |program| opt::make_calls_direct(program, &flow));
        self.pass("fold", |program| opt::fold_constants(program, &flow));
        let purity = self.is_enabled("purity");
        self.private_functions = self.pass("dead-code", |program| opt::remove_dead_code(program, &flow, purity));
        self.pass("branches", opt::simplify_branches);
        flow
    }

    fn is_tuning(&self) -> bool {
        self.options.opt_level == OptLevel::O2
    }

    fn tuning_pass(&mut self, name: &'static str, run: impl FnOnce(&mut Program)) {
        if self.is_tuning() {
            self.pass(name, run);
        }
    }

    fn lower(&mut self, flow: &Flow) {
        let (tune, deep_stack) = (self.is_tuning(), self.options.deep_stack);
        self.tuning_pass("exceptions", |program| control::return_hot_exceptions(program, flow));
        let may_suspend = self.step("foreign-calls", |program| control::guard_foreign_calls(program, deep_stack));
        self.tuning_pass("shared-refs", |program| opt::unbox_shared_blocks(program, flow, may_suspend));
        self.tuning_pass("ranges", opt::use_ranges);
        let calls = self.report.timings.time("call-graph", || CallGraph::of(&self.program, flow));
        let suspension = may_suspend.then(|| control::Suspension::find(&self.program, &calls, deep_stack));
        self.step("tail-calls", |program| control::bound_tail_calls(program, &calls));
        for (name, location) in self.step("runtime-calls", |program| lower::call_the_runtime(program, tune)) {
            let title = format!("{} calls the external `{name}`, which nothing provides", self.culprit(location));
            let remedy = match open_world::is_loading_external(&name) {
                true => "--toplevel or --dynlink".to_owned(),
                false => format!("a stub file with `//Provides: {name}`"),
            };
            let hint = format!("the call will raise Failure; to provide it, pass {remedy}");
            self.report.warnings.push(Diagnostic::warning(title).with_hint(hint));
        }
        self.tuning_pass("arities", |program| lower::mark_arities(program, flow));
        for (original, location) in self.step("constants", lower::define_constants) {
            let title = format!("{} has the integer {original}, which does not fit in 32 bits", self.culprit(location));
            let hint = format!("it becomes {}; Int64 keeps all of it", original as i32);
            self.report.warnings.push(Diagnostic::warning(title).with_hint(hint));
        }
        self.step("captures", lower::copy_captured_loop_variables);
        if let Some(suspension) = suspension {
            self.step("suspension", |program| suspension.lower(program));
        }
        self.step("tidy", lower::tidy_for_output);
        self.step("leave-ssa", lower::leave_ssa);
    }

    fn resolve_named_code(&mut self) {
        self.step("named-code", self.named_code);
    }

    fn analyse(&mut self) -> Flow {
        self.report.timings.time("flow", || Flow::of(&self.program))
    }

    fn culprit(&self, location: Location) -> String {
        self.units.at(location).map_or("the program".to_owned(), |unit| format!("module {unit}"))
    }

    fn is_enabled(&self, name: &str) -> bool {
        !self.options.disabled_passes.iter().any(|disabled| disabled == name)
    }

    fn pass<T: Default>(&mut self, name: &'static str, run: impl FnOnce(&mut Program) -> T) -> T {
        if self.is_enabled(name) { self.step(name, run) } else { T::default() }
    }

    /// Times a step, and shows and checks its result if that was asked for.
    fn step<T>(&mut self, name: &'static str, run: impl FnOnce(&mut Program) -> T) -> T {
        let result = self.report.timings.time(name, || run(&mut self.program));
        if self.options.dump_ir.iter().any(|wanted| wanted == name) {
            self.report.ir_dumps.push(format!("; after {name}\n{}", ir::to_text(&self.program)));
        }
        if self.options.verify
            && let Err(problem) = self.report.timings.time("verify", || ir::verify(&self.program))
        {
            panic!("after `{name}`, {problem}");
        }
        result
    }
}
