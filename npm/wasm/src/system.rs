//! The functions of src/system, done by Node through npm/byte2js/lib/system.js.

use std::cell::RefCell;
use std::ffi::{OsStr, OsString};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use wasm_bindgen::prelude::*;

#[wasm_bindgen]
extern "C" {
    #[derive(Clone)]
    pub type System;
    #[wasm_bindgen(method, catch)]
    fn read(this: &System, path: Option<&str>) -> Result<Vec<u8>, Failure>;
    #[wasm_bindgen(method, catch)]
    fn write(this: &System, descriptor: u8, bytes: &[u8]) -> Result<(), Failure>;
    #[wasm_bindgen(method, js_name = isTerminal)]
    fn is_terminal(this: &System, descriptor: u8) -> bool;
    #[wasm_bindgen(method, catch)]
    fn metadata(this: &System, path: &str) -> Result<Metadata, Failure>;
    #[wasm_bindgen(method, catch, js_name = namesIn)]
    fn names_in(this: &System, folder: &str) -> Result<Vec<String>, Failure>;
    #[wasm_bindgen(method, catch)]
    fn canonicalize(this: &System, path: &str) -> Result<String, Failure>;
    #[wasm_bindgen(method, catch, js_name = readLink)]
    fn read_link(this: &System, path: &str) -> Result<String, Failure>;
    #[wasm_bindgen(method, catch, js_name = makeLink)]
    fn make_link(this: &System, link: &str, target: &str) -> Result<(), Failure>;
    #[wasm_bindgen(method)]
    fn absolute(this: &System, path: &str) -> String;
    #[wasm_bindgen(method, js_name = isAbsolute)]
    fn is_absolute(this: &System, path: &str) -> bool;
    #[wasm_bindgen(method, catch)]
    fn stage(this: &System, path: &str, contents: &[u8]) -> Result<Option<Staged>, Failure>;
    #[wasm_bindgen(method, catch, js_name = writeTemporary)]
    fn write_temporary(this: &System, folder: &str, contents: &[u8]) -> Result<String, Failure>;
    #[wasm_bindgen(method)]
    fn variable(this: &System, name: &str) -> Option<String>;
    #[wasm_bindgen(method, js_name = outputOf)]
    fn output_of(this: &System, program: &str, arguments: Vec<String>) -> Option<String>;
    #[wasm_bindgen(method, catch, js_name = handOver)]
    fn hand_over(this: &System, program: &str, arguments: Vec<String>, path: &str) -> Result<(), Failure>;
    #[wasm_bindgen(method, catch, js_name = handOverToNode)]
    fn hand_over_to_node(this: &System, arguments: Vec<String>) -> Result<(), Failure>;
    #[wasm_bindgen(method, js_name = cacheFolder)]
    fn cache_folder(this: &System) -> Option<String>;
    #[wasm_bindgen(method, getter = temporaryFolder)]
    fn temporary_folder(this: &System) -> String;
    #[wasm_bindgen(method, getter = ownPath)]
    fn own_path(this: &System) -> String;
    #[wasm_bindgen(method, getter)]
    fn delimiter(this: &System) -> String;

    /// Node's `fs.Stats`.
    pub type Metadata;
    #[wasm_bindgen(method, js_name = isFile)]
    pub fn is_file(this: &Metadata) -> bool;
    #[wasm_bindgen(method, js_name = isDirectory)]
    pub fn is_dir(this: &Metadata) -> bool;
    #[wasm_bindgen(method, getter)]
    fn size(this: &Metadata) -> f64;

    pub type Staged;
    #[wasm_bindgen(method, catch)]
    fn rename(this: &Staged) -> Result<(), Failure>;

    /// An error of Node's.
    type Failure;
    #[wasm_bindgen(method, getter)]
    fn code(this: &Failure) -> Option<String>;
    #[wasm_bindgen(method, getter)]
    fn message(this: &Failure) -> String;
}

thread_local! {
    static SYSTEM: RefCell<Option<System>> = const { RefCell::new(None) };
}

pub fn install(system: System) {
    SYSTEM.set(Some(system));
}

fn system() -> System {
    SYSTEM.with_borrow(Clone::clone).expect("the command installs a system first")
}

/// Every string here came from JavaScript.
fn text(word: &(impl AsRef<OsStr> + ?Sized)) -> &str {
    word.as_ref().to_str().expect("JavaScript's strings arrive as UTF-8")
}

