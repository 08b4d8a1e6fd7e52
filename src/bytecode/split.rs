//! Takes a `.cma` file apart into `.cmo` files.

use super::damage::{ENDS_EARLY, Parsed};
use super::magic::{FileKind, MAGIC_SIZE, identify};
use super::marshal::{Value, encode_record};
use super::unit::{Unit, UnitFile};
use crate::diagnostic::Diagnostic;

/// Fields of a unit's descriptor.
const CODE_POSITION: usize = 1;
const DEBUG_POSITION: usize = 8;
const DEBUG_SIZE: usize = 9;

/// The name of each unit of a `.cmo` or `.cma` file, and a `.cmo` file that holds it.
pub fn split_units(bytes: &[u8]) -> Result<Vec<(String, Vec<u8>)>, Diagnostic> {
    let (kind, version) = identify(bytes)?;
    let file = UnitFile::open(bytes, kind, version)?;
    let units = file.units()?;
    if kind != FileKind::Archive {
        return Ok(units.iter().map(|unit| (unit.name.to_string(), bytes.to_vec())).collect());
    }
    let magic = [b"Caml1999O", &bytes[MAGIC_SIZE - 3..MAGIC_SIZE]].concat();
    let split = file.descriptor.root().field(0).and_then(Value::list).and_then(|records| {
        let pairs = units.iter().zip(records);
        pairs.map(|(unit, record)| Ok((unit.name.to_string(), unit_file(&magic, unit, record)?))).collect()
    });
    split.map_err(|damage| damage.within("its table of contents"))
}

fn unit_file(magic: &[u8], unit: &Unit<'_>, record: Value<'_>) -> Parsed<Vec<u8>> {
    let debug_data = match unit.debug_data {
        Some(rest) => rest.get(..record.field(DEBUG_SIZE)?.index()?).ok_or(ENDS_EARLY)?,
        None => &[],
    };
    let code_start = MAGIC_SIZE + size_of::<u32>();
    let code_end = code_start + unit.code.len();
    let debug_start = if debug_data.is_empty() { 0 } else { code_end };
    let descriptor =
        encode_record(record, &[(CODE_POSITION, code_start as i64), (DEBUG_POSITION, debug_start as i64)])?;
    let descriptor_start = (code_end + debug_data.len()) as u32;
    Ok([magic, &descriptor_start.to_be_bytes(), unit.code, debug_data, &descriptor].concat())
}
