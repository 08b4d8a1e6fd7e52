//! Turns the `Js` library's externals into plain JavaScript when their arguments are at hand.

use super::{Folder, Outcome, constant, rewrite};
use crate::ir::*;

pub fn passes_arrays(externals: &Externals) -> bool {
    use Known::*;
    let takes_array =
        |known| matches!(known, JsArrayOfArray | JsCall | JsFunctionCall | JsMethodCall | JsNew | JsObject);
    externals.all.iter().filter_map(|external| external.known).any(takes_array)
}

impl Folder<'_> {
    pub(super) fn fold_interop(&mut self, known: Known, args: &[Value]) -> Option<Outcome> {
        match (known, args) {
            (Known::TextOfString, &[string]) => Some(Outcome::Become(self.text_of(string)?)),
            (Known::TextOfBytes, &[string]) => self.program.constants.string(string).map(|_| Outcome::Become(string)),
            (Known::JsArrayOfArray, &[array]) => self.spread(Prim::JsArray, &[], array),
            (Known::JsFunctionCall, &[callee, array]) => self.spread(Prim::JsCall, &[callee], array),
            (Known::JsNew, &[constructor, array]) => self.spread(Prim::JsNew, &[constructor], array),
            (Known::JsMethodCall, &[object, name, array]) => {
                let name = self.text_of(name)?;
                self.spread(Prim::JsMethodCall, &[object, name], array)
            }
            (Known::JsCall, &[callee, this, array]) => {
                let call = self.program.constants.add(Constant::Text("call".into()));
                self.spread(Prim::JsMethodCall, &[callee, call, this], array)
            }
            (Known::JsObject, &[array]) => {
                let mut entries = Vec::new();
                for pair in self.literal(array)?.to_vec() {
                    let &[key, value] = self.literal(pair)? else { return None };
                    entries.extend([self.text_of(key)?, value]);
                }
                rewrite(Prim::JsObject, &entries)
            }
            _ => None,
        }
    }

    pub(super) fn fold_boolean(&mut self, prim: Prim, operand: Value) -> Option<Outcome> {
        match (prim, self.definition(operand)) {
            (Prim::BoolOfJs, Some((Op::Prim(Prim::JsOfBool), &[Value::Int(n)]))) => constant((n != 0).into()),
            _ => None,
        }
    }

    /// The fields of a block, which nothing can have changed if it was made just for this use.
    fn literal(&self, block: Value) -> Option<&[Value]> {
        let is_used_once = block.var().is_some_and(|var| self.uses.get(var) == Some(&1));
        if is_used_once { self.block(block).map(|(_, fields)| fields) } else { self.fields(block) }
    }

    fn text_of(&mut self, string: Value) -> Option<Value> {
        let text = Constant::Text(self.program.constants.text(string)?.into());
        Some(self.program.constants.add(text))
    }

    fn spread(&self, prim: Prim, first: &[Value], array: Value) -> Option<Outcome> {
        const MOST_ARGUMENTS: usize = 1000;
        let elements = self.literal(array).filter(|elements| elements.len() <= MOST_ARGUMENTS)?;
        rewrite(prim, &[first, elements].concat())
    }
}
