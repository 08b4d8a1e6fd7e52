//! The last step: wraps the generated code, prints it, and makes the files that go with it.

mod declarations;
mod print;
mod size_report;
mod source_map;
mod source_text;
mod wrapper;
mod writer;

use base64::prelude::{BASE64_STANDARD, Engine};
pub use size_report::SizeReport;
use swc_atoms::Atom;
use swc_common::Span;
use swc_ecma_ast::{DebuggerStmt, Expr, ModuleItem, Program, Stmt};
use swc_ecma_visit::{VisitMut, VisitMutWith};
pub use wrapper::check_options;

use self::writer::Style;
use crate::boundary::Export;
use crate::bytecode::DebugInfo;
use crate::diagnostic::Diagnostic;
use crate::js::minify;
use crate::js::nodes;
use crate::js::{FOREIGN_CODE, Generated};
use crate::link::Selection;
use crate::link::position::Position;
use crate::link::with_swc;
use crate::options::{Format, SourceMap};
use crate::verify;

#[derive(Default)]
pub struct Linked {
    pub code: String,
    /// The map, if it goes in a file of its own.
    pub source_map: Option<String>,
    /// TypeScript declarations, if `Options::dts` asked for them.
    pub declarations: Option<String>,
    /// The size report, if `Options::analyze` asked for it.
    pub size_report: Option<SizeReport>,
    pub warnings: Vec<Diagnostic>,
}

impl Selection {
    pub fn finish(self, generated: Generated, exports: &[Export], debug: &DebugInfo) -> Result<Linked, Diagnostic> {
        Ok(with_swc(|| finish(self, generated, exports, debug)))
    }
}

fn finish(mut selection: Selection, generated: Generated, exports: &[Export], debug: &DebugInfo) -> Linked {
    let linker = selection.linker.clone();
    let options = &linker.config.options;
    let Generated { mut body, complete, origins, mut owners, pool_reader, for_checking } = generated;
    if let Some(Err(problem)) = for_checking.map(|body| check(selection.clone(), body, exports)) {
        panic!("in the JavaScript, {problem}");
    }
    // The minifier's choices depend on which nodes have positions, and a report must not change them.
    if options.analyze || options.minify {
        body.iter_mut().for_each(&complete);
        size_report::mark_owners(&mut body, &mut owners, pool_reader);
    }
    let style = Style {
        pretty: options.pretty && !options.minify,
        marks: options.analyze || options.source_map != SourceMap::Off,
    };
    let printed = if options.minify {
        let program = wrapper::wrap(&mut selection, body, exports);
        print::print(&minify_output(program), Vec::new(), &complete, style)
    } else {
        let span = Position::Body.span();
        let placeholder = vec![Stmt::Debugger(DebuggerStmt { span })];
        let program = wrapper::wrap(&mut selection, placeholder, exports);
        print::print(&program, body, &complete, style)
    };

    let mut header = options.custom_header.clone().unwrap_or_default();
    if !header.is_empty() && !header.ends_with('\n') {
        header.push('\n');
    }
    let mut linked = Linked {
        warnings: selection.warnings,
        declarations: options.dts.then(|| declarations::write(exports, options)),
        ..Linked::default()
    };
    if options.format == Format::Esm && options.wrap_with_fun.is_none() {
        linked.warnings.extend(unnamed_export_warnings(exports));
    }
    let map = || source_map::build(&linker, &header, &printed, &origins, debug);
    let url = match &options.source_map {
        SourceMap::Off => None,
        SourceMap::Inline => {
            let data = BASE64_STANDARD.encode(map());
            Some(format!("data:application/json;base64,{data}"))
        }
        SourceMap::File { url } => {
            linked.source_map = Some(map());
            Some(url.clone())
        }
    };
    let trailer = url.map_or(String::new(), |u| format!("//# sourceMappingURL={u}\n"));
    if options.analyze {
        let extras = [("header", header.len()), ("source map", trailer.len())];
        linked.size_report = Some(size_report::measure(&linker, &printed, &owners, extras));
    }
    linked.code = printed.text;
    linked.code.insert_str(0, &header);
    linked.code += &trailer;
    linked
}

fn check(mut selection: Selection, body: Vec<Stmt>, exports: &[Export]) -> Result<(), String> {
    verify::check_captures_in_output(body.clone())?;
    let is_foreign = |span: Span| span.lo == FOREIGN_CODE || matches!(Position::of(span.lo), Position::Stub(_));
    let offered = std::mem::take(&mut selection.offered);
    let is_offered = |name: &Atom| offered.contains(name) || wrapper::AMBIENT_VARIABLES.contains(&&**name);
    verify::check_foreign_names(wrapper::wrap(&mut selection, body, exports), &is_foreign, &is_offered)
}

fn unnamed_export_warnings(exports: &[Export]) -> Vec<Diagnostic> {
    let names = wrapper::distinct_exports(exports).into_iter().map(|e| &e.name);
    let warn = |name| {
        Diagnostic::warning(format!("the export {name:?} is not an identifier"))
            .with_hint("it is only a property of the module's default export")
    };
    names.filter(|name| !wrapper::is_export_name(name)).map(warn).collect()
}

fn minify_output(mut program: Program) -> Program {
    // The minifier would remove the list of CommonJS exports, which never runs.
    let is_hint = |stmt: &mut Stmt| stmt.as_expr().is_some_and(|stmt| stmt.expr.is_bin());
    let hints = program.as_mut_script().and_then(|s| s.body.pop_if(is_hint));
    let mut program = minify::minify(program, Vec::new());
    program.visit_mut_with(&mut RestoreParentheses);
    match &mut program {
        Program::Script(script) => script.body.extend(hints),
        Program::Module(module) => module.body.extend(hints.map(ModuleItem::from)),
    }
    program
}

struct RestoreParentheses;

impl VisitMut for RestoreParentheses {
    fn visit_mut_expr(&mut self, expr: &mut Expr) {
        match expr {
            Expr::Fn(main) if Position::of(main.function.span.lo) == Position::Main => {
                // The printer notes the end of the body, which is where the program's mappings stop.
                if let Some(body) = &mut main.function.body {
                    body.span.hi = Position::Main.span().lo;
                }
                *expr = *nodes::parenthesised(Box::new(std::mem::take(expr)));
            }
            _ => expr.visit_mut_children_with(self),
        }
    }
}
