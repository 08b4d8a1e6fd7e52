//! The inputs of a compilation, read into memory.

use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};

use byte2js::Diagnostic;
use serde::{Deserialize, Serialize};

use super::settings::Settings;
use super::terminal::io_error;
use super::{container, paths, peer_runtime, toolchain};
use crate::system;

#[derive(Debug, Default, PartialEq)]
pub struct Bundle {
    pub settings: Settings,
    pub entries: Vec<Entry>,
    /// The files that were read, which the output must not replace.
    pub paths: Vec<PathBuf>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Entry {
    pub role: Role,
    /// The path that it was read from or, if it is embedded, its path in the program.
    pub name: String,
    pub link_all: bool,
    /// A `.cmo` file that went through `link -a`, and is linked only if it is needed.
    pub archived: bool,
    pub contents: Vec<u8>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Role {
    Bytecode,
    Stubs,
    Embedded,
    /// A `.cmi` file for the toplevel that loads a container as a script. `link` finds its own.
    Interface,
}

impl Role {
    /// What an argument looks like it is.
    pub fn guess(argument: &Path) -> Self {
        let extension = argument.extension().unwrap_or_default();
        let is_javascript = ["js", "mjs", "cjs"].iter().any(|known| extension.eq_ignore_ascii_case(known));
        if is_javascript { Self::Stubs } else { Self::Bytecode }
    }
}

impl Entry {
    pub fn new(role: Role, name: impl Into<String>, contents: Vec<u8>) -> Self {
        Self { role, name: name.into(), link_all: false, archived: false, contents }
    }
}

impl Bundle {
    /// Reads a file named on the command line. A container is unpacked, whatever `role` says.
    pub fn add_argument(&mut self, argument: &Path, role: Role) -> Result<(), Diagnostic> {
        let path = match argument.to_str().and_then(|text| text.strip_prefix('+')) {
            Some(name) if peer_runtime::has_file(name) => return Ok(()),
            Some(name) => toolchain::find_installed(name)?,
            None => argument.to_owned(),
        };
        let (name, contents) = if path == Path::new("-") {
            let name = Path::new("standard input");
            let contents = system::read_standard_input().map_err(|error| unreadable(name, &error))?;
            (name.to_string_lossy(), contents)
        } else {
            (path.to_string_lossy(), self.read(&path)?)
        };
        let unpacked = container::unpack(&contents, paths::folder_of(&path));
        match unpacked.map_err(|error| error.in_file(&*name))? {
            Some(unpacked) => {
                self.settings.absorb(unpacked.settings);
                for entry in unpacked.entries {
                    self.add(entry);
                }
            }
            None => {
                container::reject_foreign_unit(&name, &contents)?;
                self.add(Entry::new(role, name, contents));
            }
        }
        Ok(())
    }

    /// dune gives the same flags to many steps, so stubs and embedded files arrive many times.
    pub fn add(&mut self, entry: Entry) {
        let mut same_role = self.entries.iter().filter(|other| other.role == entry.role);
        let is_repeat = entry.role == Role::Stubs
            && same_role.any(|other| other.name == entry.name && other.contents == entry.contents);
        let is_peer_runtime = entry.role == Role::Stubs && peer_runtime::has_text(&entry.contents);
        if !is_repeat && !is_peer_runtime {
            self.entries.push(entry);
        }
    }

    pub fn read(&mut self, path: &Path) -> Result<Vec<u8>, Diagnostic> {
        self.paths.push(path.to_owned());
        system::read(path).map_err(|error| unreadable(path, &error))
    }

    /// Removes the embedded files, and gives the last contents for each path.
    pub fn take_embedded(&mut self) -> Vec<(String, Vec<u8>)> {
        let embedded = self.entries.extract_if(.., |entry| entry.role == Role::Embedded);
        embedded.map(|entry| (entry.name, entry.contents)).collect::<BTreeMap<_, _>>().into_iter().collect()
    }

    pub fn bytecode(&self) -> impl Iterator<Item = &Entry> {
        self.entries.iter().filter(|entry| entry.role == Role::Bytecode)
    }
}

fn unreadable(path: &Path, error: &io::Error) -> Diagnostic {
    let diagnostic = io_error("read this file", path, error);
    match error.kind() {
        io::ErrorKind::NotFound => diagnostic.with_hint("check the path, and that it has been built"),
        io::ErrorKind::IsADirectory => diagnostic.with_hint("name a file inside it"),
        _ => diagnostic,
    }
}
