//! The global table: constants, predefined exceptions and compilation units.

use crate::bytecode::{self, Datum, Object, ObjectId, PREDEFINED_EXCEPTIONS};
use crate::ir::{self, Constant, External, Location, Value};
use index_vec::{IndexVec, index_vec};

#[derive(Clone, Copy)]
enum Conversion {
    NotStarted,
    Started,
    Done(Value),
}

pub struct Globals {
    slots: Vec<Option<Value>>,
    /// The fields of each unit that is built on the spot, which is nearly every unit.
    unit_fields: Vec<Box<[Value]>>,
    objects: IndexVec<ObjectId, Conversion>,
}

impl Globals {
    pub fn new(source: &bytecode::Program) -> Self {
        Globals {
            slots: vec![None; source.globals.len()],
            unit_fields: vec![Box::default(); source.globals.len()],
            objects: index_vec![Conversion::NotStarted; source.heap.len()],
        }
    }

    pub fn set(&mut self, slot: u32, value: Value, fields: &[Value]) -> Option<()> {
        *self.slots.get_mut(slot as usize)? = Some(value);
        self.unit_fields[slot as usize] = fields.into();
        Some(())
    }

    pub fn unit_field(&self, slot: u32, index: u32) -> Option<Value> {
        self.unit_fields.get(slot as usize)?.get(index as usize).copied()
    }

    pub fn unit_fields(&self, slot: usize) -> &[Value] {
        &self.unit_fields[slot]
    }

    /// What a slot holds, if it is a unit or has been asked for before.
    pub fn known(&self, slot: u32) -> Option<Value> {
        *self.slots.get(slot as usize)?
    }

    /// Gives `None` for a slot that does not exist or a constant that holds itself.
    pub fn get(
        &mut self,
        slot: u32,
        source: &bytecode::Program,
        program: &mut ir::Program,
        location: Location,
    ) -> Option<Value> {
        let slot = slot as usize;
        if let Some(value) = *self.slots.get(slot)? {
            return Some(value);
        }
        let value = match (PREDEFINED_EXCEPTIONS.get(slot), source.globals[slot]) {
            (Some(name), _) => {
                let name = format!("caml_exn_{name}");
                let id = program.externals.add(&name, || External::opaque(&name));
                program.constants.add(Constant::Exception(id))
            }
            (None, Datum::Int(n)) => integer(n, &mut program.constants, location),
            (None, Datum::Object(id)) => self.convert(id, &source.heap, &mut program.constants, location)?,
        };
        self.slots[slot] = Some(value);
        Some(value)
    }

    fn convert(
        &mut self,
        root: ObjectId,
        heap: &bytecode::Heap,
        constants: &mut ir::Constants,
        location: Location,
    ) -> Option<Value> {
        let mut pending = vec![root];
        while let Some(&id) = pending.last() {
            let value = match (self.objects[id], &heap[id]) {
                (Conversion::Done(value), _) => value,
                (Conversion::NotStarted, Object::Block { fields, .. }) => {
                    self.objects[id] = Conversion::Started;
                    pending.extend(fields.iter().filter_map(|field| match *field {
                        Datum::Object(inner) => Some(inner),
                        Datum::Int(_) => None,
                    }));
                    continue;
                }
                (Conversion::Started, Object::Block { tag, fields }) => {
                    let fields = fields.iter().map(|field| match *field {
                        Datum::Int(n) => Some(integer(n, constants, location)),
                        Datum::Object(inner) => self.converted(inner),
                    });
                    let fields = fields.collect::<Option<_>>()?;
                    constants.add(Constant::Block { tag: *tag, fields })
                }
                (_, Object::FloatArray(floats)) => {
                    let fields = floats.iter().map(|&float| constants.add_float(float)).collect();
                    constants.add(Constant::Block { tag: 254, fields })
                }
                (_, Object::String(bytes)) => constants.add_string(bytes),
                (_, Object::Float(float)) => constants.add_float(*float),
                (_, Object::Int32(n)) => Value::Int(*n),
                (_, Object::Int64(n)) => constants.add(Constant::Int64(*n)),
                (_, Object::Nativeint(n)) => integer(*n, constants, location),
            };
            self.objects[id] = Conversion::Done(value);
            pending.pop();
        }
        self.converted(root)
    }

    fn converted(&self, id: ObjectId) -> Option<Value> {
        if let Conversion::Done(value) = self.objects[id] { Some(value) } else { None }
    }
}

fn integer(original: i64, constants: &mut ir::Constants, location: Location) -> Value {
    match i32::try_from(original) {
        Ok(n) => Value::Int(n),
        Err(_) => constants.add(Constant::Truncated { original, location }),
    }
}
