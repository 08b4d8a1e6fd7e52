//! Turns trees into text with swc's code generator.

use rayon::prelude::*;
use swc_common::SourceMap;
use swc_common::sync::Lrc;
use swc_ecma_ast::{EsVersion, Program, Stmt};
use swc_ecma_codegen::{Config, Emitter, Node};

use super::writer::{Style, Writer};
use crate::js::Complete;

/// Fixed, so that the output does not depend on the number of threads.
const STATEMENTS_PER_CHUNK: usize = 64;

/// Prints `program`, with `body` in place of its statement at `Position::Body`.
pub fn print(program: &Program, body: Vec<Stmt>, complete: &Complete, style: Style) -> Writer {
    let mut writer = Writer::new(style);
    let print_one = |writer, mut stmt| {
        complete(&mut stmt);
        emit(&[stmt], writer, style)
    };
    let chunks = body.into_par_iter().chunks(STATEMENTS_PER_CHUNK);
    let print = |chunk: Vec<Stmt>| chunk.into_iter().fold(Writer::new(style), print_one);
    writer.body = chunks.map(print).collect();
    let size: usize = writer.body.iter().map(|chunk| chunk.text.len()).sum();
    writer.text.reserve(size + size / 8);
    let mut writer = emit(std::slice::from_ref(program), writer, style);
    writer.end_file();
    writer
}

fn emit(nodes: &[impl Node], writer: Writer, style: Style) -> Writer {
    let config = Config::default()
        .with_target(EsVersion::Es2020)
        .with_minify(!style.pretty)
        .with_ascii_only(true)
        .with_inline_script(true)
        .with_reduce_escaped_newline(false);
    let mut emitter = Emitter { cfg: config, cm: Lrc::<SourceMap>::default(), comments: None, wr: writer };
    for node in nodes {
        node.emit_with(&mut emitter).expect("memory is writable");
    }
    emitter.wr
}
