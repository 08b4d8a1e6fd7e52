//! Builds the source map from the positions that the printer noted.

use rustc_hash::FxHashMap;
use swc_sourcemap::SourceMapBuilder;

use super::source_text::{Columns, url};
use super::writer::Writer;
use crate::bytecode::DebugInfo;
use crate::js::Origin;
use crate::link::Linker;
use crate::link::position::Position;
use crate::options::Source;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum File {
    Ocaml(u32),
    Stub(usize),
}

/// Lines and columns start at 0, and columns count bytes.
#[derive(Clone, Copy, PartialEq)]
struct Place {
    file: File,
    line: u32,
    column: u32,
}

pub fn build(linker: &Linker, header: &str, printed: &Writer, origins: &[Origin], debug: &DebugInfo) -> String {
    let options = &linker.config.options;
    let mut builder = SourceMapBuilder::new(options.output_name.clone().map(Into::into));
    builder.set_source_root(options.source_root.clone());
    let mut sources: FxHashMap<File, (u32, Columns)> = FxHashMap::default();
    let mut names: Vec<Option<u32>> = vec![None; debug.names.len()];

    let mut line_starts = printed.text.match_indices('\n').map(|(i, _)| i + 1).peekable();
    let (mut line, mut line_start) = (header.matches('\n').count() as u32, 0);
    let mut previous = None;
    for marks in printed.marks.chunk_by(|a, b| a.0 == b.0) {
        let positions = marks.iter().map(|mark| Position::of(mark.1));
        let Some((place, name)) = locate(linker, positions, origins, debug) else {
            continue;
        };
        let offset = marks[0].0;
        while let Some(start) = line_starts.next_if(|&start| start <= offset) {
            (line, line_start) = (line + 1, start);
        }
        if previous.replace((line, place, name)) == Some((line, place, name)) {
            continue;
        }
        let source = place.map(|place| {
            let add = || add_source(&mut builder, linker, debug, place.file);
            let (id, columns) = sources.entry(place.file).or_insert_with(add);
            (*id, place.line, columns.in_units(place.line, place.column))
        });
        let name = name.map(|name| {
            let add = || builder.add_name(debug.names[name as usize].clone().into());
            *names[name as usize].get_or_insert_with(add)
        });
        let (source_line, source_column) = source.map_or((0, 0), |(_, line, column)| (line, column));
        // The output is ASCII, so bytes are columns.
        let column = (offset - line_start) as u32;
        builder.add_raw(line, column, source_line, source_column, source.map(|(id, ..)| id), name, false);
    }
    // Node misreads an unmapped segment if it is the very last, so this spare one follows.
    builder.add_raw(line + line_starts.count() as u32, 0, 0, 0, None, None, false);
    let mut json = Vec::new();
    let written = builder.into_sourcemap().to_writer(&mut json);
    written.expect("memory is writable");
    String::from_utf8(json).expect("JSON is UTF-8")
}

/// The place and name for nodes that start together, outermost first. The place is `None` in the
/// runtime, which ends the mapping before it.
fn locate(
    linker: &Linker,
    positions: impl Iterator<Item = Position>,
    origins: &[Origin],
    debug: &DebugInfo,
) -> Option<(Option<Place>, Option<u32>)> {
    let (mut found, mut name) = (None, None);
    for position in positions {
        match position {
            Position::Origin(index) => {
                let Some(origin) = origins.get(index as usize) else {
                    continue;
                };
                name = origin.name.or(name);
                // In a stack trace, the place of a call matters more than that of its callee's name.
                if origin.name.is_none() || found.flatten().is_none() {
                    let event = debug.events.get(origin.event as usize);
                    found = Some(event.map(|event| Place {
                        file: File::Ocaml(event.file),
                        line: event.line.saturating_sub(1),
                        column: event.column,
                    }));
                }
            }
            Position::Stub(offset) => {
                let (file, line, column) = linker.stubs.locate(offset);
                let file = File::Stub(file);
                found = Some(Some(Place { file, line, column }));
            }
            Position::Owner(_) => {}
            _ => found = Some(None),
        }
    }
    found.map(|place| (place, place.and(name)))
}

fn add_source(builder: &mut SourceMapBuilder, linker: &Linker, debug: &DebugInfo, file: File) -> (u32, Columns) {
    let (name, directories, text) = match file {
        File::Ocaml(index) => {
            let directories = debug.directories.get(index as usize);
            let directories = directories.map_or(&[][..], |folders| folders);
            (&debug.files[index as usize], directories, None)
        }
        File::Stub(index) => {
            let stub = &linker.stubs.files[index];
            (&stub.name, &[][..], Some(&stub.text))
        }
    };
    let options = &linker.config.options;
    let found = options.source_finder.as_ref().and_then(|finder| finder.find(name, directories));
    let Source { path, text: found_text } = found.unwrap_or_else(|| Source { path: name.clone(), text: text.cloned() });
    let columns = text.or(found_text.as_ref()).map(|text| Columns::of(text)).unwrap_or_default();
    // A stub is shown as it was decoded, unless the finder leaves out texts.
    let shown = found_text.map(|found| text.cloned().unwrap_or(found)).filter(|_| !options.omit_source_texts);
    let id = builder.add_source(url(&path).into());
    builder.set_source_contents(id, shown.map(Into::into));
    (id, columns)
}
