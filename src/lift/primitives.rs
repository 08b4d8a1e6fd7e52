//! What the compiler knows of externals by their names. Past this point they are enums.

use super::Lifter;
use crate::boundary::{Provided, Purity};
use crate::bytecode::{
    self,
    instruction::{Instruction, decode},
};
use crate::ir::{Access, Cmp, Concurrency, Effect, External, Kinds, Known, Location, Memory, Op, Prim};
use rustc_hash::FxHashSet;

#[derive(Clone, Copy)]
pub struct Primitive {
    pub expansion: Option<Expansion>,
    pub call: Op,
}

/// An external that becomes plain IR.
#[derive(Clone, Copy)]
pub enum Expansion {
    Identity,
    Constant(i32),
    /// With its number of operands.
    Prim(Prim, u32),
    Divide(Prim),
    FirstField,
    Load {
        checked: bool,
    },
    Store {
        checked: bool,
        access: Access,
    },
}

impl Expansion {
    pub fn arity(self) -> u32 {
        match self {
            Expansion::Identity | Expansion::Constant(_) | Expansion::FirstField => 1,
            Expansion::Divide(_) | Expansion::Load { .. } => 2,
            Expansion::Store { .. } => 3,
            Expansion::Prim(_, arity) => arity,
        }
    }
}

impl Lifter<'_> {
    pub fn external(&mut self, name: &str) -> Op {
        let provided = self.provided;
        Op::Extern(self.program.externals.add(name, || describe(name, provided(name))))
    }

    pub fn expansion(&self, name: &str) -> Option<Expansion> {
        let is_replaced = || (self.provided)(name).is_some_and(|provided| provided.from_stub);
        expansion(name).filter(|&expansion| !(yields_to_stubs(name, expansion) && is_replaced()))
    }
}

/// Whether js_of_ocaml makes a call for what we write in line, so that a stub can replace it.
fn yields_to_stubs(name: &str, expansion: Expansion) -> bool {
    match expansion {
        Expansion::Prim(Prim::Compare(cmp), _) => !cmp.is_equality(),
        Expansion::Prim(prim, _) => matches!(prim, Prim::StringLength | Prim::BytesLength | Prim::Int64Low),
        Expansion::Load { checked } | Expansion::Store { checked, .. } => checked || name.starts_with("caml_atomic_"),
        Expansion::Constant(_) | Expansion::FirstField | Expansion::Divide(_) => true,
        Expansion::Identity => false,
    }
}

fn describe(name: &str, provided: Option<Provided>) -> External {
    let mut external = External::opaque(name);
    let short = name.strip_prefix("caml_").unwrap_or_default();
    match provided {
        None => external.missing = true,
        Some(provided) => {
            external.effect = match provided.purity {
                Purity::Pure => Effect::None,
                Purity::Reads => Effect::Reads,
                Purity::Effectful => Effect::Writes,
            };
            external.captures = provided.captures_arguments;
            external.from_stub = provided.from_stub;
        }
    }
    if !external.from_stub {
        external.known = known(short);
        external.concurrency = concurrency(name.strip_prefix("caml_").unwrap_or(name));
        external.result = result(short);
        if only_raises(short) {
            external.effect = external.effect.min(Effect::Raises);
        }
    }
    external
}

fn relation(word: &str) -> Option<Cmp> {
    Some(match word {
        "equal" | "eq" => Cmp::Eq,
        "notequal" | "neq" => Cmp::Ne,
        "lessthan" | "lt" => Cmp::Lt,
        "lessequal" | "le" => Cmp::Le,
        "greaterthan" | "gt" => Cmp::Gt,
        "greaterequal" | "ge" => Cmp::Ge,
        _ => return None,
    })
}

fn integer_operation(word: &str) -> Option<Prim> {
    Some(match word {
        "add" => Prim::Add,
        "sub" => Prim::Sub,
        "mul" => Prim::Mul,
        "neg" => Prim::Neg,
        "and" => Prim::And,
        "or" => Prim::Or,
        "xor" => Prim::Xor,
        "shift_left" => Prim::Shl,
        "shift_right" => Prim::Shr,
        "shift_right_unsigned" => Prim::UShr,
        _ => return None,
    })
}

fn narrow_integer(name: &str) -> Option<&str> {
    name.strip_prefix("int32_").or(name.strip_prefix("nativeint_"))
}

