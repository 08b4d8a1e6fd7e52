//! The flags that every compiling command takes.

use std::path::PathBuf;

use byte2js::Diagnostic;
use clap::{Args, ValueHint};

use super::bundle::Bundle;
use super::settings::Settings;
use super::{embed, loading};

#[derive(Args, Clone, Debug, Default)]
pub struct CommonArgs {
    /// Write readable output, with source names if the bytecode was built with -g
    #[arg(long, help_heading = "Code")]
    pub pretty: bool,

    /// Link every module of a .cma file, needed or not
    #[arg(long, help_heading = "Code")]
    pub linkall: bool,

    /// Put a file or folder in the program's in-memory file system [default TARGET: /static/]
    #[arg(long = "file", value_name = "PATH[:TARGET]", help_heading = "Output")]
    pub files: Vec<String>,

    /// js_of_ocaml's `--ofs`: a script to hold the embedded files in the program's place.
    #[arg(skip)]
    pub file_script: Option<PathBuf>,

    /// Set by `byte2js run`.
    #[arg(skip)]
    pub backtraces_if_used: bool,

    /// Look in DIR for embedded files, sources and .cmi files
    #[arg(short = 'I', value_name = "DIR", help_heading = "Output")]
    pub include: Vec<PathBuf>,

    /// Write TypeScript declarations beside the output: lib.mjs gives lib.d.mts
    #[arg(long, help_heading = "Output")]
    pub dts: bool,

    /// Print what takes up the output's bytes, and write a treemap of it to an HTML file
    #[arg(long, value_name = "REPORT", value_hint = ValueHint::FilePath, help_heading = "Output")]
    pub analyze: Option<PathBuf>,

    /// Write a source map beside the output, with the extension .map
    #[arg(long, aliases = ["sourcemap", "empty-source-map", "empty-sourcemap"], help_heading = "Source maps")]
    pub source_map: bool,

    /// Put a source map at the end of the output
    #[arg(long, help_heading = "Source maps")]
    pub source_map_inline: bool,

    /// Write no source map, whatever other flags say
    #[arg(long, alias = "no-sourcemap", help_heading = "Source maps")]
    pub no_source_map: bool,

    #[command(flatten)]
    pub settings: Settings,

    /// Let loaded code use only the modules that FILE lists, one on each line
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = "Loading code")]
    pub export: Option<PathBuf>,

    /// Print the intermediate representation after a pass, on standard error
    #[arg(long, value_name = "PASS", value_delimiter = ',', help_heading = "Diagnosis")]
    pub dump_ir: Vec<String>,

    /// Print the time that each stage took, on standard error
    #[arg(long, help_heading = "Diagnosis")]
    pub timings: bool,
}

impl CommonArgs {
    /// Adds what the flags ask for to a bundle that holds its inputs already.
    pub fn apply_to(&self, bundle: &mut Bundle) -> Result<(), Diagnostic> {
        bundle.settings.absorb(self.settings.clone());
        if let Some(path) = &self.export {
            let text = decode(&bundle.read(path)?).ok_or_else(|| {
                let error = Diagnostic::error("cannot read the list of modules as text");
                error.with_hint("save the file as UTF-8").in_file(path.to_string_lossy())
            })?;
            bundle.settings.exported_units = Some(loading::parse_export_list(text.as_bytes()));
        }
        for request in &self.files {
            embed::add_files(bundle, request, &self.include)?;
        }
        for entry in &mut bundle.entries {
            entry.link_all |= self.linkall;
        }
        Ok(())
    }
}

/// UTF-8 or UTF-16, without a byte-order mark and with Unix line ends.
fn decode(bytes: &[u8]) -> Option<String> {
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        let units: Vec<u16> = bytes.as_chunks().0.iter().copied().map(unit).collect();
        String::from_utf16(&units).ok()
    };
    let text = match bytes {
        [0xff, 0xfe, ..] | [1..=255, 0, ..] => utf16(u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, ..] => utf16(u16::from_be_bytes),
        _ => String::from_utf8(bytes.to_vec()).ok(),
    };
    let text = text.filter(|text| !text.contains('\0'))?;
    Some(text.replace(['\u{feff}', '\x1a'], "").replace('\r', "\n"))
}
