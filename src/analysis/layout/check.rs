//! For `--verify-ir`: once blocks have their layouts, no array without names has the type of a read by name.

use super::Layouts;
use super::graph::*;
use crate::ir::*;
use index_vec::index_vec;

impl Layouts {
    /// It goes by what the program now says, and not by the classes that led to that.
    pub fn check(&self, program: &Program, nesting: &Nesting) -> Result<(), String> {
        let nameless = OUTSIDE
            | if self.names_data() { 0 } else { DATA }
            | if self.names_unmarshalled() { 0 } else { UNMARSHALLED };
        let mut is_plain =
            self.summaries.iter().map(|it| it.facts & nameless != 0).collect::<index_vec::IndexVec<Node, _>>();
        let mut readers = index_vec![None; is_plain.len()];
        is_plain[self.exceptions] |= !self.names_exceptions();
        let constants = program.constants.all.indices().map(Value::Const);
        let mut plain: Vec<Value> = constants.filter(|&it| program.constants.is_plain_block(it)).collect();
        for instr in nesting.order.iter().flat_map(|&id| program.funcs[id].instrs()) {
            let is_made_by_runtime = |id: ExternId| {
                let is_given_a_class = program.externals[id].known == Some(Known::MakeArray) && instr.args.len() > 2;
                !is_given_a_class && self.signatures.get(id).is_some_and(|it| it.result.is_made_by_runtime())
            };
            if instr.op.makes_plain_block() || matches!(instr.op, Op::Extern(id) if is_made_by_runtime(id)) {
                plain.push(instr.result.into());
            } else if let Some(node) = instr.op.uses_names().then(|| self.node(instr.args[0])).flatten() {
                readers[node] = Some(instr.result);
            }
        }
        plain.into_iter().filter_map(|block| self.node(block)).for_each(|node| is_plain[node] = true);
        for &(copy, original) in &self.copies {
            is_plain[copy] |= is_plain[original];
            readers[copy] = readers[copy].or(readers[original]);
        }
        let clash = readers.iter().zip(&is_plain).find_map(|(reader, &is_plain)| reader.filter(|_| is_plain));
        clash.map_or(Ok(()), |reader| Err(format!("{reader} uses a name, but has the type of an array without names")))
    }
}
