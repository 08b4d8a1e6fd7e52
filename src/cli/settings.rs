//! The flags that shape the output. Both command lines take them, and containers carry them from
//! the step that was given them to the link.

use std::ops::Not;

use byte2js::Options;
use clap::{Args, ValueEnum};
use serde::{Deserialize, Serialize};

/// The names of the fields are part of the container format.
#[derive(Args, Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Settings {
    /// How much to optimise [default: 2]
    #[arg(short = 'O', value_name = "LEVEL", help_heading = "Code")]
    pub opt_level: Option<OptLevel>,

    /// A unit or the runtime was wrapped for dune's development profile.
    #[arg(skip)]
    #[serde(skip_serializing_if = "Not::not")]
    pub development: bool,

    /// Let recursion go deeper than the JavaScript stack, at some cost in speed
    #[arg(long, help_heading = "Code")]
    pub deep_stack: bool,

    /// Give backtraces just as ocamlrun does, with no source map, at some cost in size and speed
    #[arg(long, help_heading = "Code")]
    #[serde(skip_serializing_if = "Not::not")]
    pub backtraces: bool,

    /// js_of_ocaml's `--enable with-js-error`.
    #[arg(skip)]
    #[serde(skip_serializing_if = "Not::not")]
    pub with_js_error: bool,

    /// Also run a JavaScript minifier: slow, for a few percent
    #[arg(long, help_heading = "Code")]
    pub minify: bool,

    /// How the output is loaded [default: script]
    #[arg(long, help_heading = "Output")]
    pub format: Option<Format>,

    /// Where the output will run [default: isomorphic]
    #[arg(long, value_name = "ENV", help_heading = "Output")]
    pub target_env: Option<TargetEnv>,

    /// Define a function NAME that runs the program and returns its exports
    #[arg(long, value_name = "NAME", help_heading = "Output")]
    pub wrap_with_fun: Option<String>,

    /// Start the output with TEXT, such as '#!/usr/bin/env node'
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true, help_heading = "Output")]
    pub custom_header: Option<String>,

    /// Build an environment variable into the program
    #[arg(long, value_name = "NAME=VALUE", value_parser = assignment, help_heading = "Output")]
    pub setenv: Vec<(String, String)>,

    /// Always define jsoo_create_file, with which other scripts give the program files
    #[arg(long, overrides_with = "no_extern_fs", help_heading = "Output")]
    #[serde(skip_serializing_if = "Not::not")]
    pub extern_fs: bool,

    /// Take no files from other scripts
    #[arg(long, overrides_with = "extern_fs", help_heading = "Output")]
    #[serde(skip_serializing_if = "Not::not")]
    pub no_extern_fs: bool,

    /// js_of_ocaml's `--disable strict`.
    #[arg(skip)]
    #[serde(skip_serializing_if = "Not::not")]
    pub sloppy: bool,

    /// js_of_ocaml's `--disable excwrap`.
    #[arg(skip)]
    #[serde(skip_serializing_if = "Not::not")]
    pub raw_exceptions: bool,

    /// js_of_ocaml's `--disable genprim`.
    #[arg(skip)]
    #[serde(skip_serializing_if = "Not::not")]
    pub free_externals: bool,

    /// Let the program evaluate phrases with Toploop, and give it the .cmi files of its modules
    #[arg(long, help_heading = "Loading code")]
    #[serde(skip_serializing_if = "Not::not")]
    pub toplevel: bool,

    /// Let the program load .cmo and .cma files with Dynlink
    #[arg(long, help_heading = "Loading code")]
    #[serde(skip_serializing_if = "Not::not")]
    pub dynlink: bool,

    /// Leave the .cmi files out of a toplevel
    #[arg(long, alias = "nocmis", help_heading = "Loading code")]
    #[serde(skip_serializing_if = "Not::not")]
    pub no_cmis: bool,

    /// The names in the file of `--export`.
    #[arg(skip)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub exported_units: Option<Vec<String>>,

    /// Leave the text of the sources out of the map
    #[arg(long, help_heading = "Source maps")]
    pub source_map_no_source: bool,

    /// Set the map's sourceRoot
    #[arg(long, value_name = "URL", help_heading = "Source maps")]
    pub source_map_root: Option<String>,

    /// Print no warnings
    #[arg(short, long, help_heading = "Diagnosis")]
    pub quiet: bool,

    /// Skip an optimisation pass
    #[arg(long, value_name = "NAME", value_delimiter = ',', help_heading = "Diagnosis")]
    pub disable_pass: Vec<String>,

    /// Check the intermediate representation after every pass
    #[arg(long, help_heading = "Diagnosis")]
    pub verify_ir: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum, Serialize, Deserialize)]
