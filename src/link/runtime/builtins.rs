//! The runtime's declarations, as the build script indexed them.

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use crate::boundary::{Provided, Purity};

static TABLE: &str = include_str!(concat!(env!("OUT_DIR"), "/index.tsv"));
static MINIFIED: &str = include_str!(concat!(env!("OUT_DIR"), "/minified.js"));
static READABLE: &str = include_str!(concat!(env!("OUT_DIR"), "/readable.js"));

index_vec::define_index_type! { pub struct BuiltinId = u32; }

pub struct Builtin {
    pub name: &'static str,
    pub module: &'static str,
    flags: &'static str,
    pub minified: &'static str,
    pub readable: &'static str,
    links: &'static str,
    signature: &'static str,
}

impl Builtin {
    pub fn is_exported(&self) -> bool {
        self.flags.contains('e')
    }

    pub fn is_object(&self) -> bool {
        self.flags.contains('o')
    }

    pub fn may_be_constant(&self) -> bool {
        self.flags.contains('k')
    }

    /// Whether the linker supplies its value.
    pub fn is_configuration(&self) -> bool {
        self.module == "runtime-js/config.js"
    }

    /// Whether it is there only because stubs may expect it.
    pub fn is_for_stubs(&self) -> bool {
        self.module.starts_with("stdlib-stubs/for-stubs/")
    }

    /// The other declarations that it mentions, under the names it knows them by.
    pub fn links(&self) -> impl Iterator<Item = (&'static str, BuiltinId)> + use<> {
        self.links.split(' ').filter_map(|link| {
            let (name, line) = link.split_once('=')?;
            Some((name, BuiltinId::new(line.parse().ok()?)))
        })
    }

    pub fn alias_of(&self) -> Option<BuiltinId> {
        let link = self.flags.contains('a').then(|| self.links().next());
        Some(link??.1)
    }
}

pub struct Builtins {
    all: IndexVec<BuiltinId, Builtin>,
    exports: FxHashMap<&'static str, BuiltinId>,
}

impl Builtins {
    pub fn load() -> Self {
        let mut all = IndexVec::<BuiltinId, Builtin>::new();
        let mut exports = FxHashMap::default();
        let mut starts = (0, 0);
        for line in TABLE.lines() {
            let mut fields = line.split('\t');
            let mut field = || fields.next().expect("the index has seven fields a line");
            let (name, module, flags) = (field(), field(), field());
            let mut offset = || field().parse().expect("the index holds an offset here");
            let ends: (usize, usize) = (offset(), offset());
            let id = all.push(Builtin {
                name,
                module,
                flags,
                minified: &MINIFIED[starts.0..ends.0],
                readable: &READABLE[starts.1..ends.1],
                links: field(),
                signature: field(),
            });
            if all[id].is_exported() {
                exports.insert(name, id);
            }
            starts = ends;
        }
        Self { all, exports }
    }

    pub fn get(&self, id: BuiltinId) -> &Builtin {
        &self.all[id]
    }

    pub fn iter(&self) -> impl Iterator<Item = &Builtin> {
        self.all.iter()
    }

    pub fn exports(&self) -> impl Iterator<Item = (BuiltinId, &Builtin)> {
        self.all.iter_enumerated().filter(|(_, builtin)| builtin.is_exported())
    }

    pub fn export(&self, name: &str) -> Option<BuiltinId> {
        self.exports.get(name).copied()
    }

    /// The declaration itself, then each one that it is an alias of.
    pub fn aliases(&self, id: BuiltinId) -> impl Iterator<Item = BuiltinId> {
        std::iter::successors(Some(id), |&id| self.all[id].alias_of()).take(self.all.len())
    }

    pub fn follow_aliases(&self, id: BuiltinId) -> BuiltinId {
        self.aliases(id).last().unwrap_or(id)
    }

    /// What the tags promise. An alias also has those of its target.
    pub fn provided(&self, id: BuiltinId) -> Provided {
        let has = |flag| self.aliases(id).any(|id| self.all[id].flags.contains(flag));
        let purity = if has('p') {
            Purity::Pure
        } else if has('r') {
            Purity::Reads
        } else {
            Purity::Effectful
        };
        Provided { purity, captures_arguments: !has('i'), from_stub: false }
    }

    /// The text of its `@blocks` tag, or what the lack of one means in its module.
    pub fn signature(&self, id: BuiltinId) -> &'static str {
        const FACING_JAVASCRIPT: [&str; 4] =
            ["runtime-js/interop/", "stdlib-stubs/for-stubs/", "stdlib-stubs/graphics/", "stdlib-stubs/loading/"];
        let faces_javascript = |id: BuiltinId| FACING_JAVASCRIPT.iter().any(|it| self.all[id].module.starts_with(it));
        let tagged = self.aliases(id).map(|id| self.all[id].signature).find(|text| !text.is_empty());
        tagged.unwrap_or(if self.aliases(id).any(faces_javascript) { "!" } else { "_" })
    }

    pub fn holds_string(&self, text: &str) -> bool {
        MINIFIED.contains(&format!("\"{text}\""))
    }
}

#[cfg(test)]
mod tests {
    use super::Builtins;
    use crate::analysis::layout::Signature;

    #[test]
    fn every_blocks_tag_can_be_read() {
        let builtins = Builtins::load();
        for (id, builtin) in builtins.exports() {
            assert!(Signature::parse(builtins.signature(id)).is_some(), "{}", builtin.name);
        }
    }
}
