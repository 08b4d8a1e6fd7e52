//! The values of the declarations in runtime-js/config.js.

use swc_ecma_ast::Stmt;

use crate::bytecode::{Datum, Object, OcamlVersion, Program};
use crate::js::nodes::{self, array, byte_string, number};
use crate::link::position::Position;
use crate::options::{Format, Options, TargetEnv};

#[derive(Clone)]
pub struct Config {
    pub options: Options,
    pub version: OcamlVersion,
    /// The js_of_ocaml library's version, as 100 * major + minor, or 0.
    pub library_version: u32,
    pub has_stubs: bool,
}

impl Config {
    pub fn declaration(&self, name: &str, position: Position) -> Vec<Stmt> {
        let options = &self.options;
        let pair = |key: &String, value: &[u8]| array([key.as_bytes(), value].map(byte_string));
        let value = match name {
            "OCAML_VERSION" => number(f64::from(self.version.major) * 100.0 + f64::from(self.version.minor)),
            "TARGET_ENV" => nodes::string(options.target_env.name()),
            "JSOO_LIBRARY_VERSION" => number(self.library_version),
            "EMBEDDED_FILES" => array(options.files.iter().map(|(k, v)| pair(k, v))),
            "EXTERNAL_FILES" => nodes::string(options.external_files.name()),
            "RAW_EXCEPTIONS" => number(u8::from(options.raw_exceptions)),
            "EMBEDDED_ENV" => array(options.env.iter().map(|(k, v)| pair(k, v.as_bytes()))),
            "MEETS_JAVASCRIPT" => number(u8::from(self.meets_javascript())),
            "IS_ES_MODULE" => number(u8::from(options.format == Format::Esm)),
            "STARTS_RECORDING" => {
                let asks =
                    |(name, value): &(String, String)| name == "OCAMLRUNPARAM" && Options::asks_for_backtraces(value);
                number(u8::from(options.record_backtraces || options.env.iter().any(asks)))
            }
            "isMainScript" => return nodes::parse_own(self.is_main_script(), position.span()),
            "nodeRequire" => return nodes::parse_own(self.node_require(), position.span()),
            "ifLinked" => return nodes::parse_own("var ifLinked = a => a", position.span()),
            _ => panic!("the linker has no value for `{name}` in config.js"),
        };
        vec![nodes::var(nodes::ident(&name.into(), position.span()), value)]
    }

    /// Bundlers leave these alone, since none calls `require` by name. It is only the fallback
    /// for releases of Node before 20.16.
    fn node_require(&self) -> &'static str {
        match (self.options.target_env, self.options.format) {
            (TargetEnv::Browser, _) => "var nodeRequire = a => {}",
            (_, Format::Esm | Format::Iife) => "var nodeRequire = a => globalThis.process?.getBuiltinModule?.(a)",
            (TargetEnv::Nodejs, _) => "var nodeRequire = a => (process.getBuiltinModule ?? module.require)(a)",
            (TargetEnv::Isomorphic, _) => {
                "var nodeRequire = a => {
                    try { return globalThis.process?.versions.node && (process.getBuiltinModule ?? module.require)(a) } catch {}
                }"
            }
        }
    }

    /// An ES module cannot tell without `import.meta`, which bundlers warn of.
    fn is_main_script(&self) -> &'static str {
        match self.options.format {
            _ if self.options.wrap_with_fun.is_some() => "var isMainScript = 0",
            Format::Esm => "var isMainScript = 0",
            _ if self.meets_javascript() => {
                "var isMainScript = typeof module == 'object'
                    ? module == globalThis.process?.mainModule : !globalThis.process?.versions?.node"
            }
            _ => "var isMainScript = typeof module == 'object' && module == globalThis.process?.mainModule",
        }
    }

    fn meets_javascript(&self) -> bool {
        self.library_version > 0 || self.has_stubs || self.options.free_externals
    }
}

/// The version of the js_of_ocaml library that a program holds, as 100 * major + minor, or 0.
pub fn library_version(program: &Program) -> u32 {
    let slot_of = |unit| {
        let mut names = program.unit_names.iter();
        names.position(|name| name.as_deref() == Some(unit))
    };
    let Some(slot) = slot_of("Jsoo_runtime__Runtime_version") else {
        return slot_of("Js_of_ocaml__Js").map_or(0, |_| 400);
    };
    // The unit is two strings, and the linker puts its constants in slots next to its own.
    let nearby = (1..=3).flat_map(|distance| [slot.wrapping_sub(distance), slot + distance]);
    let mut constants = nearby.filter_map(|slot| program.globals.get(slot));
    constants
        .find_map(|&constant| version_in(program, constant, 1))
        // A development build of the library may have no number.
        .unwrap_or(604)
}

fn version_in(program: &Program, datum: Datum, depth: u32) -> Option<u32> {
    let Datum::Object(id) = datum else {
        return None;
    };
    match &program.heap[id] {
        Object::String(bytes) => {
            let mut numbers = std::str::from_utf8(bytes).ok()?.split(['.', '+', '-', '~']);
            let mut next = || numbers.next()?.parse::<u8>().ok().map(u32::from);
            Some(next()? * 100 + next()?)
        }
        Object::Block { fields, .. } if depth > 0 => version_in(program, *fields.first()?, depth - 1),
        _ => None,
    }
}
