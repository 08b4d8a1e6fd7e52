//! Other definitions of runtime functions, for when a stub replaces what js_of_ocaml's would call.
//!
//! `a$via$b`, in stdlib-stubs/for-stubs/detours.js, stands in for `a` if `b` is replaced or takes a detour itself.

use rustc_hash::FxHashMap;

use super::builtins::{BuiltinId, Builtins};

pub struct Detours(FxHashMap<BuiltinId, BuiltinId>);

impl Detours {
    pub fn find(builtins: &Builtins, is_replaced: impl Fn(&str) -> bool) -> Self {
        let id_of =
            |name| builtins.export(name).unwrap_or_else(|| panic!("a detour names `{name}`, which is no export"));
        // A function, what it would call, and the declaration that does call that.
        let mut routes = Vec::new();
        for (id, builtin) in builtins.exports() {
            let target = || builtin.alias_of();
            if let Some((function, callee)) = builtin.name.split_once("$via$") {
                routes.push((id_of(function), id_of(callee), target().unwrap_or(id)));
            } else if builtin.name.starts_with("unix_") {
                // OCaml 4's name for the same external.
                let is_renamed = |&new: &BuiltinId| builtins.get(new).name.strip_prefix("caml_") == Some(builtin.name);
                routes.extend(target().filter(is_renamed).map(|new| (id, new, new)));
            }
        }
        let mut taken = FxHashMap::default();
        loop {
            let known = taken.len();
            for &(function, callee, detour) in &routes {
                if is_replaced(builtins.get(callee).name) || taken.contains_key(&callee) {
                    taken.entry(function).or_insert(detour);
                }
            }
            if taken.len() == known {
                return Self(taken);
            }
        }
    }

    /// An alias goes the way of its target.
    pub fn of(&self, builtins: &Builtins, id: BuiltinId) -> Option<BuiltinId> {
        builtins.aliases(id).find_map(|id| self.0.get(&id).copied())
    }
}
