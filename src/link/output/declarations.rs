//! TypeScript declarations for a program's exports.

use std::fmt::Write;

use swc_ecma_ast::Ident;

use super::wrapper::{distinct_exports, is_export_name};
use crate::boundary::{Export, ExportKind};
use crate::options::{Format, Options};

pub fn write(exports: &[Export], options: &Options) -> String {
    let exports = distinct_exports(exports);
    let mut object = String::from("{\n");
    for export in &exports {
        let key = match is_export_name(&export.name) {
            true => export.name.clone(),
            false => serde_json::Value::from(&*export.name).to_string(),
        };
        let _ = writeln!(object, "  {key}: {};", type_of(export));
    }
    object.push('}');

    if let Some(name) = &options.wrap_with_fun {
        let function = format!("function {name}(global: object): {object};\n");
        return match options.format {
            Format::Esm => format!("export {function}export default {name};\n"),
            Format::Iife => format!("declare {function}"),
            Format::Script | Format::Cjs => format!("declare {function}export = {name};\n"),
        };
    }
    let mut text = String::new();
    let named = exports.iter().filter(|export| is_export_name(&export.name));
    let local = |base: &str| {
        let mut name = format!("_{base}");
        while exports.iter().any(|export| export.name == name) {
            name.push('_');
        }
        name
    };
    for export in named {
        let (name, kind) = (&export.name, type_of(export));
        let _ = match (options.format, Ident::verify_symbol(name).is_ok()) {
            (Format::Iife, true) => writeln!(text, "declare var {name}: {kind};"),
            (Format::Iife, false) => Ok(()),
            (_, true) => writeln!(text, "export declare const {name}: {kind};"),
            // A reserved word can be exported but not declared.
            (_, false) => {
                let local = local(name);
                writeln!(text, "declare const {local}: {kind};\nexport {{ {local} as {name} }};")
            }
        };
    }
    if options.format == Format::Esm && !exports.iter().any(|export| export.name == "default") {
        let local = local("exports");
        let _ = writeln!(text, "declare const {local}: {object};\nexport default {local};");
    } else if options.format != Format::Iife && text.is_empty() {
        text += "export {};\n";
    }
    text
}

fn type_of(export: &Export) -> String {
    let Some(parameters) = &export.parameters else {
        return type_name(export.kind).to_owned();
    };
    let declare = |(number, &kind): (u32, &ExportKind)| match kind {
        ExportKind::Ignored => format!("arg{number}?: unknown"),
        _ => format!("arg{number}: {}", type_name(kind)),
    };
    let parameters: Vec<_> = (1..).zip(parameters).map(declare).collect();
    format!("({}) => {}", parameters.join(", "), type_name(export.kind))
}

fn type_name(kind: ExportKind) -> &'static str {
    match kind {
        ExportKind::Unknown | ExportKind::Ignored => "unknown",
        ExportKind::Number => "number",
        ExportKind::String => "string",
        ExportKind::Boolean => "boolean",
    }
}
