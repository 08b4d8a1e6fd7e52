//! What a program is told about code that cannot work as it would under ocamlrun.

use crate::diagnostic::Diagnostic;
use crate::open_world;

pub fn missing_external(name: &str, unit: Option<&str>) -> Diagnostic {
    let remedy = match open_world::is_loading_external(name) {
        true => "--toplevel or --dynlink".to_owned(),
        false => format!("a stub file with `//Provides: {name}`"),
    };
    Diagnostic::warning(format!("{} calls the external `{name}`, which nothing provides", culprit(unit)))
        .with_hint(format!("the call will raise Failure; to provide it, pass {remedy}"))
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
