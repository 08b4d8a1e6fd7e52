//! Copies constants from a marshalled value to a program's heap.
//!
//! An object is added after its fields, so it refers only to earlier objects: the heap has no
//! cycle, and one pass in index order sees every part before its whole.

use super::damage::{Damage, Parsed};
use super::float_literal;
use super::marshal::{Marshalled, Shape, Value};
use super::{Datum, Heap, Object, ObjectId};

/// How a constant is written down.
#[derive(Clone, Copy)]
pub(super) enum Notation {
    /// As the value itself.
    Direct,
    /// As the compiler's syntax tree, which is how units up to OCaml 5.0 hold it.
    SyntaxTree,
}

/// Remembers what it has copied, so that shared parts stay shared.
pub(super) struct Importer {
    notation: Notation,
    states: Vec<State>,
}

#[derive(Clone, Copy)]
enum State {
    Unseen,
    Open,
    Copied(ObjectId),
}

enum Step<'a> {
    Visit(Value<'a>),
    /// Makes a block of the last `size` results.
    Close {
        identity: Option<usize>,
        tag: u8,
        size: usize,
    },
}

impl Importer {
    pub fn new(source: &Marshalled<'_>, notation: Notation) -> Self {
        let states = vec![State::Unseen; source.object_count()];
        Self { notation, states }
    }

    pub fn import(&mut self, constant: Value<'_>, heap: &mut Heap) -> Parsed<Datum> {
        let mut steps = vec![Step::Visit(constant)];
        let mut results = Vec::new();
        while let Some(step) = steps.pop() {
            let (identity, object) = match step {
                Step::Close { identity, tag, size } => {
                    let fields = results.drain(results.len() - size..).collect();
                    (identity, Object::Block { tag, fields })
                }
                Step::Visit(value) => {
                    let identity = value.identity();
                    match identity.map_or(State::Unseen, |index| self.states[index]) {
                        State::Unseen => {}
                        State::Open => return Err(Damage::Malformed("a constant contains itself")),
                        State::Copied(id) => {
                            results.push(Datum::Object(id));
                            continue;
                        }
                    }
                    let (shape, fields) = self.look_at(value)?;
                    match shape {
                        Shape::Leaf(object) => (identity, object),
                        Shape::Int(number) => {
                            results.push(Datum::Int(number));
                            continue;
                        }
                        Shape::Block { tag, size } => {
                            self.mark(identity, State::Open);
                            steps.push(Step::Close { identity, tag, size });
                            steps.extend(fields.into_iter().rev().map(Step::Visit));
                            continue;
                        }
                    }
                }
            };
            let id = heap.push(object);
            self.mark(identity, State::Copied(id));
            results.push(Datum::Object(id));
        }
        Ok(results[0])
    }

    fn mark(&mut self, identity: Option<usize>, state: State) {
        if let Some(index) = identity {
            self.states[index] = state;
        }
    }

    /// What `value` stands for, with the notations of its fields if that is a block.
    fn look_at<'a>(&self, value: Value<'a>) -> Parsed<(Shape, Vec<Value<'a>>)> {
        match self.notation {
            Notation::SyntaxTree => look_at_syntax(value),
            Notation::Direct => match value.shape() {
                block @ Shape::Block { .. } => Ok((block, value.elements()?.collect())),
                other => Ok((other, Vec::new())),
            },
        }
    }
}

const UNKNOWN_CONSTANT: Damage = Damage::Malformed("a constant is of no known kind");

/// Reads a `Lambda.structured_constant`.
fn look_at_syntax(value: Value<'_>) -> Parsed<(Shape, Vec<Value<'_>>)> {
    let argument = value.field(0)?;
    let shape = match value.tag()? {
        0 => base_constant(argument)?,
        1 => {
            let tag = u8::try_from(argument.int()?).map_err(|_| UNKNOWN_CONSTANT)?;
            let fields = value.field(1)?.list()?;
            let size = fields.len();
            return Ok((Shape::Block { tag, size }, fields));
        }
        2 => {
            let floats = argument.list()?.into_iter().map(float);
            Shape::Leaf(Object::FloatArray(floats.collect::<Parsed<_>>()?))
        }
        3 => Shape::Leaf(Object::String(argument.bytes()?.into())),
        _ => return Err(UNKNOWN_CONSTANT),
    };
    Ok((shape, Vec::new()))
}

/// Reads an `Asttypes.constant`.
fn base_constant(value: Value<'_>) -> Parsed<Shape> {
    let argument = value.field(0)?;
    match (value.tag()?, argument.shape()) {
        (3, _) => Ok(Shape::Leaf(Object::Float(float(argument)?))),
        (0 | 1, shape @ Shape::Int(_))
        | (2, shape @ Shape::Leaf(Object::String(_)))
        | (4, shape @ Shape::Leaf(Object::Int32(_)))
        | (5, shape @ Shape::Leaf(Object::Int64(_)))
        | (6, shape @ Shape::Leaf(Object::Nativeint(_))) => Ok(shape),
        _ => Err(UNKNOWN_CONSTANT),
    }
}

fn float(text: Value<'_>) -> Parsed<f64> {
    float_literal::parse(&text.text()?).ok_or(Damage::Malformed("a float is misspelt"))
}
