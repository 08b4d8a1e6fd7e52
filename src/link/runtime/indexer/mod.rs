//! The build script's work: splits the runtime's modules into declarations and writes the index
//! that `builtins.rs` reads.
//!
//! The table has one line a declaration, with these fields between tabs: name, module, flags, the
//! ends of its minified and readable texts, its links (`name=line`, between spaces), and its `@blocks` tag.

mod compact;
mod module;

use std::collections::HashMap;
use std::fmt::Write;
use std::path::Path;
use std::{fs, thread};

use module::{Declaration, Kind, Module};

#[derive(Default)]
pub struct Index {
    pub table: String,
    pub minified: String,
    pub readable: String,
}

/// Gives the index, and a message for each breach of the rules in docs/runtime.md.
pub fn index(folders: &[&str]) -> (Index, Vec<String>) {
    let mut paths = Vec::new();
    for folder in folders {
        find_modules(folder, &mut paths);
    }
    let modules = read_modules(&paths);
    let mut errors: Vec<String> = modules.iter().flat_map(|m| m.errors.clone()).collect();

    let declarations: Vec<(&Module, &Declaration)> =
        modules.iter().flat_map(|module| module.declarations.iter().map(move |item| (module, item))).collect();
    let scopes = module_scopes(&modules, &declarations, &mut errors);

    let mut index = Index::default();
    let mut exporters = HashMap::new();
    for &(module, declaration) in &declarations {
        let (name, path) = (&declaration.name, &module.path);
        let mut report = |text| errors.push(format!("{path}:{}: {text}", declaration.line));
        if declaration.exported
            && let Some(other) = exporters.insert(name, path)
        {
            report(format!("`{name}` is also exported by {other}"));
        }
        let mut links = Vec::new();
        let mut flags = declaration.tags.clone();
        for used in &declaration.free_names {
            let Some(&line) = scopes.get(&(path.as_str(), used.as_str())) else {
                continue;
            };
            let target = declarations[line].1.kind;
            if declaration.kind == Kind::Alias && target != Kind::Variable {
                flags.push('a');
            }
            // The linker replaces constants by name, without looking at scopes.
            if matches!(target, Kind::Constant | Kind::Alias) && declaration.locals.contains(used) {
                report(format!("`{name}` both uses and shadows `{used}`"));
            }
            links.push(format!("{used}={line}"));
        }
        flags.extend(declaration.exported.then_some('e'));
        flags.extend((declaration.kind == Kind::Object).then_some('o'));
        flags.extend((declaration.kind == Kind::Constant).then_some('k'));
        index.minified += &declaration.minified;
        index.readable += &declaration.readable;
        let (minified, readable) = (index.minified.len(), index.readable.len());
        let links = links.join(" ");
        let (table, signature) = (&mut index.table, &declaration.signature);
        let _ = writeln!(table, "{name}\t{path}\t{flags}\t{minified}\t{readable}\t{links}\t{signature}");
    }
    (index, errors)
}

fn find_modules(folder: &str, paths: &mut Vec<String>) {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let mut names: Vec<_> = entries.map(|entry| entry.file_name()).collect();
    names.sort();
    for name in names {
        let path = format!("{folder}/{}", name.to_string_lossy());
        if Path::new(&path).is_dir() {
            find_modules(&path, paths);
        } else if path.ends_with(".js") {
            paths.push(path);
        }
    }
}

fn read_modules(paths: &[String]) -> Vec<Module> {
    thread::scope(|scope| {
        let spawn = |path| {
            let builder = thread::Builder::new().stack_size(32 << 20);
            builder.spawn_scoped(scope, move || Module::read(path))
        };
        let threads: Vec<_> = paths.iter().map(|path| spawn(path.as_str())).collect();
        threads
            .into_iter()
            .map(|thread| thread.expect("a thread starts").join())
            .map(|module| module.expect("swc handles the module"))
            .collect()
    })
}

/// For each module and top-level name, the line of the table that the name stands for.
fn module_scopes<'a>(
    modules: &'a [Module],
    declarations: &[(&'a Module, &'a Declaration)],
    errors: &mut Vec<String>,
) -> HashMap<(&'a str, &'a str), usize> {
    let mut own = HashMap::new();
    for (line, (module, declaration)) in declarations.iter().enumerate() {
        own.insert((module.path.as_str(), declaration.name.as_str()), line);
    }
    let mut scopes = own.clone();
    for module in modules {
        for import in &module.imports {
            match own.get(&(import.module.as_str(), import.name.as_str())) {
                Some(&line) if declarations[line].1.exported => {
                    scopes.insert((&module.path, &import.local), line);
                }
                _ => errors.push(format!(
                    "{}:{}: {} does not export `{}`",
                    module.path, import.line, import.module, import.name
                )),
            }
        }
    }
    scopes
}
