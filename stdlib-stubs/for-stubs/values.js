// Functions on blocks, bigarrays and exceptions that only stubs call.

import { caml_array_get, caml_array_set, caml_check_bound } from "../../runtime-js/array.js";
import { recordsBacktraces } from "../../runtime-js/backtrace.js";
import { CONTINUATION_TAG } from "../../runtime-js/block.js";
import { OCAML_VERSION } from "../../runtime-js/config.js";
import { describeException, isException } from "../../runtime-js/exception-text.js";
import { caml_invalid_argument } from "../../runtime-js/exceptions.js";
import { caml_exn_with_js_backtrace } from "../../runtime-js/interop/library.js";
import { MlBigarray, caml_ba_get_size_per_element } from "../bigarray/array.js";
import { compareBigarrays, hashBigarray } from "../bigarray/compare-hash.js";
import { deserializeBigarray, serializeBigarray } from "../bigarray/marshal.js";
import { UNORDERED } from "../compare-numbers.js";
import { compareTuples } from "../compare.js";
import { reportUncaught } from "../uncaught.js";

export const caml_array_get_float = caml_array_get;
export const caml_array_set_float = caml_array_set;
export const caml_check_bound_gen = caml_check_bound;
export const caml_check_bound_float = caml_check_bound;

/**
 * Gives NaN for values that have no order, unless the order is to be total.
 * @param {any} a
 * @param {any} b
 * @param {boolean} total
 */
export function caml_compare_val(a, b, total) {
  return withNaN(compareTuples(a, b, total));
}

/** @param {number} order */
function withNaN(order) {
  return order === UNORDERED ? NaN : order;
}

/**
 * @param {any[]} block
 * @param {number} expected
 * @param {number} tag
 */
export function caml_obj_update_tag(block, expected, tag) {
  if (block[0] !== expected) return 0;
  block[0] = tag;
  return 1;
}

/** @param {number} tag */
export function caml_is_continuation_tag(tag) {
  return OCAML_VERSION >= 500 && tag === CONTINUATION_TAG ? 1 : 0;
}

/**
 * Bigarrays need no setting up.
 * @pure
 */
export function caml_ba_init() {
  return 0;
}

export const Ml_Bigarray = MlBigarray;
export const Ml_Bigarray_c_1_1 = MlBigarray;
export const caml_ba_custom_name = "_bigarr02";
export const caml_ba_hash = hashBigarray;
export const caml_ba_serialize = serializeBigarray;

/**
 * @param {MlBigarray} a
 * @param {MlBigarray} b
 * @param {boolean} total
 */
export function caml_ba_compare(a, b, total) {
  return withNaN(compareBigarrays(a, b, total));
}

/**
 * @param {import("../marshal/reader.js").Reader} reader
 * @param {number[]} size
 */
export function caml_ba_deserialize(reader, size) {
  const array = deserializeBigarray(reader);
  size[0] = 4 * (4 + array.dims.length);
  return array;
}

/**
 * From when an element of two slots was kept in two arrays, which is not supported.
 * @param {import("../bigarray/array.js").Storage} data
 * @param {unknown} secondData
 * @param {unknown} _type
 * @param {number} kind
 * @param {number} layout
 * @param {number[]} dims
 */
export function caml_ba_create_from(data, secondData, _type, kind, layout, dims) {
  if (secondData || caml_ba_get_size_per_element(kind) > 1) {
    caml_invalid_argument("caml_ba_create_from: use caml_ba_create_unsafe");
  }
  return new MlBigarray(kind, layout, dims, data);
}

export const caml_format_exception = describeException;

/**
 * Whether the exceptions of this constructor hold a location.
 * @param {any[]} constructor
 */
export function caml_is_special_exception(constructor) {
  return constructor[2] < 0 && /^(Match_failure|Assert_failure|Undefined_rec)/.test(constructor[1]) ? 1 : 0;
}

/** @param {any} thrown */
export function caml_fatal_uncaught_exception(thrown) {
  if (!isException(thrown)) throw thrown;
  reportUncaught(thrown);
}

/**
 * @param {any[]} exception
 * @param {number} force
 */
export function caml_maybe_attach_backtrace(exception, force) {
  return recordsBacktraces ? caml_exn_with_js_backtrace(exception, force) : exception;
}
