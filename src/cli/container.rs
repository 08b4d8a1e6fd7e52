//! The files that pass between dune's steps. Code is generated only at the link, so these hold
//! inputs and settings unchanged. docs/dune.md describes the format.

use std::path::Path;

use byte2js::Diagnostic;
use serde::{Deserialize, Serialize};

use super::bundle::{Bundle, Entry, Role};
use super::paths;
use super::settings::Settings;
use crate::system;

const MAGIC: &str = "byte2js container ";
const FORMAT: &str = "1";
/// An engine that is given a container prints its first line as a syntax error.
const EXPLANATION: &str = ": this is not JavaScript yet; pass it to `js_of_ocaml link`";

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
    let mut bytes = format!("{MAGIC}{FORMAT}{EXPLANATION}\n{header}\n").into_bytes();
    for entry in &bundle.entries {
        bytes.extend_from_slice(&entry.contents);
    }
    bytes
}

/// Gives `None` if `bytes` are not a container at all.
pub fn unpack(bytes: &[u8], folder: &Path) -> Result<Option<Bundle>, Diagnostic> {
    let Some(rest) = bytes.strip_prefix(MAGIC.as_bytes()) else {
        return Ok(None);
    };
    let damaged = |cause: &str| Diagnostic::error(format!("the container is damaged: {cause}")).with_hint(REBUILD);
    let format = &rest[..rest.iter().take_while(|byte| byte.is_ascii_digit()).count()];
    if !format.is_empty() && format != FORMAT.as_bytes() {
        let format = format.escape_ascii();
        let title = format!("this container has format {format}, and this byte2js reads {FORMAT}");
        return Err(Diagnostic::error(title).with_hint(REBUILD));
    }
    let mut parts = rest.splitn(3, |byte| *byte == b'\n').skip(1);
    let (Some(header), Some(mut payload)) = (parts.next(), parts.next()) else {
        return Err(damaged("it is cut short"));
    };
    let header: Header = serde_json::from_slice(header)
        .map_err(|_| damaged("its header is not valid, or comes from a newer byte2js"))?;

    let mut bundle = Bundle { settings: header.settings, ..Bundle::default() };
    for entry in header.entries {
        let contents = payload.split_off(..entry.size);
        let contents = contents.ok_or_else(|| damaged("it is cut short"))?;
        let name = rebased(entry.role, &entry.name, folder, Path::new("."));
        bundle.entries.push(Entry {
            link_all: entry.link_all,
            archived: entry.archived,
            ..Entry::new(entry.role, name, contents.to_vec())
        });
    }
    if !payload.is_empty() {
        return Err(damaged("it is longer than its header says"));
    }
    Ok(Some(bundle))
}

/// dune runs each step in another folder, so a container's relative paths start from its own.
fn rebased(role: Role, name: &str, old_start: &Path, new_start: &Path) -> String {
    if role == Role::Embedded || system::is_absolute(Path::new(name)) {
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