fn expansion(name: &str) -> Option<Expansion> {
    use Expansion as E;
    if name == "debugger" {
        return Some(E::Prim(Prim::Debugger, 1));
    }
    let name = name.strip_prefix("caml_")?;
    if let Some(cmp) = name.strip_suffix("_float").and_then(relation) {
        return Some(E::Prim(Prim::CompareFloats(cmp), 2));
    }
    if let Some(cmp) = name.strip_prefix("string_").and_then(relation) {
        return Some(E::Prim(Prim::Compare(cmp), 2));
    }
    if let Some(operation) = narrow_integer(name) {
        return Some(match operation {
            "neg" => E::Prim(Prim::Neg, 1),
            "div" => E::Divide(Prim::Div),
            "mod" => E::Divide(Prim::Mod),
            "of_int" | "to_int" | "of_int32" | "to_int32" => E::Identity,
            "of_float" => E::Prim(Prim::IntOfFloat, 1),
            "to_float" => E::Prim(Prim::FloatOfInt, 1),
            _ => E::Prim(integer_operation(operation)?, 2),
        });
    }
    if let Some(access) = name.strip_prefix("array_").or(name.strip_prefix("floatarray_")) {
        return match access.trim_end_matches("_addr").trim_end_matches("_float") {
            "get" => Some(E::Load { checked: true }),
            "set" => Some(E::Store { checked: true, access: Access::Element }),
            "unsafe_get" => Some(E::Load { checked: false }),
            "unsafe_set" => Some(E::Store { checked: false, access: Access::Element }),
            "of_uniform_array" => Some(E::Identity),
            _ => None,
        };
    }
    Some(match name {
        "add_float" => E::Prim(Prim::FloatAdd, 2),
        "sub_float" => E::Prim(Prim::FloatSub, 2),
        "mul_float" => E::Prim(Prim::FloatMul, 2),
        "div_float" => E::Prim(Prim::FloatDiv, 2),
        "neg_float" => E::Prim(Prim::FloatNeg, 1),
        "float_of_int" => E::Prim(Prim::FloatOfInt, 1),
        "int_of_float" | "js_to_int32" | "js_to_nativeint" => E::Prim(Prim::IntOfFloat, 1),
        "ml_string_length" => E::Prim(Prim::StringLength, 1),
        "ml_bytes_length" => E::Prim(Prim::BytesLength, 1),
        "int64_to_int" | "int64_to_int32" | "int64_to_nativeint" => E::Prim(Prim::Int64Low, 1),
        "atomic_load" => E::FirstField,
        "atomic_load_field" => E::Load { checked: false },
        "sys_const_word_size" | "sys_const_int_size" => E::Constant(32),
        // As in stdlib-stubs/sys/constants.js.
        "sys_const_max_wosize" => E::Constant(0x7ff_fffa),
        "sys_const_big_endian" | "sys_const_naked_pointers_checked" | "ensure_stack_capacity" => E::Constant(0),
        "make_array" | "js_from_float" | "js_to_float" | "js_from_int32" | "js_from_nativeint" => E::Identity,
        "js_get" => E::Prim(Prim::JsGet, 2),
        "js_set" => E::Prim(Prim::JsSet, 3),
        "js_delete" => E::Prim(Prim::JsDelete, 2),
        "js_equals" => E::Prim(Prim::JsEquals, 2),
        "js_strict_equals" => E::Prim(Prim::Compare(Cmp::Eq), 2),
        "js_instanceof" => E::Prim(Prim::JsInstanceOf, 2),
        "js_typeof" => E::Prim(Prim::JsTypeOf, 1),
        "js_from_bool" => E::Prim(Prim::JsOfBool, 1),
        "js_to_bool" => E::Prim(Prim::BoolOfJs, 1),
        _ => return None,
    })
}

fn known(name: &str) -> Option<Known> {
    if let Some(cmp) = relation(name) {
        return Some(Known::Relation(cmp));
    }
    if let Some(prim) = name.strip_prefix("int64_").and_then(integer_operation) {
        return Some(Known::Int64(prim));
    }
    Some(match name {
        "compare" => Known::Compare,
        "int_compare" | "int32_compare" | "nativeint_compare" => Known::CompareInts,
        "float_compare" => Known::CompareFloats,
        "string_compare" => Known::CompareStrings,
        "int64_compare" => Known::CompareInt64s,
        "make_vect" | "array_make" => Known::MakeArray,
        "make_float_vect" | "array_create_float" | "floatarray_create" | "floatarray_make" => Known::Allocate,
        "create_bytes" => Known::CreateBytes,
        "blit_string" => Known::BlitString,
        "blit_bytes" => Known::BlitBytes,
        "fill_bytes" => Known::FillBytes,
        "bytes_get" => Known::BytesGet,
        "bytes_unsafe_get" => Known::BytesUnsafeGet,
        "string_of_bytes" => Known::StringOfBytes,
        "bytes_of_string" => Known::BytesOfString,
        "string_get" => Known::StringGet,
        "lazy_make_forward"
        | "lazy_update_to_forward"
        | "obj_make_forward"
        | "obj_set_tag"
        | "input_value"
        | "input_value_from_bytes" => Known::MakeForward,
        "alloc_dummy" => Known::MakeDummy,
        "update_dummy" => Known::UpdateDummy,
        "obj_tag" => Known::ObjTag,
        "obj_dup" => Known::ObjDup,
        "register_named_value" => Known::RegisterName,
        "int64_of_int" | "int64_of_int32" | "int64_of_nativeint" => Known::Int64OfInt,
        "int64_bswap" => Known::SwapInt64,
        "string_get64" => Known::ReadInt64(Memory::String),
        "bytes_get64" => Known::ReadInt64(Memory::Bytes),
        "ba_uint8_get64" => Known::ReadInt64(Memory::Bigstring),
        "bytes_set64" => Known::WriteInt64(Memory::Bytes),
        "ba_uint8_set64" => Known::WriteInt64(Memory::Bigstring),
        "int64_float_of_bits" => Known::FloatOfBits,
        "jsstring_of_string" | "js_from_string" => Known::TextOfString,
        "jsbytes_of_string" => Known::TextOfBytes,
        "js_from_array" => Known::JsArrayOfArray,
        "js_call" => Known::JsCall,
        "js_fun_call" => Known::JsFunctionCall,
        "js_meth_call" => Known::JsMethodCall,
        "js_new" => Known::JsNew,
        "js_object" => Known::JsObject,
        "js_expr" | "js_var" => Known::JsCode,
        "pure_js_expr" => Known::JsPureCode,
        "jsoo_runtime_value" => Known::RuntimeValue,
        "record_backtrace" | "get_current_callstack" => Known::AskForBacktrace,
        "perform" => Known::Perform,
        "reperform" => Known::Reperform,
        "resume" => Known::Resume,
        _ => return None,
    })
}