pub enum OptLevel {
    /// Only what correct output needs
    #[value(name = "0")]
    O0,
    /// The quick passes, for large programs in development
    #[value(name = "1")]
    O1,
    /// Every pass
    #[value(name = "2")]
    O2,
}

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Format {
    /// A script that loads in Node, in a page and in a worker
    Script,
    /// An ES module
    Esm,
    /// A CommonJS module
    Cjs,
    /// A script whose exports go to the global object
    Iife,
}

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum TargetEnv {
    /// Anywhere
    Isomorphic,
    /// Only in browsers, so leave out what Node needs
    Browser,
    /// Only in Node
    Nodejs,
}

fn assignment(text: &str) -> Result<(String, String), &'static str> {
    match text.split_once('=') {
        Some((name, value)) if !name.is_empty() => Ok((name.to_owned(), value.to_owned())),
        _ => Err("expected a name, then '=', then a value"),
    }
}

impl Settings {
    /// Adds the settings of a later step, which win where both give a value.
    pub fn absorb(&mut self, later: Self) {
        let Self {
            opt_level,
            development,
            deep_stack,
            backtraces,
            with_js_error,
            minify,
            format,
            target_env,
            wrap_with_fun,
            custom_header,
            setenv,
            extern_fs,
            no_extern_fs,
            sloppy,
            raw_exceptions,
            free_externals,
            toplevel,
            dynlink,
            no_cmis,
            exported_units,
            source_map_no_source,
            source_map_root,
            quiet,
            disable_pass,
            verify_ir,
        } = later;
        self.opt_level = opt_level.or(self.opt_level);
        self.development |= development;
        self.deep_stack |= deep_stack;
        self.backtraces |= backtraces;
        self.with_js_error |= with_js_error;
        self.minify |= minify;
        self.format = format.or(self.format);
        self.target_env = target_env.or(self.target_env);
        self.wrap_with_fun = wrap_with_fun.or(self.wrap_with_fun.take());
        self.custom_header = custom_header.or(self.custom_header.take());
        for (name, value) in setenv {
            self.setenv.retain(|(earlier, _)| *earlier != name);
            self.setenv.push((name, value));
        }
        if extern_fs || no_extern_fs {
            (self.extern_fs, self.no_extern_fs) = (extern_fs, no_extern_fs);
        }
        self.sloppy |= sloppy;
        self.raw_exceptions |= raw_exceptions;
        self.free_externals |= free_externals;
        self.toplevel |= toplevel;
        self.dynlink |= dynlink;
        self.no_cmis |= no_cmis;
        self.exported_units = exported_units.or(self.exported_units.take());
        self.source_map_no_source |= source_map_no_source;
        self.source_map_root = source_map_root.or(self.source_map_root.take());
        self.quiet |= quiet;
        self.disable_pass.extend(disable_pass);
        self.verify_ir |= verify_ir;
    }

    pub fn to_options(&self) -> Options {
        let mut options = Options::default();
        options.opt_level = match self.opt_level {
            Some(OptLevel::O0) => byte2js::OptLevel::O0,
            Some(OptLevel::O1) => byte2js::OptLevel::O1,
            Some(OptLevel::O2) | None => byte2js::OptLevel::O2,
        };
        options.quick_if_large = self.development && self.opt_level.is_none();
        options.format = match self.format {
            Some(Format::Script) | None => byte2js::Format::Script,
            Some(Format::Esm) => byte2js::Format::Esm,
            Some(Format::Cjs) => byte2js::Format::Cjs,
            Some(Format::Iife) => byte2js::Format::Iife,
        };
        options.target_env = match self.target_env {
            Some(TargetEnv::Isomorphic) | None => byte2js::TargetEnv::Isomorphic,
            Some(TargetEnv::Browser) => byte2js::TargetEnv::Browser,
            Some(TargetEnv::Nodejs) => byte2js::TargetEnv::Nodejs,
        };
        options.external_files = match (self.extern_fs, self.no_extern_fs) {
            (true, _) => byte2js::ExternalFiles::Always,
            (_, true) => byte2js::ExternalFiles::Never,
            _ => byte2js::ExternalFiles::WithFiles,
        };
        options.sloppy = self.sloppy;
        options.raw_exceptions = self.raw_exceptions;
        options.free_externals = self.free_externals;
        options.deep_stack = self.deep_stack;
        options.backtraces = self.backtraces;
        options.record_backtraces = self.with_js_error;
        options.keep_frames = self.with_js_error || options.quick_if_large;
        options.minify = self.minify;
        options.wrap_with_fun = self.wrap_with_fun.clone();
        options.custom_header = self.custom_header.clone();
        options.env = self.setenv.clone();
        options.source_root = self.source_map_root.clone();
        options.disabled_passes = self.disable_pass.clone();
        options.verify = self.verify_ir;
        options
    }
}
