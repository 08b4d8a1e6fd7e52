//! Writes units anew for a container: laid out as OCaml does, but with a digest for their debug data.

use super::damage::Parsed;
use super::debug::digest_of;
use super::magic::{FileKind, MAGIC_SIZE, identify};
use super::marshal::{Replacements, Value, encode};
use super::unit::{Unit, UnitFile};
use crate::diagnostic::Diagnostic;
use crate::workers;

/// Fields of a unit's descriptor.
const CODE_POSITION: usize = 1;
const DEBUG_POSITION: usize = 8;
const DEBUG_SIZE: usize = 9;

const PART: &str = "its table of contents";

/// A unit, with its descriptor and the digest of its debug data, which is empty if it has none.
struct Member<'a> {
    unit: Unit<'a>,
    record: Value<'a>,
    digest: Vec<u8>,
}

/// A `.cmo` or `.cma` file that links as the given one does, and sooner.
pub fn repack_units(bytes: &[u8]) -> Result<Vec<u8>, Diagnostic> {
    let (kind, version) = identify(bytes)?;
    let file = UnitFile::open(bytes, kind, version)?;
    lay_out(&bytes[..MAGIC_SIZE], &members(&file)?, file.descriptor.root()).map_err(|damage| damage.within(PART))
}

/// The name of each unit of a `.cmo` or `.cma` file, and a `.cmo` file that holds it.
pub fn split_units(bytes: &[u8]) -> Result<Vec<(String, Vec<u8>)>, Diagnostic> {
    let (kind, version) = identify(bytes)?;
    let file = UnitFile::open(bytes, kind, version)?;
    let magic = [b"Caml1999O", &bytes[MAGIC_SIZE - 3..MAGIC_SIZE]].concat();
    let alone = |member: &Member| {
        let contents = lay_out(&magic, std::slice::from_ref(member), member.record);
        Ok((member.unit.name.to_string(), contents.map_err(|damage| damage.within(PART))?))
    };
    members(&file)?.iter().map(alone).collect()
}

fn members<'a>(file: &'a UnitFile<'_>) -> Result<Vec<Member<'a>>, Diagnostic> {
    let (units, root) = (file.units()?, file.descriptor.root());
    let records = if file.kind == FileKind::Archive { root.field(0).and_then(Value::list) } else { Ok(vec![root]) };
    let digests = workers::map(units.iter().map(|unit| unit.debug_data), |data| {
        let mut written = Vec::new();
        data.map(digest_of).transpose()?.inspect(|digest| digest.write(&mut written));
        Parsed::Ok(written)
    });
    let member = |((unit, record), digest): ((Unit<'a>, Value<'a>), Parsed<Vec<u8>>)| {
        let digest = digest.map_err(|damage| damage.within(&format!("module {}", unit.name)))?;
        Ok(Member { unit, record, digest })
    };
    units.into_iter().zip(records.map_err(|damage| damage.within(PART))?).zip(digests).map(member).collect()
}

fn lay_out(magic: &[u8], members: &[Member], descriptor: Value) -> Parsed<Vec<u8>> {
    let mut file = [magic, &[0; 4]].concat();
    let mut replacements = Replacements::default();
    for Member { unit, record, digest } in members {
        let debug_start = if digest.is_empty() { 0 } else { file.len() + unit.code.len() };
        let fields = [(CODE_POSITION, file.len()), (DEBUG_POSITION, debug_start), (DEBUG_SIZE, digest.len())];
        let fields = fields.map(|(index, number)| (index, number as i64)).to_vec();
        replacements.extend(record.identity().map(|identity| (identity, fields)));
        file.extend(unit.code);
        file.extend(digest);
    }
    let descriptor_start = (file.len() as u32).to_be_bytes();
    file[MAGIC_SIZE..][..4].copy_from_slice(&descriptor_start);
    file.extend(encode(descriptor, &replacements)?);
    Ok(file)
}
