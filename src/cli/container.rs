//! The files that pass between dune's steps. Code is generated only at the link, so these hold
//! inputs and settings unchanged. Each is also a script, which hands them to a program that loads
//! code. docs/dune.md describes the format.

use std::path::Path;

use base64::prelude::{BASE64_STANDARD, Engine};
use byte2js::Diagnostic;
use serde::{Deserialize, Serialize};

use super::bundle::{Bundle, Entry, Role};
use super::paths;
use super::settings::Settings;
use crate::system;

const MAGIC: &str = "byte2js container ";
const COMMENT: &str = "//";
const FORMAT: &str = "2";
/// It was not a script, and held its entries as they are.
const FIRST_FORMAT: &str = "1";
const CALL: &str = "(globalThis.byte2js_load||(()=>{throw Error(\"this is not a program; \
    pass it to `js_of_ocaml link`, or load it in one that was built with --dynlink or --toplevel\")}))(";

const REBUILD: &str = "build it again, for instance after `dune clean`";

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Header {
    settings: Settings,
    entries: Vec<EntryHeader>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct EntryHeader {
    role: Role,
    name: String,
    link_all: bool,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    archived: bool,
    size: usize,
}

/// `folder` is where the container will lie.
pub fn pack(bundle: &Bundle, folder: &Path) -> Vec<u8> {
    let entries = bundle.entries.iter().map(|entry| EntryHeader {
        role: entry.role,
        name: rebased(entry.role, &entry.name, Path::new("."), folder),
        link_all: entry.link_all,
        archived: entry.archived,
        size: entry.contents.len(),
    });
    let header = Header { settings: bundle.settings.clone(), entries: entries.collect() };
    let header = serde_json::to_string(&header).expect("a header is plain data");
    let mut text = format!("{COMMENT}{MAGIC}{FORMAT}\n{CALL}\n{},\n", safe_in_script(&header));
    for entry in &bundle.entries {
        text.push('"');
        BASE64_STANDARD.encode_string(&entry.contents, &mut text);
        text.push_str("\",\n");
    }
    text.push_str(");\n");
    text.into_bytes()
}

/// Names are the user's text, and JSON lets any character of a string be escaped.
fn safe_in_script(json: &str) -> String {
    let escaped = |unit: u16| match u8::try_from(unit) {
        Ok(byte) if byte.is_ascii() && byte != b'<' => char::from(byte).to_string(),
        _ => format!("\\u{unit:04x}"),
    };
    json.encode_utf16().map(escaped).collect()
}

fn damaged(cause: &str) -> Diagnostic {
    Diagnostic::error(format!("the container is damaged: {cause}")).with_hint(REBUILD)
}

/// Takes the contents of one entry off the front of `payload`.
fn take_entry(payload: &mut &[u8], size: usize, is_script: bool) -> Result<Vec<u8>, Diagnostic> {
    let mut take = |count: Option<usize>| payload.split_off(..count?);
    if !is_script {
        return take(Some(size)).map(<[u8]>::to_vec).ok_or_else(|| damaged("it is cut short"));
    }
    let line = take(base64::encoded_len(size, true).and_then(|length| length.checked_add(4)));
    let text =
        line.ok_or_else(|| damaged("it is cut short"))?.strip_prefix(b"\"").and_then(|it| it.strip_suffix(b"\",\n"));
    text.and_then(|text| BASE64_STANDARD.decode(text).ok()).ok_or_else(|| damaged("an entry is not as its header says"))
}

/// Gives `None` if `bytes` are not a container at all.
pub fn unpack(bytes: &[u8], folder: &Path) -> Result<Option<Bundle>, Diagnostic> {
    let Some(rest) = bytes.strip_prefix(COMMENT.as_bytes()).unwrap_or(bytes).strip_prefix(MAGIC.as_bytes()) else {
        return Ok(None);
    };
    let format = &rest[..rest.iter().take_while(|byte| byte.is_ascii_digit()).count()];
    let is_script = format != FIRST_FORMAT.as_bytes();
    if is_script && !format.is_empty() && format != FORMAT.as_bytes() {
        let format = format.escape_ascii();
        let title = format!("this container has format {format}, and this byte2js reads up to {FORMAT}");
        return Err(Diagnostic::error(title).with_hint(REBUILD));
    }
    let lines_before = 1 + usize::from(is_script);
    let mut parts = rest.splitn(lines_before + 2, |byte| *byte == b'\n').skip(lines_before);
    let (Some(header), Some(mut payload)) = (parts.next(), parts.next()) else {
        return Err(damaged("it is cut short"));
    };
    let header = header.strip_suffix(b",").unwrap_or(header);
    let header: Header = serde_json::from_slice(header)
        .map_err(|_| damaged("its header is not valid, or comes from a newer byte2js"))?;

    let mut bundle = Bundle { settings: header.settings, ..Bundle::default() };
    for entry in header.entries {
        let contents = take_entry(&mut payload, entry.size, is_script)?;
        let name = rebased(entry.role, &entry.name, folder, Path::new("."));
        bundle.entries.push(Entry {
            link_all: entry.link_all,
            archived: entry.archived,
            ..Entry::new(entry.role, name, contents)
        });
    }
    if is_script {
        payload = payload.strip_prefix(b");\n").ok_or_else(|| damaged("it is cut short"))?;
    }
    if !payload.is_empty() {
        return Err(damaged("it is longer than its header says"));
    }
    Ok(Some(bundle))
}

/// dune runs each step in another folder, so a container's relative paths start from its own.
fn rebased(role: Role, name: &str, old_start: &Path, new_start: &Path) -> String {
    if matches!(role, Role::Embedded | Role::Interface) || system::is_absolute(Path::new(name)) {
        return name.to_owned();
    }
    paths::relative(new_start, &old_start.join(name)).to_string_lossy().into_owned()
}

/// Refuses JavaScript that stands where a container should. js_of_ocaml's own intermediate files
/// are code for its runtime, and would otherwise pass for stubs.
pub fn reject_foreign_unit(name: &str, bytes: &[u8]) -> Result<(), Diagnostic> {
    let suffixes = [".cmo.js", ".cma.js", ".bc.runtime.js"];
    let start = &bytes[..bytes.len().min(256)];
    let mut lines = start.split(|byte| *byte == b'\n');
    if suffixes.iter().any(|suffix| name.ends_with(suffix)) || lines.any(|line| line.starts_with(b"//# buildInfo:")) {
        let title = "byte2js did not write this file, and cannot link it; js_of_ocaml may have";
        return Err(Diagnostic::error(title).with_hint(REBUILD).in_file(name));
    }
    Ok(())
}
