//! What JavaScript asks for. To add an option, add a field to `Settings` and a line to `into_options`.

use std::collections::BTreeMap;

use byte2js::{Diagnostic, Format, Input, OptLevel, Options, Output, Source, SourceFinder, SourceMap, TargetEnv};
use serde::Deserialize;
use serde_bytes::ByteBuf;
use wasm_bindgen::JsValue;

const HEAP_PER_INPUT_BYTE: usize = 48;

#[derive(Deserialize)]
pub struct Request {
    inputs: Vec<File>,
    /// Read as a map, since a JavaScript object read as a struct hides its unknown fields.
    #[serde(default)]
    options: BTreeMap<String, serde_json::Value>,
    /// Pairs of a path in the program's file system and contents.
    #[serde(default)]
    files: Vec<(String, ByteBuf)>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct File {
    name: String,
    contents: ByteBuf,
    #[serde(default)]
    stubs: bool,
    #[serde(default)]
    link_all: bool,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "camelCase")]
struct Settings {
    opt_level: Option<u8>,
    pretty: bool,
    minify: bool,
    deep_stack: bool,
    backtraces: bool,
    #[serde(with = "FormatName")]
    format: Format,
    #[serde(with = "TargetEnvName")]
    target_env: TargetEnv,
    wrap_with_fun: Option<String>,
    custom_header: Option<String>,
    env: BTreeMap<String, String>,
    dts: bool,
    source_map_inline: bool,
    source_map_url: Option<String>,
    /// The text of sources, by the names that OCaml recorded.
    sources: BTreeMap<String, String>,
}

#[derive(Deserialize)]
#[serde(remote = "Format", rename_all = "lowercase")]
enum FormatName {
    Script,
    Esm,
    Cjs,
    Iife,
}

#[derive(Deserialize)]
#[serde(remote = "TargetEnv", rename_all = "lowercase")]
enum TargetEnvName {
    Isomorphic,
    Browser,
    Nodejs,
}

impl Request {
    pub fn read(value: JsValue) -> Result<Self, Diagnostic> {
        serde_wasm_bindgen::from_value(value).map_err(|error| Diagnostic::error(format!("bad argument: {error}")))
    }

    pub fn compile(self) -> Result<Output, Diagnostic> {
        let given = self.options.into_iter().filter(|(_, value)| !value.is_null());
        let settings: Settings = serde_json::from_value(given.collect()).map_err(bad_option)?;
        let mut options = settings.into_options()?;
        options.files = self.files.into_iter().map(|(path, contents)| (path, contents.into_vec())).collect();
        let size: usize = self.inputs.iter().map(|file| file.contents.len()).sum();
        crate::reserve_heap(size.saturating_mul(HEAP_PER_INPUT_BYTE));
        let inputs: Vec<_> = self.inputs.iter().map(File::as_input).collect();
        byte2js::compile(&inputs, &options)
    }
}

impl File {
    fn as_input(&self) -> Input<'_> {
        if self.stubs {
            Input::stubs(&self.name, &self.contents)
        } else {
            Input::bytecode(&self.name, &self.contents).link_all(self.link_all)
        }
    }
}

impl Settings {
    fn into_options(self) -> Result<Options, Diagnostic> {
        let mut options = Options::default();
        options.opt_level = match self.opt_level {
            Some(0) => OptLevel::O0,
            Some(1) => OptLevel::O1,
            Some(2) | None => OptLevel::O2,
            Some(_) => return Err(bad_option("optLevel is 0, 1 or 2")),
        };
        options.pretty = self.pretty;
        options.minify = self.minify;
        options.deep_stack = self.deep_stack;
        options.backtraces = self.backtraces;
        options.format = self.format;
        options.target_env = self.target_env;
        options.wrap_with_fun = self.wrap_with_fun;
        options.custom_header = self.custom_header;
        options.env = self.env.into_iter().collect();
        options.dts = self.dts;
        options.source_map = match self.source_map_url {
            _ if self.source_map_inline => SourceMap::Inline,
            Some(url) => SourceMap::File { url },
            None => SourceMap::Off,
        };
        let sources = self.sources;
        options.source_finder = Some(SourceFinder::new(move |file, _| {
            Some(Source { path: file.to_owned(), text: Some(sources.get(file)?.clone()) })
        }));
        Ok(options)
    }
}

fn bad_option(cause: impl std::fmt::Display) -> Diagnostic {
    Diagnostic::error(format!("bad option: {cause}"))
}
