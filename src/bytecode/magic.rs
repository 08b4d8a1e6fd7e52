//! Tells what a file is, and explains those that we cannot compile.

use nom::Parser;
use nom::bytes::complete::{tag, take};
use nom::number::complete::be_u8;

use super::OcamlVersion;
use crate::diagnostic::Diagnostic;

pub(super) const MAGIC_SIZE: usize = 12;

/// The number in the magic of each release that we read.
const RELEASES: [(u32, OcamlVersion); 8] = [
    (30, OcamlVersion { major: 4, minor: 13 }),
    (31, OcamlVersion { major: 4, minor: 14 }),
    (32, OcamlVersion { major: 5, minor: 0 }),
    (33, OcamlVersion { major: 5, minor: 1 }),
    (34, OcamlVersion { major: 5, minor: 2 }),
    (35, OcamlVersion { major: 5, minor: 3 }),
    (36, OcamlVersion { major: 5, minor: 4 }),
    (37, OcamlVersion { major: 5, minor: 5 }),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileKind {
    Executable,
    /// A `.cmo` file.
    Unit,
    /// A `.cma` file.
    Archive,
}

pub fn identify(file: &[u8]) -> Result<(FileKind, OcamlVersion), Diagnostic> {
    let trailer = &file[file.len().saturating_sub(MAGIC_SIZE)..];
    let (kind, magic) = match (magic(file), magic(trailer)) {
        (Some((b'O', _)), _) => (FileKind::Unit, file),
        (Some((b'A', _)), _) => (FileKind::Archive, file),
        (Some((letter, _)), _) if letter != b'X' => return Err(explain_other_ocaml_file(letter)),
        (_, Some((b'X', _))) => (FileKind::Executable, trailer),
        _ => return Err(explain_foreign_file(file)),
    };
    Ok((kind, release(&magic[..MAGIC_SIZE])?))
}

/// The letter for the kind of file, and the three bytes for the release.
fn magic(input: &[u8]) -> Option<(u8, &[u8])> {
    let mut parser = (tag::<_, _, ()>("Caml1999"), be_u8, take(3_usize));
    let (_, (_, letter, digits)) = parser.parse(input).ok()?;
    Some((letter, digits))
}

fn release(magic: &[u8]) -> Result<OcamlVersion, Diagnostic> {
    let digits = str::from_utf8(&magic[MAGIC_SIZE - 3..]).ok();
    let number = digits.and_then(|digits| digits.parse::<u32>().ok());
    if let Some(&(_, version)) = RELEASES.iter().find(|(known, _)| Some(*known) == number) {
        return Ok(version);
    }
    let [(first_number, oldest), .., (_, newest)] = RELEASES;
    let (oldest, newest) = (release_name(oldest), release_name(newest));
    let origin = match number {
        Some(number) if number < first_number => format!("an OCaml older than {oldest}"),
        Some(_) => format!("an OCaml newer than {newest}, or a variant of OCaml"),
        None => "no OCaml that byte2js knows".to_owned(),
    };
    let magic = magic.escape_ascii();
    let title = format!("unknown magic number {magic}: the file comes from {origin}");
    Err(Diagnostic::error(title).with_hint(format!("build it with OCaml {oldest} to {newest}")))
}

pub(super) fn release_name(version: OcamlVersion) -> String {
    format!("{}.{}", version.major, version.minor)
}

const USE_OCAMLC: &str = "build bytecode with `ocamlc`, or with `(modes byte)` in dune";

fn explain_other_ocaml_file(letter: u8) -> Diagnostic {
    let (what, hint) = match letter {
        b'Y' | b'y' => ("a native-code unit (.cmx)", USE_OCAMLC),
        b'Z' | b'z' => ("a native-code library (.cmxa)", USE_OCAMLC),
        b'I' => ("a compiled interface (.cmi)", "pass the .cmo file, or the linked program"),
        b'T' => ("a typed tree (.cmt)", "pass the .cmo file, or the linked program"),
        _ => ("an OCaml compiler's file of another kind", USE_OCAMLC),
    };
    Diagnostic::error(format!("this is {what}, not bytecode")).with_hint(hint)
}

fn explain_foreign_file(file: &[u8]) -> Diagnostic {
    const NATIVE_MAGICS: [&[u8]; 5] =
        [b"\x7FELF", b"MZ\x90\0", b"\xCF\xFA\xED\xFE", b"\xCE\xFA\xED\xFE", b"\xCA\xFE\xBA\xBE"];
    let start = &file[..file.len().min(1024)];
    let runs_ocamlrun = start.starts_with(b"#!") && start.windows(8).any(|w| w == b"ocamlrun");
    if file.is_empty() {
        Diagnostic::error("the file is empty").with_hint("check that the command that should have written it succeeded")
    } else if runs_ocamlrun || b"Caml1999".starts_with(&file[..file.len().min(8)]) {
        cut_short()
    } else if NATIVE_MAGICS.iter().any(|magic| file.starts_with(magic)) {
        Diagnostic::error("this is native code, not bytecode")
            .with_hint(USE_OCAMLC)
            .with_hint("`-output-complete-exe` and `strip` also leave no bytecode to read")
    } else if start.iter().all(|byte| *byte >= b' ' || byte.is_ascii_whitespace()) {
        Diagnostic::error("this is a text file, not bytecode")
            .with_hint("compile OCaml source first, as in `ocamlc prog.ml -o prog.byte`")
    } else {
        Diagnostic::error("this is not OCaml bytecode: it has no magic number").with_hint(USE_OCAMLC)
    }
}

pub(super) fn cut_short() -> Diagnostic {
    Diagnostic::error("the file is cut short: the end of the bytecode is missing").with_hint("build or copy it again")
}

/// An error if the file has line feeds, and every one follows a carriage return. The byte is also
/// a common opcode, so sound bytecode of any size is not like that.
pub(super) fn check_line_endings(file: &[u8]) -> Result<(), Diagnostic> {
    let mut line_ends = file.windows(2).filter(|pair| pair[1] == b'\n').peekable();
    if line_ends.peek().is_none() || line_ends.any(|pair| pair[0] != b'\r') {
        return Ok(());
    }
    let title = "the file is damaged: it was treated as text, and its line endings became CRLF";
    Err(Diagnostic::error(title).with_hint("copy it again in binary mode; for Git, mark it `binary` in .gitattributes"))
}