fn texts(words: &[impl AsRef<OsStr>]) -> Vec<String> {
    words.iter().map(|word| text(word).to_owned()).collect()
}

impl From<Failure> for io::Error {
    fn from(failure: Failure) -> Self {
        let code = failure.code().unwrap_or_default();
        let kind = match code.as_str() {
            "ENOENT" => ErrorKind::NotFound,
            "EISDIR" => return Self::new(ErrorKind::IsADirectory, "is a directory"),
            "EPIPE" => ErrorKind::BrokenPipe,
            _ => ErrorKind::Other,
        };
        // Node writes "CODE: cause, call 'path'".
        let message = failure.message();
        let cause = message.strip_prefix(&format!("{code}: ")).and_then(|rest| rest.split(", ").next());
        Self::new(kind, cause.unwrap_or(&message))
    }
}

impl Metadata {
    pub fn len(&self) -> u64 {
        self.size() as u64
    }
}

impl Staged {
    pub fn commit(self) -> io::Result<()> {
        Ok(self.rename()?)
    }
}

pub fn read(path: &Path) -> io::Result<Vec<u8>> {
    Ok(system().read(Some(text(path)))?)
}

pub fn read_standard_input() -> io::Result<Vec<u8>> {
    Ok(system().read(None)?)
}

pub fn write_standard_output(bytes: &[u8]) -> io::Result<()> {
    Ok(system().write(1, bytes)?)
}

pub fn write_standard_error(text: &str) {
    let _ = system().write(2, text.as_bytes());
}

pub fn standard_error_is_terminal() -> bool {
    system().is_terminal(2)
}

pub fn print_usage(usage: &clap::Error) {
    let _ = system().write(if usage.use_stderr() { 2 } else { 1 }, usage.to_string().as_bytes());
}

pub fn metadata(path: &Path) -> io::Result<Metadata> {
    Ok(system().metadata(text(path))?)
}

pub fn names_in(folder: &Path) -> io::Result<Vec<OsString>> {
    Ok(system().names_in(text(folder))?.into_iter().map(Into::into).collect())
}

pub fn canonicalize(path: &Path) -> io::Result<PathBuf> {
    Ok(system().canonicalize(text(path))?.into())
}

pub fn read_link(path: &Path) -> io::Result<PathBuf> {
    Ok(system().read_link(text(path))?.into())
}

pub fn make_link(link: &Path, executable: &Path) -> io::Result<()> {
    Ok(system().make_link(text(link), text(executable))?)
}

pub fn absolute(path: &Path) -> PathBuf {
    system().absolute(text(path)).into()
}

pub fn is_absolute(path: &Path) -> bool {
    system().is_absolute(text(path))
}

pub fn stage(path: &Path, contents: &[u8]) -> io::Result<Option<Staged>> {
    Ok(system().stage(text(path), contents)?)
}

/// The system deletes the file when the command ends.
pub fn write_temporary(folder: &Path, contents: &[u8]) -> io::Result<PathBuf> {
    Ok(system().write_temporary(text(folder), contents)?.into())
}

pub fn temp_dir() -> PathBuf {
    system().temporary_folder().into()
}

pub fn cache_folder() -> Option<PathBuf> {
    system().cache_folder().map(Into::into)
}

pub fn own_path() -> io::Result<PathBuf> {
    canonicalize(system().own_path().as_ref())
}

pub fn variable(name: &str) -> Option<OsString> {
    system().variable(name).map(Into::into)
}

pub fn search_path(name: &str) -> Vec<PathBuf> {
    let value = system().variable(name);
    value.map_or_else(Vec::new, |value| value.split(&system().delimiter()).map(Into::into).collect())
}

pub fn path_starting_with(folder: &Path) -> Option<OsString> {
    let (folder, delimiter) = (text(folder), system().delimiter());
    let inherited = system().variable("PATH").unwrap_or_default();
    (!folder.contains(&delimiter)).then(|| format!("{folder}{delimiter}{inherited}").into())
}

pub fn output_of(program: &str, arguments: &[&str]) -> Option<String> {
    system().output_of(program, texts(arguments))
}

/// The system starts the program once the command has returned, and ends as the program does.
pub fn hand_over(program: &str, arguments: &[OsString], path: &OsStr) -> io::Result<u8> {
    system().hand_over(program, texts(arguments), text(path))?;
    Ok(0)
}

pub fn hand_over_to_node(arguments: &[OsString]) -> io::Result<u8> {
    system().hand_over_to_node(texts(arguments))?;
    Ok(0)
}
