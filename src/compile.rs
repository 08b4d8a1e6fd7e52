//! The library's entry point.

use crate::bytecode::{self, BytecodeFile};
use crate::diagnostic::Diagnostic;
use crate::link::{Linker, SizeReport, StubFile};
use crate::memory;
use crate::open_world::{self, Loader};
use crate::options::Options;
use crate::pipeline::{self, Report};
use crate::timings::Timings;
use crate::workers;

/// One input file. Its name is used only in messages and source maps.
#[derive(Clone, Copy)]
pub struct Input<'a> {
    file: BytecodeFile<'a>,
    is_stubs: bool,
}

impl<'a> Input<'a> {
    /// A bytecode executable, a `.cmo` file or a `.cma` file.
    pub fn bytecode(name: &'a str, bytes: &'a [u8]) -> Self {
        let file = BytecodeFile { name, bytes, link_all: false, archived: false };
        let is_stubs = false;
        Self { file, is_stubs }
    }

    /// JavaScript in UTF-8 or UTF-16 that provides externals, with `//Provides:` annotations.
    pub fn stubs(name: &'a str, text: &'a [u8]) -> Self {
        Self { is_stubs: true, ..Self::bytecode(name, text) }
    }

    /// Whether to link every unit of a `.cma` file, rather than those that are needed.
    pub fn link_all(mut self, link_all: bool) -> Self {
        self.file.link_all = link_all;
        self
    }

    /// Whether to link a `.cmo` file only if it is needed, as if it were in a `.cma` file.
    pub fn archived(mut self, archived: bool) -> Self {
        self.file.archived = archived;
        self
    }
}

/// What a successful compilation gives.
#[derive(Debug)]
#[non_exhaustive]
pub struct Output {
    /// The JavaScript.
    pub code: String,
    /// The map's JSON, under [`SourceMap::File`](crate::SourceMap::File).
    pub source_map: Option<String>,
    /// The TypeScript declarations asked for by [`Options::dts`].
    pub declarations: Option<String>,
    /// The size report asked for by [`Options::analyze`].
    pub analysis: Option<SizeReport>,
    pub warnings: Vec<Diagnostic>,
    pub timings: Timings,
    /// The text asked for by [`Options::dump_ir`].
    pub ir_dumps: Vec<String>,
}

/// Compiles a program to JavaScript.
///
/// The bytecode among `inputs` is one executable, or else `.cmo` and `.cma` files in link order,
/// the standard library included. Later stubs override earlier ones. The same inputs and options
/// always give the same output.
pub fn compile(inputs: &[Input<'_>], options: &Options) -> Result<Output, Diagnostic> {
    match thread_pool() {
        Some(pool) => pool.install(|| run_stages(inputs, options)),
        None => run_stages(inputs, options),
    }
}

/// Threads with room for swc, which recurses over syntax trees. The room is only address space
/// until it is used.
fn thread_pool() -> Option<rayon::ThreadPool> {
    const MOST_THREADS: usize = 8;
    const STACK_SIZES_IN_MIB: [usize; 2] = [256, 16];

    let threads = std::thread::available_parallelism().ok()?.get();
    STACK_SIZES_IN_MIB.into_iter().find_map(|size| {
        let builder = rayon::ThreadPoolBuilder::new().num_threads(threads.min(MOST_THREADS));
        builder.stack_size(size << 20).build().ok()
    })
}

fn run_stages(inputs: &[Input<'_>], options: &Options) -> Result<Output, Diagnostic> {
    let (mut timings, mut warnings) = (Timings::default(), Vec::new());
    let files = inputs.iter().filter(|input| !input.is_stubs);
    let files: Vec<_> = files.map(|input| input.file).collect();
    let (mut program, provenance) =
        timings.time("load", || bytecode::load(&files, options.wants_debug_info(), &mut warnings))?;
    memory::prepare_for(&program);
    let flushes = open_world::leave_out_peer_compiler(&mut program);
    let loader = Loader::new(&files, &program, flushes, options)?;
    let stubs = inputs.iter().filter(|input| input.is_stubs);
    let stubs = stubs.map(|input| StubFile::decode(input.file.name.to_owned(), input.file.bytes));
    let mut linker = timings.time("stubs", || {
        let stubs: Vec<_> = stubs.collect::<Result<_, _>>()?;
        Linker::new(&stubs, program.version, options)
    })?;
    linker.detect_library(&program);
    let mut report = Report { timings, warnings, ir_dumps: Vec::new() };
    let linked = pipeline::compile_program(&program, loader.as_ref(), &linker, options, &mut report)
        .map_err(|error| provenance.explain(error))?;
    report.warnings.extend(linked.warnings);
    workers::drop_elsewhere(program);
    Ok(Output {
        code: linked.code,
        source_map: linked.source_map,
        declarations: linked.declarations,
        analysis: linked.size_report,
        warnings: report.warnings,
        timings: report.timings,
        ir_dumps: report.ir_dumps,
    })
}
