//! Everything that a caller can ask of one compilation.

use std::fmt;
use std::sync::Arc;

/// The settings of one compilation. Start from `Options::default()` and set what differs.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    pub opt_level: OptLevel,
    /// For the command's development link: stop at `O1` if the program is so large that more would be a wait.
    #[doc(hidden)]
    pub quick_if_large: bool,
    /// Indent the output, and use source names when the bytecode has them.
    pub pretty: bool,
    /// Run a general JavaScript minifier over the whole output.
    pub minify: bool,
    /// Names of optimisation passes to skip.
    pub disabled_passes: Vec<String>,
    /// Names of passes after which the IR is recorded as text.
    pub dump_ir: Vec<String>,
    /// Check the IR after every pass.
    pub verify: bool,
    /// Let recursion go deeper than the engine's stack, at some cost in speed.
    pub deep_stack: bool,
    /// Carry what backtraces need to be the same as ocamlrun's, at some cost in size and speed.
    pub backtraces: bool,
    /// Record backtraces from the start, whatever `OCAMLRUNPARAM` says.
    pub record_backtraces: bool,
    /// For the command's `run`: the same as `backtraces`, if the program itself asks for any.
    #[doc(hidden)]
    pub backtraces_if_used: bool,
    /// For the command's development link: inline no function that a JavaScript stack trace should show.
    #[doc(hidden)]
    pub keep_frames: bool,

    /// The contents of `back-end.wasm`. The program carries it, and can then use `Toploop` and `Dynlink`.
    pub back_end: Option<Vec<u8>>,
    /// With a back end, the units that loaded code may use. The default is all.
    pub exported_units: Option<Vec<String>>,

    pub format: Format,
    pub target_env: TargetEnv,
    /// Define a function of this name that takes the global object, runs the program and returns
    /// its exports, instead of running the program on loading.
    pub wrap_with_fun: Option<String>,
    /// Text for the very start of the output, such as a `#!` line.
    pub custom_header: Option<String>,
    /// Files in the program's in-memory file system: pairs of an absolute path and contents.
    pub files: Vec<(String, Vec<u8>)>,
    /// Environment variables built into the program.
    pub env: Vec<(String, String)>,
    /// When other scripts may give the program files, through `jsoo_create_file` and `jsoo_fs_tmp`.
    pub external_files: ExternalFiles,
    /// Leave out `"use strict"`, for stubs that are not written for it. An ES module is strict regardless.
    pub sloppy: bool,
    /// Give handlers what JavaScript throws as it is, and not as an OCaml exception.
    pub raw_exceptions: bool,
    /// Call an external that nothing provides as a variable of the scope around the output.
    pub free_externals: bool,
    /// Also give TypeScript declarations of the exports.
    pub dts: bool,
    /// Also give a report of what takes up the output's bytes.
    pub analyze: bool,

    pub source_map: SourceMap,
    /// The output's file name without its folder, for the map's `file` field.
    pub output_name: Option<String>,
    /// The map's `sourceRoot` field.
    pub source_root: Option<String>,
    /// Leave `sourcesContent` out of the map. Texts that the finder gives still serve to count columns.
    pub omit_source_texts: bool,
    /// Finds the sources that a map mentions. Without it, they keep the names that OCaml recorded.
    pub source_finder: Option<SourceFinder>,
}

impl Options {
    /// Whether debug events are worth reading.
    pub(crate) fn wants_debug_info(&self) -> bool {
        self.pretty || self.source_map != SourceMap::Off || self.backtraces || self.backtraces_if_used
    }

    /// Whether a value of `OCAMLRUNPARAM` turns backtraces on.
    #[doc(hidden)]
    pub fn asks_for_backtraces(parameters: &str) -> bool {
        parameters.split(',').any(|it| it.starts_with('b') && it != "b=0")
    }
}

/// How hard the compiler works.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum OptLevel {
    /// Only what correct output needs.
    O0,
    /// The quick passes.
    O1,
    /// Every pass.
    #[default]
    O2,
}

/// How the output is loaded and where its exports go.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// A script that loads in Node, in a page and in a worker.
    #[default]
    Script,
    /// An ES module.
    Esm,
    /// A CommonJS module.
    Cjs,
    /// A script whose exports go to the global object.
    Iife,
}

/// Where the output will run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum TargetEnv {
    /// Anywhere: the program finds out when it starts.
    #[default]
    Isomorphic,
    Browser,
    Nodejs,
}

impl TargetEnv {
    /// The spelling of the command line and of stubs' `//If:` annotations.
    pub fn name(self) -> &'static str {
        match self {
            Self::Isomorphic => "isomorphic",
            Self::Browser => "browser",
            Self::Nodejs => "nodejs",
        }
    }
}

/// When a program takes files from other scripts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ExternalFiles {
    /// If it uses the file system.
    #[default]
    WithFiles,
    Always,
    Never,
}

impl ExternalFiles {
    /// The spelling of runtime-js/config.js.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::WithFiles => "with files",
            Self::Always => "always",
            Self::Never => "never",
        }
    }
}

/// Whether to make a source map, and how the output refers to it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum SourceMap {
    #[default]
    Off,
    /// The map is a data URL at the end of the output.
    Inline,
    /// The map is returned separately, and the output points to it by this URL.
    File { url: String },
}

/// A source file, as a map should present it.
#[derive(Clone, Debug)]
pub struct Source {
    /// A path or a URL, for the map's `sources`.
    pub path: String,
    /// The entry in the map's `sourcesContent`.
    pub text: Option<String>,
}

type FindSource = dyn Fn(&str, &[String]) -> Option<Source> + Send + Sync;

/// The caller's way of finding sources, since the library reads no file itself.
#[derive(Clone)]
pub struct SourceFinder(Arc<FindSource>);

impl SourceFinder {
    /// `find` gets a file name as OCaml recorded it, and the folders in which OCaml looked.
    pub fn new(find: impl Fn(&str, &[String]) -> Option<Source> + Send + Sync + 'static) -> Self {
        Self(Arc::new(find))
    }

    pub fn find(&self, file: &str, directories: &[String]) -> Option<Source> {
        (self.0)(file, directories)
    }
}

impl fmt::Debug for SourceFinder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("SourceFinder")
    }
}
