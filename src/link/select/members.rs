//! Finds which of js_of_ocaml's fields and methods the linked stubs may use on the runtime's objects.
//!
//! The export `Class$name`, in stdlib-stubs/for-stubs/members/, gives that class the property `name`.

use rustc_hash::FxHashSet;
use swc_atoms::Atom;
use swc_ecma_ast::{MemberProp, ObjectPatProp, PropName, Str};
use swc_ecma_visit::{Visit, VisitWith};

use crate::link::Linker;
use crate::link::part::{Part, PartId};

/// The members that a stub names, of the classes among `parts`, which is sorted by id.
pub fn wanted(linker: &Linker, parts: &[Part]) -> Vec<PartId> {
    let is_linked = |id: PartId| parts.binary_search_by_key(&id, |part| part.id).is_ok();
    let mut properties = Properties::default();
    for (index, fragment) in linker.stubs.fragments.iter().enumerate() {
        if fragment.is_prelude() || is_linked(PartId::Fragment(index)) {
            fragment.stmts.visit_with(&mut properties);
        }
    }
    let members = linker.builtins.exports().filter(|(_, builtin)| builtin.module.contains("/for-stubs/members/"));
    let wanted = members.filter_map(|(id, builtin)| {
        let (class, property) = builtin.name.split_once('$')?;
        let class = PartId::Builtin(linker.builtins.export(class)?);
        (properties.0.contains(&Atom::from(property)) && is_linked(class)).then_some(PartId::Builtin(id))
    });
    wanted.collect()
}

/// The names that some code may read or write as properties.
#[derive(Default)]
struct Properties(FxHashSet<Atom>);

impl Visit for Properties {
    fn visit_member_prop(&mut self, prop: &MemberProp) {
        self.0.extend(prop.as_ident().map(|name| name.sym.clone()));
        prop.visit_children_with(self);
    }

    fn visit_object_pat_prop(&mut self, prop: &ObjectPatProp) {
        self.0.extend(match prop {
            ObjectPatProp::Assign(short) => Some(short.key.sym.clone()),
            ObjectPatProp::KeyValue(pair) => pair.key.as_ident().map(|name| name.sym.clone()),
            ObjectPatProp::Rest(_) => None,
        });
        prop.visit_children_with(self);
    }

    /// Of the names that a stub defines on its own objects, the runtime calls only this one.
    fn visit_prop_name(&mut self, key: &PropName) {
        self.0.extend(key.as_ident().filter(|name| name.sym == "compare").map(|name| name.sym.clone()));
        key.visit_children_with(self);
    }

    fn visit_str(&mut self, text: &Str) {
        self.0.extend(text.value.as_str().map(Atom::from));
    }
}
