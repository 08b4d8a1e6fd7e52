//! Turns the `Js` library's externals into plain JavaScript when their arguments are at hand.

use super::{Folder, Outcome, constant, rewrite};
use crate::ir::*;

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
                for pair in self.fields(array)?.to_vec() {
                    let &[key, value] = self.fields(pair)? else { return None };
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

    fn text_of(&mut self, string: Value) -> Option<Value> {
        let text = Constant::Text(self.program.constants.text(string)?.into());
        Some(self.program.constants.add(text))
    }

    fn spread(&self, prim: Prim, first: &[Value], array: Value) -> Option<Outcome> {
        const MOST_ARGUMENTS: usize = 1000;
        let elements = self.fields(array).filter(|elements| elements.len() <= MOST_ARGUMENTS)?;
        rewrite(prim, &[first, elements].concat())
    }
}
