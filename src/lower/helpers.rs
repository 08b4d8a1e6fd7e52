//! The runtime's functions that lowering brings in. Only those that get called are linked.

use super::objects::ObjectClasses;
use crate::ir::*;

pub struct Helpers {
    pub multiply: Op,
    pub non_zero: Op,
    pub slot_below: Op,
    pub slot_of: Op,
    pub int64_class: Value,
    pub caught: Op,
    pub apply: Op,
    /// Each also as a value.
    pub call: Family<(Op, Value)>,
    pub takes: Family<Op>,
    pub chains: Family<Op>,
    pub chains_any: Op,
    pub block: Family<Op>,
    pub tagged: Family<Op>,
    pub objects: ObjectClasses,
}

impl Helpers {
    pub fn of(program: &mut Program) -> Helpers {
        let call = Family::new("call", 8, |name| (program.runtime_call(name), program.runtime_value(name)));
        Helpers {
            int64_class: program.runtime_value("MlInt64"),
            caught: program.runtime_call("caught"),
            apply: program.runtime_call("apply"),
            multiply: program.externals.helper("caml_mul", Effect::None, Kinds::INT),
            non_zero: program.externals.helper("nonZero", Effect::Raises, Kinds::INT),
            slot_below: program.externals.helper("slotBelow", Effect::ChecksBounds, Kinds::INT),
            slot_of: program.externals.helper("slotOf", Effect::ChecksBounds, Kinds::INT),
            call,
            objects: ObjectClasses::of(program),
            takes: Family::new("takes", 6, |name| program.externals.helper(name, Effect::None, Kinds::ANY)),
            chains: Family::new("chains", 6, |name| program.externals.helper(name, Effect::None, Kinds::ANY)),
            chains_any: program.externals.helper("chains", Effect::None, Kinds::ANY),
            block: Family::new("block", 8, |name| program.externals.helper(name, Effect::None, Kinds::BLOCK)),
            tagged: Family::new("tagged", 8, |name| program.externals.helper(name, Effect::None, Kinds::BLOCK)),
        }
    }
}
