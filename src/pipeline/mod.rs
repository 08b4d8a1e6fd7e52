//! Takes a loaded program through every stage.

mod order;
mod passes;
mod runner;
mod state;
mod warnings;

use crate::analysis::{self, layout::Surroundings};
use crate::bytecode;
use crate::diagnostic::Diagnostic;
use crate::emit::{Emitter, Needs, split_property_read};
use crate::ir::{Function, Instr, Known, Openness, Program};
use crate::lift::{self, Lifted, Role};
use crate::link::{Linked, Linker};
use crate::open_world::Loader;
use crate::options::{OptLevel, Options};
use crate::timings::Timings;
use runner::Runner;
use state::{Outside, State};
use std::borrow::Cow;

#[derive(Default)]
pub struct Report {
    pub timings: Timings,
    pub warnings: Vec<Diagnostic>,
    pub ir_dumps: Vec<String>,
}

pub fn compile_program(
    source: &bytecode::Program,
    loader: Option<&Loader>,
    linker: &Linker,
    options: &Options,
    report: &mut Report,
) -> Result<Linked, Diagnostic> {
    passes::check_names(options)?;
    let role = loader.map_or(Role::Alone, |loader| Role::Loader(&loader.stored_slots));
    let mut lifted = report.timings.time("lift", || lift::lift(source, role, &|name| linker.provided(name)))?;
    if let Some(loader) = loader {
        loader.open(&mut lifted.program, &lifted.units, linker);
    }
    let options = &*settle_options(options, &lifted.program);
    let surroundings = Surroundings {
        signature: &|name| linker.signature(name),
        keeps_to_itself: &|name| !linker.stub_looks_up(name),
    };
    let outside = Outside {
        source,
        surroundings: (loader.is_none() && linker.hides_blocks()).then_some(surroundings),
        looks_up: &|name| linker.looks_up(name),
        provides: &|name| linker.provided(name).is_some(),
        split_snippet: split_property_read,
    };
    let mut run = Runner::new(State::new(lifted, options, Some(outside)), report);
    order::optimise(&mut run);
    let exports = run.analyse("exports", analysis::find_exports);
    order::lower(&mut run);

    let State { program, units, .. } = run.finish();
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
    crate::workers::drop_elsewhere((plans, program));
    linked
}

/// Decides what depends on the program.
fn settle_options<'a>(options: &'a Options, program: &Program) -> Cow<'a, Options> {
    /// In instructions. Up to here, a development build gets the full tier.
    const LARGEST_WITHOUT_WAITING: usize = 60_000;
    let mut options = Cow::Borrowed(options);
    if options.quick_if_large && program.size() > LARGEST_WITHOUT_WAITING {
        options.to_mut().opt_level = options.opt_level.min(OptLevel::O1);
    }
    let asks = |instr: &Instr| program.externals.known(instr.op) == Some(Known::AskForBacktrace);
    let is_closed = program.openness == Openness::Closed;
    if options.backtraces_if_used && is_closed && program.funcs.iter().flat_map(Function::instrs).any(asks) {
        options.to_mut().backtraces = true;
    }
    options
}

/// The same passes for a phrase or a plugin, whose strings are not known until it runs.
pub fn transform_guest(lifted: Lifted, options: &Options) -> Program {
    let mut report = Report::default();
    let mut run = Runner::new(State::new(lifted, options, None), &mut report);
    order::optimise(&mut run);
    order::lower(&mut run);
    run.finish().program
}
