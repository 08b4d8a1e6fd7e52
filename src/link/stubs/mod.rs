//! Users' stub files, in js_of_ocaml's format: see docs/stubs.md.

mod annotation;
mod file;
mod load;
mod macros;
mod numeric;
mod signature;
mod split;

use rustc_hash::FxHashMap;
use swc_atoms::Atom;
use swc_ecma_ast::ImportDecl;
use swc_ecma_visit::VisitMutWith;

pub use self::file::StubFile;
use self::split::{Fragment, Splitter};
use crate::diagnostic::Diagnostic;
use crate::link::part::{Links, Renamer, Symbol};
use crate::link::position::{Position, STUB_SPACE};
use crate::link::runtime::builtins::{Builtin, Builtins};
use crate::link::runtime::config::Config;

#[derive(Default)]
pub struct Stubs {
    pub files: Vec<StubFile>,
    /// In the order of the files, and of the text in each.
    pub fragments: Vec<Fragment>,
    layouts: Vec<Layout>,
    /// The fragment that provides each name, once overriding is settled.
    providers: FxHashMap<Atom, usize>,
    /// The provided name that each `//Alias` stands for.
    aliases: FxHashMap<Atom, Atom>,
    warnings: Vec<Diagnostic>,
}

struct Layout {
    /// Where the file starts when all are laid end to end.
    start: u32,
    line_starts: Vec<usize>,
    imports: Vec<ImportDecl>,
}

/// Whether a stub of the same name replaces a declaration inside the runtime too. The runtime's
/// own helpers are not an interface, and a stub that shares a name with one does so by chance.
pub fn can_replace(builtin: &Builtin) -> bool {
    let name = builtin.name;
    builtin.is_exported() && name.contains('_') && name.starts_with(char::is_lowercase)
}

impl Stubs {
    pub fn read(files: &[StubFile], config: &Config, builtins: &Builtins) -> Result<Self, Diagnostic> {
        let mut stubs = Self::default();
        let mut start = 0;
        for file in files {
            let file = file.normalised();
            // Build systems may name a library's stubs once for each of its users.
            if stubs.files.iter().any(|f| f.name == file.name && f.text == file.text) {
                continue;
            }
            let end = start + file.text.len() + 1;
            if end >= STUB_SPACE {
                return Err(Diagnostic::error("the stub files exceed 1 GiB").in_file(file.name));
            }
            let mut splitter = Splitter {
                file: &file,
                index: stubs.files.len(),
                start: Position::Stub(start as u32).raw(),
                config,
                warnings: &mut stubs.warnings,
            };
            let (fragments, imports) = splitter.split()?;
            let line_starts = file.text.match_indices('\n').map(|(offset, _)| offset + 1);
            stubs.layouts.push(Layout {
                start: start as u32,
                line_starts: [0].into_iter().chain(line_starts).collect(),
                imports,
            });
            stubs.files.push(file);
            for fragment in fragments {
                stubs.add(fragment, builtins);
            }
            start = end;
        }
        Ok(stubs)
    }

    /// The last definition of a name wins, unless an earlier one is specific to the target.
    fn add(&mut self, fragment: Fragment, builtins: &Builtins) {
        let annotations = &fragment.annotations;
        if let Some(name) = &annotations.provides {
            let replaced = match self.providers.get(name).map(|&index| &self.fragments[index]) {
                Some(old) if old.annotations.targeted && !annotations.targeted => return,
                Some(old) if old.annotations.weak => None,
                Some(old) if annotations.targeted && !old.annotations.targeted => None,
                Some(old) => Some(format!("the one in {}", self.files[old.file].name)),
                None => (builtins.export(name))
                    .filter(|&id| can_replace(builtins.get(id)))
                    .map(|_| "the runtime's".to_owned()),
            };
            if let Some(replaced) = replaced {
                let title = format!("this definition of `{name}` replaces {replaced}");
                let warning = self.at(Diagnostic::warning(title), &fragment, fragment.offset);
                self.warnings.push(warning);
            }
            self.aliases.remove(name);
            self.providers.insert(name.clone(), self.fragments.len());
            let aliases = annotations.aliases.iter();
            self.aliases.extend(aliases.map(|alias| (alias.clone(), name.clone())));
        }
        self.fragments.push(fragment);
    }

    fn at(&self, diagnostic: Diagnostic, fragment: &Fragment, offset: usize) -> Diagnostic {
        let file = &self.files[fragment.file];
        diagnostic.in_file(&file.name).at_offset(&file.text, offset)
    }

