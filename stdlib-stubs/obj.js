// The `Obj` module.

import {
  ABSTRACT_TAG,
  CLOSURE_TAG,
  CUSTOM_TAG,
  DOUBLE_ARRAY_TAG,
  DOUBLE_TAG,
  STRING_TAG,
  newBlock,
} from "../runtime-js/block.js";
import { MlBytes, bytesSubstring, caml_bytes_of_string, caml_create_bytes } from "../runtime-js/bytes.js";
import { ifLinked } from "../runtime-js/config.js";
import { caml_failwith, caml_invalid_argument } from "../runtime-js/exceptions.js";
import { asArray, isBlock, isObjectBlock, sliceOfBlock } from "../runtime-js/named-fields.js";

const INT_TAG = 1000;

/**
 * A whole float that fits in an int cannot be told from one.
 * @blocks _
 * @reads
 * @inspects
 * @param {any} value
 * @returns {number}
 */
export function caml_obj_tag(value) {
  return Array.isArray(value) ? value[0] : isObjectBlock(value) ? value.t : tagOfLeaf(value);
}

/** @param {any} value */
function tagOfLeaf(value) {
  if (typeof value === "number") return Object.is(value | 0, value) ? INT_TAG : DOUBLE_TAG;
  if (typeof value === "string" || (ifLinked(MlBytes) && value instanceof MlBytes)) return STRING_TAG;
  if (typeof value === "function") return CLOSURE_TAG;
  return value?.caml_custom ? CUSTOM_TAG : INT_TAG;
}

/**
 * @blocks [a]
 * @param {any[]} block
 * @param {number} tag
 */
export function caml_obj_set_tag(block, tag) {
  block[0] = tag;
  return 0;
}

/**
 * @blocks -> []
 * @param {number} tag
 * @param {number} size
 */
export function caml_obj_block(tag, size) {
  if (size < 0 || tag === CUSTOM_TAG || (tag === CLOSURE_TAG && size < 2) || (tag === STRING_TAG && !size)) {
    caml_invalid_argument("Obj.new_block");
  }
  if (ifLinked(MlBytes) && tag === STRING_TAG) return caml_create_bytes(4 * size - 1);
  return tag === DOUBLE_TAG ? 0 : newBlock(tag, size);
}

/**
 * @blocks a -> a
 * @reads
 * @param {any} value
 */
export function caml_obj_dup(value) {
  if (isBlock(value)) return sliceOfBlock(value, 0, value.length, true);
  if (ifLinked(MlBytes) && value instanceof MlBytes) return caml_bytes_of_string(bytesSubstring(value, 0, value.l));
  return value;
}

/**
 * @blocks _, a=[b] -> a
 * @reads
 * @param {number} tag
 * @param {any} value
 */
export function caml_obj_with_tag(tag, value) {
  const copy = caml_obj_dup(value);
  if (Array.isArray(copy)) copy[0] = tag;
  return copy;
}

/**
 * @blocks !
 * @param {any[]} block
 * @param {number} size
 */
export function caml_obj_truncate(block, size) {
  if (size <= 0 || size >= block.length) caml_invalid_argument("Obj.truncate");
  block.length = size + 1;
  return 0;
}

/**
 * @blocks [a], _, a, a
 * @param {any[]} block
 * @param {number} index
 * @param {any} expected
 * @param {any} value
 */
export function caml_obj_compare_and_swap(block, index, expected, value) {
  if (block[index + 1] !== expected) return 0;
  block[index + 1] = value;
  return 1;
}

/**
 * There is no minor heap to be private to.
 * @pure
 */
export function caml_obj_is_shared() {
  return 1;
}

/**
 * An int reads as its tagged machine word. Other values have no address, and stand for themselves.
 * @blocks [a] -> a
 * @reads
 * @param {any[]} block
 * @param {number} index
 */
export function caml_obj_raw_field(block, index) {
  const field = block[index + 1];
  return typeof field === "number" && block[0] < ABSTRACT_TAG ? (field << 1) | 1 : field;
}

/**
 * @blocks [a], _, a
 * @param {any[]} block
 * @param {number} index
 * @param {any} word
 */
export function caml_obj_set_raw_field(block, index, word) {
  block[index + 1] = typeof word === "number" && block[0] < ABSTRACT_TAG ? word >> 1 : word;
  return 0;
}

export function caml_obj_add_offset() {
  caml_failwith("Obj.add_offset: JavaScript values have no address");
}

export function caml_int_as_pointer() {
  caml_failwith("%int_as_pointer: JavaScript values have no address");
}

/**
 * The size that the value would have in a 32-bit OCaml heap, leaving out what closures capture.
 * @blocks _
 * @reads
 * @inspects
 * @param {any} root
 */
export function caml_obj_reachable_words(root) {
  let words = 0;
  // Iterating over a set also visits what is added meanwhile.
  const seen = new Set([root]);
  for (const value of seen) {
    const tag = caml_obj_tag(value);
    if (tag === DOUBLE_ARRAY_TAG) words += 2 * value.length - 1;
    else if (isBlock(value)) {
      if (value.length > 1) words += value.length;
      if (tag < ABSTRACT_TAG) for (const field of asArray(value).slice(1)) seen.add(field);
    } else if (tag === STRING_TAG) words += 2 + (value.length >> 2);
    else if (tag !== INT_TAG) words += tag === CUSTOM_TAG ? 4 : 3;
  }
  return words;
}
