//! Makes the blocks that are not plain arrays, by the classes of `runtime-js/object-blocks.js`.

use crate::ir::*;

const MOST_EXACT: usize = 8;
const MOST_EXACT_WITH_TAG: usize = 4;
/// Larger blocks leave some of their class's fields unused.
const WIDE_SIZES: [usize; 4] = [12, 16, 24, 32];

pub struct ObjectClasses {
    untagged: Family<Value>,
    tagged: Family<Value>,
    wide: [Value; 4],
    wide_tagged: Value,
    dual: Value,
}

impl ObjectClasses {
    pub fn of(program: &mut Program) -> Self {
        ObjectClasses {
            untagged: Family::new("Block", MOST_EXACT, |name| program.runtime_value(name)),
            tagged: Family::new("Tagged", MOST_EXACT_WITH_TAG, |name| program.runtime_value(name)),
            wide: WIDE_SIZES.map(|size| program.runtime_value(&format!("Wide{size}"))),
            wide_tagged: program.runtime_value("WideTagged"),
            dual: program.runtime_value("DualArray"),
        }
    }

    /// Rewrites an instruction that makes a block with names.
    pub fn lower(&self, instr: &mut Instr) {
        let Op::Block { tag, layout: layout @ (Layout::Object | Layout::Dual), .. } = instr.op else { return };
        // A block has lost all its fields if nothing reads them, nor its length.
        instr.args.extend(instr.args.is_empty().then_some(UNIT));
        let size = instr.args.len();
        instr.op = Op::Prim(Prim::Construct);
        if layout == Layout::Dual {
            return instr.args.insert_many(0, [self.dual, Value::Int(tag.into())]);
        }
        let exact = if tag == 0 { &self.untagged } else { &self.tagged }.get(size);
        if exact.is_some() {
            instr.args.reverse();
        }
        let wide =
            || if tag == 0 { self.wide[WIDE_SIZES.partition_point(|&room| room < size)] } else { self.wide_tagged };
        instr.args.insert_many(
            0,
            [exact.unwrap_or_else(wide)].into_iter().chain((tag != 0).then_some(Value::Int(tag.into()))),
        );
    }
}
