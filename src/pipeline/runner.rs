//! Runs one pass at a time: skips it if it is off, finds the analyses that it needs, times it, and shows
//! and checks its result.

use super::Report;
use super::passes::{Entry, Pass, TABLE, Work};
use super::state::State;
use crate::analysis::Kept;
use crate::ir;
use crate::options::OptLevel;
use crate::verify::verify;

pub struct Runner<'a> {
    pub state: State<'a>,
    report: &'a mut Report,
    /// The names in `--dump-ir` that have had no dump yet.
    unshown: Vec<&'a String>,
}

impl<'a> Runner<'a> {
    pub fn new(state: State<'a>, report: &'a mut Report) -> Self {
        Runner { unshown: state.options.dump_ir.iter().collect(), state, report }
    }

    pub fn is_enabled(&self, pass: Pass) -> bool {
        pass.is_enabled(self.state.options)
    }

    pub fn run(&mut self, passes: &[Pass]) {
        for &pass in passes {
            let Entry { name, work: Work::Own { needs, keeps, run }, .. } = *pass.entry() else { continue };
            if self.is_enabled(pass) {
                self.prepare(needs);
                self.report.timings.time(name, || run(&mut self.state));
                self.state.analyses.keep_only(keeps);
                self.show(pass);
                self.check(name);
            }
        }
    }

    pub fn prepare(&mut self, needs: Kept) {
        let (State { program, analyses, options, .. }, timings) = (&mut self.state, &mut self.report.timings);
        if needs.has(Kept::FLOW) && !analyses.has(Kept::FLOW) {
            timings.time("flow", || analyses.find_flow(program, options.opt_level > OptLevel::O0));
        }
        if needs.has(Kept::NESTING) && !analyses.has(Kept::NESTING) {
            timings.time("nesting", || analyses.find_nesting(program));
        }
        if needs.has(Kept::CALLS) && !analyses.has(Kept::CALLS) {
            timings.time("call-graph", || analyses.find_calls(program));
        }
    }

    pub fn analyse<T>(&mut self, name: &'static str, analyse: impl FnOnce(&ir::Program) -> T) -> T {
        self.report.timings.time(name, || analyse(&self.state.program))
    }

    fn show(&mut self, pass: Pass) {
        let stands_for = |entry: &&Entry| match entry.work {
            Work::PartOf(whole) => whole == pass,
            Work::Own { .. } => entry.name == pass.entry().name,
        };
        let is_wanted = |entry: &&Entry| self.state.options.dump_ir.iter().any(|wanted| wanted == entry.name);
        for Entry { name, .. } in TABLE.iter().filter(is_wanted).filter(stands_for) {
            let remarks = std::mem::take(&mut self.state.remarks);
            self.report.ir_dumps.push(format!("; after {name}\n{remarks}{}", ir::to_text(&self.state.program)));
            self.unshown.retain(|wanted| wanted != name);
        }
    }

    fn check(&mut self, name: &str) {
        let State { program, analyses, options, .. } = &self.state;
        if !options.verify {
            return;
        }
        if let Err(problem) = self.report.timings.time("verify", || verify(program)) {
            panic!("after `{name}`, {problem}");
        }
        let is_nesting_true = !analyses.has(Kept::NESTING) || analyses.nesting().closures == program.nesting().closures;
        assert!(is_nesting_true, "`{name}` does not keep the nesting, as it says it does");
    }

    pub fn finish(mut self) -> State<'a> {
        let notes = self.unshown.iter().map(|name| format!("; {name} did not run on this program with these flags\n"));
        self.report.ir_dumps.extend(notes);
        self.report.warnings.append(&mut self.state.warnings);
        self.state
    }
}
