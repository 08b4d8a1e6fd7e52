//! A folder in which to run shell commands, with `byte2js` and an OCaml on PATH.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use tempfile::TempDir;

pub const BYTE2JS: &str = env!("CARGO_BIN_EXE_byte2js");
const REPOSITORY: &str = env!("CARGO_MANIFEST_DIR");

/// OCAML_VERSIONS, or 4.13 and 5.3 where they can be installed, or the one on PATH.
pub fn ocaml_versions() -> Vec<String> {
    if let Ok(versions) = std::env::var("OCAML_VERSIONS") {
        return versions.split([' ', ',']).map(str::to_owned).collect();
    }
    // SAFETY: the call has no preconditions.
    if unsafe { libc::geteuid() } == 0 && Path::new("/usr/bin/apt-get").exists() {
        return vec!["4.13".into(), "5.3".into()];
    }
    vec!["any".into()]
}

pub struct Sandbox {
    folder: TempDir,
    version: String,
}

#[derive(Debug, PartialEq)]
pub struct Finished {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Sandbox {
    /// With the first of the tested toolchains.
    pub fn new() -> Self {
        Self::with_ocaml(&ocaml_versions()[0])
    }

    pub fn for_each_ocaml() -> impl Iterator<Item = Self> {
        ocaml_versions().into_iter().map(|version| Self::with_ocaml(&version))
    }

    fn with_ocaml(version: &str) -> Self {
        // A toolchain with a root of its own sees this folder's tree, and so the binary too.
        let sandbox =
            Self { folder: TempDir::new_in(env!("CARGO_TARGET_TMPDIR")).unwrap(), version: version.to_owned() };
        // Without these, Node and dune would take the repository for the project.
        sandbox.write("package.json", "{}");
        sandbox.write("dune-workspace", "(lang dune 2.0)");
        sandbox
    }

    /// With `hello.byte`, which prints "hello".
    pub fn with_hello() -> Self {
        let sandbox = Self::new();
        sandbox.write("hello.ml", "let () = print_endline \"hello\"\n");
        sandbox.ocaml("ocamlc -g hello.ml -o hello.byte");
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    pub fn read_text(&self, name: &str) -> String {
        String::from_utf8(self.read(name)).unwrap()
    }

    /// Copies in the contents of a folder of tests/cli/fixtures.
    pub fn add_fixture(&self, name: &str) {
        let mut copy = Command::new("cp");
        copy.arg("-R").arg(format!("{REPOSITORY}/tests/cli/fixtures/{name}/."));
        assert!(copy.arg(self.folder.path()).status().unwrap().success());
    }

    /// Runs a script with this machine's programs, Node among them.
    pub fn try_shell(&self, script: &str) -> Finished {
        self.finish(Command::new("bash"), script)
    }

    /// Runs a script with the toolchain's programs.
    pub fn try_ocaml(&self, script: &str) -> Finished {
        let mut command = Command::new(format!("{REPOSITORY}/scripts/with-ocaml"));
        command.args([&self.version, "bash"]);
        self.finish(command, script)
    }

    /// Gives the standard output of a script that must succeed.
    #[track_caller]
    pub fn shell(&self, script: &str) -> String {
        self.expect_success(script, self.try_shell(script))
    }

    #[track_caller]
    pub fn ocaml(&self, script: &str) -> String {
        self.expect_success(script, self.try_ocaml(script))
    }

    /// Runs commands that must each fail with `code` and leave `out.js` alone. Gives a transcript.
    #[track_caller]
    pub fn failures(&self, code: i32, commands: &[&str]) -> String {
        self.write("out.js", "previous");
        let mut transcript = String::new();
        for command in commands {
            let files_before = self.shell("ls -A");
            let finished = self.try_shell(command);
            assert_eq!(finished.code, Some(code), "{command}: {finished:#?}");
            assert_eq!(finished.stdout, "", "{command}");
            assert_eq!(self.read_text("out.js"), "previous", "{command}");
            assert_eq!(self.shell("ls -A"), files_before, "{command}");
            transcript += &format!("$ {command}\n{}\n", finished.stderr);
        }
        transcript
    }

    fn finish(&self, mut bash: Command, script: &str) -> Finished {
        let prelude = r#"PATH=${BYTE2JS%/*}:$PATH; export XDG_CACHE_HOME=$PWD/.cache
            js_of_ocaml() { (exec -a js_of_ocaml byte2js "$@"); }"#;
        let output = (bash.args(["-euo", "pipefail", "-c", &format!("{prelude}\n{script}")]))
            .current_dir(self.folder.path())
            .env("BYTE2JS", BYTE2JS)
            .stdin(Stdio::null())
            .output()
            .unwrap();
        Finished {
            code: output.status.code(),
            stdout: String::from_utf8_lossy(&output.stdout).into_owned(),
            stderr: String::from_utf8_lossy(&output.stderr).into_owned(),
        }
    }

    #[track_caller]
    fn expect_success(&self, script: &str, finished: Finished) -> String {
        let Finished { code, stdout, stderr } = finished;
        assert_eq!(code, Some(0), "OCaml {}: {script}\n{stdout}\n{stderr}", self.version);
        stdout
    }
}

/// The name and place of each section of an executable.
pub fn sections(file: &[u8]) -> Vec<(String, std::ops::Range<usize>)> {
    let number_at = |at: usize| u32::from_be_bytes(file[at..at + 4].try_into().unwrap()) as usize;
    let table_end = file.len() - 16;
    let table_start = table_end - 8 * number_at(table_end);
    let mut end = table_start;
    let entries = (table_start..table_end).step_by(8).rev().map(|entry| {
        let place = end - number_at(entry + 4)..end;
        end = place.start;
        (String::from_utf8_lossy(&file[entry..entry + 4]).into_owned(), place)
    });
    entries.collect()
}
