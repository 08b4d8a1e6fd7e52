//! How OCaml values look in JavaScript. Stubs and the runtime rely on all of this.

use crate::ir::{Access, FIELD_NAMES};
use crate::js::nodes::{self, Js};
use swc_ecma_ast::{BinaryOp, MemberExpr, UnaryOp};

/// An array, with the tag first.
pub fn block(tag: u8, fields: impl IntoIterator<Item = Js>) -> Js {
    nodes::array([nodes::number(tag)].into_iter().chain(fields))
}

pub fn tag(block: Js) -> Js {
    nodes::get(nodes::index(block, nodes::number(0)))
}

pub fn named_tag(block: Js) -> Js {
    nodes::get(nodes::property(block, "t"))
}

/// Only an array has a field beyond the last name.
pub fn field(block: Js, index: u32, access: Access) -> MemberExpr {
    match FIELD_NAMES.get(index as usize..=index as usize) {
        Some(name) if access == Access::Named => nodes::property(block, name),
        _ => nodes::index(block, nodes::number(index + 1)),
    }
}

pub fn length(string_or_block: Js) -> Js {
    nodes::get(nodes::property(string_or_block, "length"))
}

pub fn array_length(block: Js) -> Js {
    nodes::binary(length(block), BinaryOp::Sub, nodes::number(1))
}

pub fn bytes_length(bytes: Js) -> Js {
    nodes::get(nodes::property(bytes, "l"))
}

/// Unset until the runtime has called the closure once.
pub fn cached_arity(closure: Js) -> Js {
    nodes::get(nodes::property(closure, "l"))
}

pub fn int64_half(int64: Js, high: bool) -> Js {
    nodes::get(nodes::property(int64, if high { "hw" } else { "lw" }))
}

/// Floats are numbers too.
pub fn is_int(value: Js, wanted: bool) -> Js {
    let op = if wanted { BinaryOp::EqEq } else { BinaryOp::NotEq };
    nodes::binary(nodes::unary(UnaryOp::TypeOf, value), op, nodes::string("number"))
}
