//! Takes a loaded program through every stage.

mod order;
mod passes;
mod runner;
mod warnings;

use crate::analysis;
use crate::bytecode;
use crate::diagnostic::Diagnostic;
use crate::emit::{Emitter, Needs, split_property_read};
use crate::ir::Program;
use crate::lift::{self, Lifted, Role};
use crate::link::{Linked, Linker};
use crate::open_world::Host;
use crate::opt::lower;
use crate::options::Options;
use crate::timings::Timings;
use runner::Runner;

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
    passes::check_names(options)?;
    let role = host.map_or(Role::Alone, |host| Role::Host(&host.exported_slots));
    let mut lifted = report.timings.time("lift", || lift::lift(source, role, &|name| linker.provided(name)))?;
    if let Some(host) = host {
        host.open(&mut lifted.program, &lifted.units, linker);
    }
    let named_code = &|program: &mut Program| {
        lower::resolve_named_code(program, &|name| linker.looks_up(name), &|name| linker.provided(name).is_some());
    };
    let mut run = Runner::new(lifted, named_code, options, report);
    run.step("receivers", |program| lower::keep_receivers(program, split_property_read));
    let flow = order::optimise(&mut run);
    let exports = run.analyse("exports", analysis::find_exports);
    order::lower(&mut run, flow);

    let Runner { program, units, report, .. } = run;
    let timings = &mut report.timings;
    let select =
        || Needs::of(&program).and_then(|needs| Ok((linker.select(&needs.runtime_uses, needs.free_names())?, needs)));
    let (emitter, selected) = timings.time("plan", || rayon::join(|| Emitter::new(&program, options.pretty), select));
    let (selection, needs) = selected?;
    let too_deep = emitter.place_deeper_than(warnings::DEEPEST_STATEMENT);
    report.warnings.extend(too_deep.map(|location| warnings::deep_statements(units.at(location))));
    let unit_at = |location| units.at(location).map(str::to_owned);
    let generated = timings.time("names", || {
        emitter.finish(
            &needs,
            |name| selection.name(name),
            selection.reserved(),
            &source.debug,
            options.analyze.then_some(&unit_at),
            options.verify,
        )
    });
    let linked = timings.time("emit", || selection.finish(generated, &exports, &source.debug));
    let plans = emitter.into_plans();
    // Freeing takes a twentieth of the time, and nothing need wait for it.
    if rayon::current_num_threads() > 1 {
        rayon::spawn(move || drop((plans, program)));
    }
    linked
}

/// The same passes for a phrase or a plugin, whose strings are not known until it runs.
pub fn transform_guest(lifted: Lifted, options: &Options) -> Program {
    let mut report = Report::default();
    let mut run = Runner::new(lifted, &|_| (), options, &mut report);
    run.step("receivers", |program| lower::keep_receivers(program, |_| None));
    let flow = order::optimise(&mut run);
    order::lower(&mut run, flow);
    run.program
}