#[rustfmt::skip]
fn concurrency(name: &str) -> Option<Concurrency> {
    Some(match name {
        "thread_new" | "domain_spawn" => Concurrency::StartsThread,
        "ml_mutex_lock" | "mutex_lock" | "ml_condition_wait" | "condition_wait" | "thread_join" | "thread_yield"
        | "thread_exit" | "ml_domain_cpu_relax" | "unix_sleep" | "unix_select" | "unix_waitpid" => Concurrency::Waits,
        "unix_pipe" => Concurrency::OpensPipe,
        "ml_input" | "ml_input_char" | "ml_input_bigarray" => Concurrency::ReadsChannel,
        "ml_input_int" => Concurrency::ReadsInteger,
        "input_value" => Concurrency::ReadsValue,
        "ml_input_scan_line" => Concurrency::ReadsLine,
        "unix_read" | "unix_read_bigarray" => Concurrency::ReadsDescriptor,
        _ => return None,
    })
}

/// Where the bytecode reads an atomic value.
pub fn atomic_reads(source: &bytecode::Program) -> FxHashSet<Location> {
    let is_atomic =
        |number: u32| source.primitives.get(number as usize).is_some_and(|it| it.starts_with("caml_atomic_load"));
    let all = std::iter::successors(decode(&source.code, 0), |last| decode(&source.code, last.next));
    let reads =
        all.filter(|it| matches!(it.instruction, Instruction::External { primitive, .. } if is_atomic(primitive)));
    reads.map(|read| read.next).collect()
}

/// These change nothing, so reads may move across them.
#[rustfmt::skip]
fn only_raises(name: &str) -> bool {
    relation(name).is_some() || matches!(name,
        "compare" | "string_get" | "string_get16" | "string_get32" | "string_get64" | "bytes_get"
        | "bytes_get16" | "bytes_get32" | "bytes_get64" | "ba_get_1" | "ba_get_2" | "ba_get_3"
        | "create_bytes" | "make_vect" | "array_make" | "int64_div" | "int64_mod"
        | "string_of_jsstring" | "js_to_string")
}

#[rustfmt::skip]
fn result(name: &str) -> Kinds {
    if relation(name.trim_start_matches("bytes_")).is_some() {
        return Kinds::INT;
    }
    match name {
        "compare" | "int_compare" | "int32_compare" | "nativeint_compare" | "float_compare"
        | "string_compare" | "bytes_compare" | "int64_compare" | "hash" | "string_hash" | "obj_tag"
        | "string_get" | "string_get16" | "string_get32" | "bytes_get" | "bytes_get16"
        | "bytes_get32" | "bytes_unsafe_get" | "int_of_string" | "int32_of_string" | "int32_bswap"
        | "bswap16" | "classify_float" | "fresh_oo_id" | "lex_engine" | "new_lex_engine"
        | "ml_input_char" | "ml_input" | "ba_dim_1" | "ba_dim_2" | "ba_uint8_get16"
        | "ba_uint8_get32" | "int32_bits_of_float" => Kinds::INT,
        "abs_float" | "sqrt_float" | "sin_float" | "cos_float" | "tan_float" | "atan_float"
        | "atan2_float" | "asin_float" | "acos_float" | "exp_float" | "log_float" | "log10_float"
        | "power_float" | "fmod_float" | "floor_float" | "ceil_float" | "round_float"
        | "trunc_float" | "float_of_string" | "int64_to_float" | "int64_float_of_bits"
        | "int32_float_of_bits" | "sys_time" => Kinds::FLOAT,
        "string_of_bytes" | "format_int" | "format_float" | "int32_format" | "int64_format"
        | "nativeint_format" | "md5_string" => Kinds::STRING,
        "int64_of_int" | "int64_of_int32" | "int64_of_nativeint" | "int64_of_float" | "int64_div"
        | "int64_mod" | "int64_of_string" | "int64_bits_of_float" | "int64_bswap" | "string_get64"
        | "bytes_get64" | "ba_uint8_get64" | "lxm_next" => Kinds::INT64,
        _ if matches!(known(name), Some(Known::Int64(_))) => Kinds::INT64,
        _ => Kinds::ANY,
    }
}