    /// The symbol for a provided name or an alias.
    pub fn symbol(&self, name: &str) -> Option<Symbol> {
        if self.providers.is_empty() {
            return None;
        }
        let name = Atom::from(name);
        let name = self.aliases.get(&name).unwrap_or(&name);
        self.providers.contains_key(name).then(|| Symbol::Stub(name.clone()))
    }

    /// The fragment behind a provided name or an alias.
    pub fn provider(&self, name: &str) -> Option<usize> {
        match self.symbol(name)? {
            Symbol::Stub(name) => self.definer(&name),
            _ => None,
        }
    }

    pub fn provided_names(&self) -> impl Iterator<Item = &str> {
        self.providers.keys().chain(self.aliases.keys()).map(Atom::as_str)
    }

    /// The fragment whose `//Provides` has this name.
    pub fn definer(&self, name: &Atom) -> Option<usize> {
        self.providers.get(name).copied()
    }

    /// The fragments of the shared scope that are linked in any case.
    pub fn always(&self) -> impl Iterator<Item = usize> {
        let fragments = self.fragments.iter().enumerate();
        let always = fragments.filter(|(_, f)| f.annotations.always && !f.is_prelude());
        always.filter_map(|(index, fragment)| match &fragment.annotations.provides {
            Some(name) => self.definer(name),
            None => Some(index),
        })
    }

    /// A stub may also compute the name, or be given it by OCaml code.
    pub fn may_look_up(&self, named_value: &str) -> bool {
        let mut texts = self.files.iter().map(|file| &file.text);
        texts.any(|text| {
            let code = text.lines().filter(|line| !line.trim_start().starts_with("//"));
            let mut mentions = code.flat_map(|line| line.split("caml_named_value").skip(1));
            let asks_for_a_literal =
                |rest: &str| rest.trim_start().strip_prefix('(').is_some_and(starts_with_whole_literal);
            text.contains(named_value) || !mentions.all(asks_for_a_literal)
        })
    }

    /// The imports that are used or have no names, with their final names.
    pub fn imports(&self, names: &FxHashMap<Symbol, Atom>) -> Vec<ImportDecl> {
        let mut kept = Vec::new();
        for (file, layout) in self.layouts.iter().enumerate() {
            for mut import in layout.imports.iter().cloned() {
                let for_effect = import.specifiers.is_empty();
                let mut links = Links::default();
                import.specifiers.retain(|specifier| {
                    let local = &specifier.local().sym;
                    let symbol = Symbol::Import(file, local.clone());
                    links.insert(local.clone(), symbol.clone());
                    names.contains_key(&symbol)
                });
                if for_effect || !import.specifiers.is_empty() {
                    let links = &links;
                    import.visit_mut_with(&mut Renamer { links, names });
                    kept.push(import);
                }
            }
        }
        kept
    }

    /// The file of a `Position::Stub`, and the offset in it.
    fn find(&self, position: u32) -> (usize, usize) {
        let file = self.layouts.partition_point(|l| l.start <= position) - 1;
        (file, (position - self.layouts[file].start) as usize)
    }

    /// The file, line and column of a `Position::Stub`. They start at 0, and columns count bytes.
    pub fn locate(&self, position: u32) -> (usize, u32, u32) {
        let (file, offset) = self.find(position);
        let layout = &self.layouts[file];
        let line = layout.line_starts.partition_point(|&start| start <= offset) - 1;
        (file, line as u32, (offset - layout.line_starts[line]) as u32)
    }

    /// The names of the file and the fragment at a `Position::Stub`.
    pub fn describe(&self, position: u32) -> (&str, &str) {
        let (file, offset) = self.find(position);
        let after = (self.fragments).partition_point(|f| (f.file, f.offset) <= (file, offset));
        let fragment = self.fragments[..after].last().filter(|f| f.file == file);
        let name = fragment.and_then(|fragment| fragment.annotations.provides.as_deref());
        (&self.files[file].name, name.unwrap_or("(always linked)"))
    }
}

/// Whether the text after an opening parenthesis is one string literal and the closing one.
fn starts_with_whole_literal(arguments: &str) -> bool {
    let rest = arguments.trim_start().strip_prefix(['"', '\'']);
    let after = rest.and_then(|rest| rest.split_once(['"', '\'']));
    after.is_some_and(|(_, after)| after.trim_start().starts_with(')'))
}
