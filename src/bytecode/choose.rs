//! Decides which units make up a program, as `ocamlc` would, and checks that they fit together.

use rustc_hash::{FxHashMap, FxHashSet};

use super::unit::{Relocation, Unit};
use crate::diagnostic::Diagnostic;

/// A unit on offer, in link order.
pub(super) struct Candidate<'a> {
    pub unit: Unit<'a>,
    /// The index and name of the input that holds it.
    pub input: usize,
    pub file_name: &'a str,
    /// It is linked even if nothing needs it.
    pub always: bool,
}

pub(super) fn choose<'c, 'a>(
    candidates: &'c [Candidate<'a>],
    warnings: &mut Vec<Diagnostic>,
) -> Result<Vec<&'c Candidate<'a>>, Diagnostic> {
    // Units refer only to earlier ones, so one pass from the end finds all that are needed.
    let mut chosen = Vec::new();
    let mut needed = FxHashSet::default();
    for candidate in candidates.iter().rev() {
        let unit = &candidate.unit;
        if candidate.always || unit.defined().any(|name| needed.contains(name)) {
            needed.extend(unit.needed());
            for name in unit.defined() {
                needed.remove(name);
            }
            chosen.push(candidate);
        }
    }
    chosen.reverse();
    if !needed.is_empty() {
        report_missing(&chosen, candidates, warnings)?;
    }
    check_interfaces(&chosen)?;
    Ok(chosen)
}

/// A unit that is read must be there. One that is only wanted for its initialiser gets a warning:
/// js_of_ocaml links without it, and projects that only target JavaScript rely on that.
fn report_missing(
    chosen: &[&Candidate<'_>],
    candidates: &[Candidate<'_>],
    warnings: &mut Vec<Diagnostic>,
) -> Result<(), Diagnostic> {
    let mut defined = FxHashSet::default();
    for user in chosen {
        defined.extend(user.unit.defined());
        for (_, relocation) in &user.unit.relocations {
            if let Relocation::GetUnit(name) = relocation
                && !defined.contains(&**name)
            {
                return Err(missing_unit(user, name, candidates));
            }
        }
        for name in &user.unit.required {
            if defined.insert(name) {
                let title =
                    format!("module {} uses externals of module {name}, which is not linked before it", user.unit.name);
                let hint = format!("this is harmless if {name} is only an interface");
                warnings.push(Diagnostic::warning(title).with_hint(hint).in_file(user.file_name));
            }
        }
    }
    Ok(())
}

fn missing_unit(user: &Candidate<'_>, name: &str, candidates: &[Candidate<'_>]) -> Diagnostic {
    let defines_it = |other: &&Candidate<'_>| other.unit.defined().any(|found| found == name);
    let (problem, hint) = match candidates.iter().find(defines_it) {
        Some(later) => ("comes after it", format!("put {} before {}", later.file_name, user.file_name)),
        None => ("is not among the inputs", format!("put the .cmo or .cma file that holds {name} before this one")),
    };
    let user_name = &user.unit.name;
    Diagnostic::error(format!("module {user_name} needs module {name}, which {problem}"))
        .with_hint(hint)
        .in_file(user.file_name)
}

/// Units that disagree about an interface would read the wrong fields of each other.
fn check_interfaces(chosen: &[&Candidate<'_>]) -> Result<(), Diagnostic> {
    let mut first_users = FxHashMap::default();
    for user in chosen {
        for &(interface, digest) in &user.unit.interfaces {
            let (expected, first) = *first_users.entry(interface).or_insert((digest, user));
            if digest != expected {
                let title = format!(
                    "this file and {} were compiled against different interfaces of module {}",
                    first.file_name,
                    String::from_utf8_lossy(interface)
                );
                return Err(Diagnostic::error(title)
                    .with_hint("one of them is out of date: build both again")
                    .in_file(user.file_name));
            }
        }
    }
    Ok(())
}
