//! What a program is told about code that cannot work as it would under ocamlrun.

use std::collections::{BTreeMap, BTreeSet};

use crate::diagnostic::Diagnostic;
use crate::open_world;

/// One line for each unit, from the unit and the name of each call.
pub fn missing_externals<'a>(calls: impl Iterator<Item = (Option<&'a str>, &'a str)>) -> Vec<Diagnostic> {
    let mut by_unit: BTreeMap<_, BTreeSet<_>> = BTreeMap::new();
    for (unit, name) in calls {
        by_unit.entry(unit).or_default().insert(name);
    }
    by_unit.into_iter().map(|(unit, names)| missing_in_unit(unit, &names)).collect()
}

fn missing_in_unit(unit: Option<&str>, names: &BTreeSet<&str>) -> Diagnostic {
    let loading = names.iter().filter(|name| open_world::is_loading_external(name)).count();
    let remedy = match loading {
        0 => "a stub file",
        _ if loading == names.len() => "--toplevel or --dynlink",
        _ => "a stub file, and --toplevel or --dynlink",
    };
    let noun = if names.len() == 1 { "external" } else { "externals" };
    let list = Vec::from_iter(names.iter().copied()).join("`, `");
    let title = format!("{} calls the {noun} `{list}`, which nothing provides", culprit(unit));
    Diagnostic::warning(format!("{title}: pass {remedy}, or a call may raise Failure"))
}

pub fn wide_integer(original: i64, unit: Option<&str>) -> Diagnostic {
    Diagnostic::warning(format!("{} has the integer {original}, which does not fit in 32 bits", culprit(unit)))
        .with_hint(format!("it becomes {}; Int64 keeps all of it", original as i32))
}

/// Node's parser runs out of stack at about half as much again.
pub const DEEPEST_STATEMENT: u32 = 900;

pub fn deep_statements(unit: Option<&str>) -> Diagnostic {
    let title = format!("{} nests loops, handlers or conditionals over {DEEPEST_STATEMENT} deep", culprit(unit));
    Diagnostic::warning(title).with_hint("engines may fail to parse it; move the inner part into a function of its own")
}

fn culprit(unit: Option<&str>) -> String {
    unit.map_or("the program".to_owned(), |unit| format!("module {unit}"))
}
