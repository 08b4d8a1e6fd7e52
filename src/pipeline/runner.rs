//! Runs one pass at a time: skips it if it is off, times it, and shows and checks its result.

use super::{Report, passes};
use crate::analysis::Flow;
use crate::ir::{self, FuncId, Program};
use crate::lift::{Lifted, Units};
use crate::options::Options;
use crate::verify::verify;
use index_vec::IndexVec;

pub struct Runner<'a> {
    pub program: Program,
    pub units: Units,
    /// As the last removal of dead code found them.
    pub private_functions: IndexVec<FuncId, bool>,
    /// The number of instructions that are left once the flow analysis has first been used.
    pub size: usize,
    /// The one step that asks the linker.
    pub named_code: &'a dyn Fn(&mut Program),
    pub options: &'a Options,
    pub report: &'a mut Report,
}

impl<'a> Runner<'a> {
    pub fn new(
        lifted: Lifted,
        named_code: &'a dyn Fn(&mut Program),
        options: &'a Options,
        report: &'a mut Report,
    ) -> Self {
        let Lifted { program, units } = lifted;
        let mut runner =
            Runner { program, units, private_functions: IndexVec::new(), size: 0, named_code, options, report };
        runner.step("lift", |_| ());
        runner
    }

    pub fn is_enabled(&self, pass: &str) -> bool {
        passes::is_enabled(pass, self.options)
    }

    pub fn pass<T: Default>(&mut self, name: &'static str, run: impl FnOnce(&mut Program) -> T) -> T {
        if self.is_enabled(name) { self.step(name, run) } else { T::default() }
    }

    /// For what cannot be switched off.
    pub fn step<T>(&mut self, name: &'static str, run: impl FnOnce(&mut Program) -> T) -> T {
        let result = self.report.timings.time(name, || run(&mut self.program));
        if self.options.dump_ir.iter().any(|wanted| wanted == name) {
            self.report.ir_dumps.push(format!("; after {name}\n{}", ir::to_text(&self.program)));
        }
        if self.options.verify
            && let Err(problem) = self.report.timings.time("verify", || verify(&self.program))
        {
            panic!("after `{name}`, {problem}");
        }
        result
    }

    pub fn analyse<T>(&mut self, name: &'static str, run: impl FnOnce(&Program) -> T) -> T {
        self.report.timings.time(name, || run(&self.program))
    }

    pub fn flow(&mut self) -> Flow {
        self.analyse("flow", Flow::of)
    }
}
