//! From files of any supported kind to one program.

use super::magic::{FileKind, identify, release_name};
use super::unit::UnitFile;
use super::{Program, executable, join};
use crate::diagnostic::Diagnostic;

/// An executable, a `.cmo` file or a `.cma` file.
#[derive(Clone, Copy)]
pub struct BytecodeFile<'a> {
    pub name: &'a str,
    pub bytes: &'a [u8],
    /// Link every unit of an archive, needed or not.
    pub link_all: bool,
    /// Link a `.cmo` file only if it is needed, as if it were in an archive.
    pub archived: bool,
}

/// Which input each part of a program's code came from.
#[derive(Default)]
pub struct Provenance<'a> {
    /// Pairs of a word and the name of the file whose code starts there, in order.
    pub(super) starts: Vec<(usize, &'a str)>,
}

impl Provenance<'_> {
    /// Names the file, if the diagnostic points at a word of code.
    pub fn explain(&self, diagnostic: Diagnostic) -> Diagnostic {
        let holder = diagnostic.word().and_then(|word| self.starts.iter().rfind(|(start, _)| *start <= word as usize));
        match holder {
            Some(&(_, name)) => diagnostic.in_file(name),
            None => diagnostic,
        }
    }
}

/// Loads one executable, or joins units given in link order.
///
/// In the result, every object refers only to earlier objects of the heap, there are at least
/// twelve globals, and events hold valid indices and lie within the code or at its very end. The
/// instructions are not checked, and an event's `stack_size` is only what the file claims.
pub fn load<'a>(
    inputs: &[BytecodeFile<'a>],
    with_debug_info: bool,
    warnings: &mut Vec<Diagnostic>,
) -> Result<(Program, Provenance<'a>), Diagnostic> {
    let mut files: Vec<UnitFile<'_>> = Vec::new();
    for input in inputs {
        let blame = |error: Diagnostic| error.in_file(input.name);
        let (kind, version) = identify(input.bytes).map_err(blame)?;
        if kind == FileKind::Executable {
            if inputs.len() == 1 {
                let program = executable::read(input.bytes, version, with_debug_info).map_err(blame)?;
                let starts = vec![(0, input.name)];
                return Ok((program, Provenance { starts }));
            }
            let title = "this is a linked program, so it cannot be joined with other bytecode";
            let hint = "pass one executable, or only .cmo and .cma files";
            return Err(blame(Diagnostic::error(title).with_hint(hint)));
        }
        if let Some(first) = files.first().filter(|first| first.version != version) {
            let title = format!(
                "this file comes from OCaml {}, but {} comes from OCaml {}",
                release_name(version),
                inputs[0].name,
                release_name(first.version)
            );
            let hint = "build all of the inputs with one version of OCaml";
            return Err(blame(Diagnostic::error(title).with_hint(hint)));
        }
        files.push(UnitFile::open(input.bytes, kind, version).map_err(blame)?);
    }
    if files.is_empty() {
        return Err(Diagnostic::error("there is no bytecode among the inputs")
            .with_hint("pass a program linked by `ocamlc`, or .cmo and .cma files"));
    }
    join::join(inputs, &files, with_debug_info, warnings)
}

/// Tells what kind of bytecode a file holds. Units are checked as far as is possible without
/// linking them.
pub fn inspect(bytes: &[u8]) -> Result<FileKind, Diagnostic> {
    let (kind, version) = identify(bytes)?;
    if kind != FileKind::Executable {
        UnitFile::open(bytes, kind, version)?.units()?;
    }
    Ok(kind)
}
