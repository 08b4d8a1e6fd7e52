//! The part of inference that deals with the runtime, stubs and JavaScript.

use super::graph::*;
use super::infer::Inference;
use super::signature::{Signature, Term};
use super::{Reason, Surroundings};
use crate::boundary::{EXCEPTION_PRINTER, FORMAT_FLUSHER};
use crate::ir::*;
use index_vec::IndexVec;
use rustc_hash::FxHashMap;

pub struct Boundary<'a> {
    surroundings: &'a Surroundings<'a>,
    signatures: &'a IndexVec<ExternId, Signature>,
    words: FxHashMap<&'a str, Node>,
    /// The first place where other people's JavaScript runs, which may throw and catch.
    foreign_code: Option<u32>,
    pub reasons: Vec<Reason>,
}

impl<'a> Boundary<'a> {
    pub fn new(surroundings: &'a Surroundings<'a>, signatures: &'a IndexVec<ExternId, Signature>) -> Self {
        Boundary { surroundings, signatures, words: FxHashMap::default(), foreign_code: None, reasons: Vec::new() }
    }

    fn reason(&mut self, external: Option<ExternId>, location: Location) -> u32 {
        self.reasons.push(Reason { external, location });
        self.reasons.len() as u32 - 1
    }
}

/// One call of an external.
struct Call {
    letters: [Option<Node>; 26],
    external: ExternId,
    location: Location,
}

impl<'a> Inference<'a> {
    fn expose(&mut self, value: Value, reason: u32) {
        self.node(value).into_iter().for_each(|node| self.graph.note_because(node, OUTSIDE, reason));
    }

    fn call_foreign(&mut self, instr: &Instr, external: Option<ExternId>) {
        let reason = self.boundary.reason(external, instr.location);
        self.boundary.foreign_code.get_or_insert(reason);
        let terms = external.map_or(&[][..], |id| &self.boundary.signatures[id].arguments);
        let seen = instr.args.iter().enumerate().filter(|&(index, _)| terms.get(index) != Some(&Term::Nothing));
        seen.for_each(|(_, &value)| self.expose(value, reason));
        if external.is_none_or(|id| self.boundary.signatures[id].result != Term::Nothing) {
            self.expose(instr.result.into(), reason);
        }
    }

    pub(super) fn call_javascript(&mut self, instr: &Instr) {
        self.call_foreign(instr, None);
    }

    pub(super) fn foreign_value(&mut self, name: ExternId) -> Node {
        let reason = self.boundary.reason(Some(name), 0);
        self.boundary.foreign_code.get_or_insert(reason);
        self.graph.add(Summary { facts: SHARED | OUTSIDE, arities: 0, reason })
    }

    pub(super) fn call_external(&mut self, instr: &Instr, id: ExternId) {
        let signature = &self.boundary.signatures[id];
        if self.program.externals[id].known == Some(Known::RegisterName) && self.register(instr).is_some() {
            return;
        }
        if signature.is_foreign {
            return self.call_foreign(instr, Some(id));
        }
        let mut call = Call { letters: [None; 26], external: id, location: instr.location };
        let arguments = instr.args.iter().zip(&signature.arguments).map(|(&value, term)| (value, term, INDEXED));
        for (value, term, facts) in arguments.chain([(instr.result.into(), &signature.result, ALLOCATED)]) {
            if let Some(node) = (*term != Term::Nothing).then(|| self.node(value)).flatten() {
                self.constrain(node, term, facts, &mut call);
            }
        }
    }

    /// Our runtime asks by name only for exceptions, for what flushes at exit, and for the functions that describe and report one.
    fn register(&mut self, instr: &Instr) -> Option<()> {
        let &[name, value] = &instr.args[..] else { return None };
        let name = self.program.constants.text(name);
        (self.boundary.surroundings.keeps_to_itself)(name).then_some(())?;
        let is_handler = name.map(|name| ["Printexc.handle_uncaught_exception", EXCEPTION_PRINTER].contains(&name));
        if let Some(node) = self.node(value).filter(|_| !matches!(name, Some("Pervasives.do_at_exit" | FORMAT_FLUSHER)))
        {
            if is_handler != Some(false) {
                self.graph.set_part(node, Key::ARGUMENT, self.exceptions);
            }
            if is_handler != Some(true) {
                self.graph.unify(node, self.exceptions);
            }
        }
        Some(())
    }

    /// `array_facts` tells whether the runtime is given the term's arrays or makes them.
    fn constrain(&mut self, node: Node, term: &'a Term, array_facts: Facts, call: &mut Call) {
        let part = |this: &mut Self, key, term: &'a Term, call: &mut Call| {
            if *term != Term::Nothing {
                let part = this.graph.part(node, key);
                this.constrain(part, term, INDEXED, call);
            }
        };
        match term {
            Term::Nothing => {}
            Term::Outside => {
                let reason = self.boundary.reason(Some(call.external), call.location);
                self.graph.note_because(node, OUTSIDE, reason);
            }
            Term::Data => self.graph.note(node, DATA),
            Term::Unmarshalled => self.graph.note(node, UNMARSHALLED),
            Term::Name(name, bound) => {
                let named = match name.as_bytes() {
                    &[letter @ b'a'..=b'z'] => *call.letters[usize::from(letter - b'a')].get_or_insert(node),
                    b"exn" => self.exceptions,
                    _ => *self.boundary.words.entry(name).or_insert_with(|| self.graph.fresh(SHARED)),
                };
                self.graph.unify(node, named);
                self.constrain(node, bound, array_facts, call);
            }
            Term::Array(element) => {
                self.graph.note(node, array_facts);
                part(self, Key::ELEMENT, element, call);
            }
            Term::Block(fields) => {
                self.graph.note(node, if array_facts == ALLOCATED { BUILT } else { 0 });
                fields.iter().zip(0..).for_each(|(field, index)| part(self, Key::field(index, None), field, call));
            }
            Term::Closure(argument, result) => {
                self.graph.note(node, CLOSURE);
                self.graph.summary(node).arities |= ANY_ARITY;
                part(self, Key::ARGUMENT, argument, call);
                part(self, Key::RESULT, result, call);
            }
        }
    }

    /// Whoever can call a closure can catch what it raises.
    pub(super) fn close_boundary(&mut self) {
        let is_exposed_closure = |summary: &&Summary| summary.facts & (OUTSIDE | CLOSURE) == OUTSIDE | CLOSURE;
        let caller = || self.graph.summaries.iter().find(is_exposed_closure).map(|summary| summary.reason);
        if let Some(reason) = self.boundary.foreign_code.or_else(caller) {
            self.graph.note_because(self.exceptions, OUTSIDE, reason);
        }
    }
}
