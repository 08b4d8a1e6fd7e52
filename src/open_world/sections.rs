//! The symbol table and the list of interfaces, as the OCaml values that `Toploop` and `Dynlink` expect.
//!
//! They are made afresh rather than copied from the executable, because a program that is joined
//! from units has none, and because hidden units must be left out.

use crate::bytecode::{Linkage, OcamlVersion, PREDEFINED_EXCEPTIONS, uses_identifiers};
use crate::ir::{Constant, Constants, UNIT, Value};

fn block(constants: &mut Constants, tag: u8, fields: &[Value]) -> Value {
    constants.add(Constant::Block { tag, fields: fields.into() })
}

/// A `Symtable.global_map`: the number of slots, and a `Map` from symbols to slots.
pub fn symbol_table(
    constants: &mut Constants,
    version: OcamlVersion,
    linkage: &Linkage,
    mut units: Vec<(&str, usize)>,
    slot_count: usize,
) -> Value {
    let has_stamps = uses_identifiers(version);
    let unit_tag = if has_stamps { 2 } else { 0 };
    // The map's order goes by stamp or else by name. Identifiers put exceptions first, and symbols last.
    units.sort_unstable();
    let mut exceptions: Vec<_> = linkage.exception_stamps.into_iter().zip(PREDEFINED_EXCEPTIONS).zip(0..).collect();
    exceptions.sort_unstable();

    let mut entries = Vec::new();
    for (name, slot) in units {
        let name = constants.add_string(name.as_bytes());
        entries.push((block(constants, unit_tag, &[name]), slot));
    }
    for ((stamp, name), slot) in exceptions {
        let fields = [constants.add_string(name.as_bytes()), Value::Int(stamp as i32)];
        entries.push((block(constants, unit_tag + 1, &fields[..1 + usize::from(has_stamps)]), slot));
    }
    if has_stamps {
        entries.rotate_right(PREDEFINED_EXCEPTIONS.len());
    }
    let map = balanced_map(constants, &entries);
    block(constants, 0, &[Value::Int(slot_count as i32), map])
}

fn balanced_map(constants: &mut Constants, entries: &[(Value, usize)]) -> Value {
    let (left, [(key, slot), right @ ..]) = entries.split_at(entries.len() / 2) else { return UNIT };
    let height = Value::Int(entries.len().ilog2() as i32 + 1);
    let fields =
        [balanced_map(constants, left), *key, Value::Int(*slot as i32), balanced_map(constants, right), height];
    block(constants, 0, &fields)
}

/// A `(string * Digest.t option) list`.
pub fn interface_list<'a>(
    constants: &mut Constants,
    interfaces: impl DoubleEndedIterator<Item = (&'a String, &'a Vec<u8>)>,
) -> Value {
    interfaces.rfold(UNIT, |rest, (name, digest)| {
        let digest = constants.add_string(digest);
        let pair = [constants.add_string(name.as_bytes()), block(constants, 0, &[digest])];
        let entry = block(constants, 0, &pair);
        block(constants, 0, &[entry, rest])
    })
}

/// `Format`'s slot, and then an array of the fields of each function and its formatter.
pub fn flush_list(constants: &mut Constants, slot: Value, calls: &[[u32; 2]]) -> Value {
    let calls: Vec<Value> =
        calls.iter().map(|call| block(constants, 0, &call.map(|field| Value::Int(field as i32)))).collect();
    let calls = block(constants, 0, &calls);
    block(constants, 0, &[slot, calls])
}
