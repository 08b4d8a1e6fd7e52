// Arrays. A float array has tag 254 when that can be known, and otherwise 0: a whole float looks like an int.

import { ifLinked } from "./config.js";
import { caml_array_bound_error, caml_invalid_argument } from "./exceptions.js";
import { DualArray, fieldOf, hasNames, sliceOfBlock } from "./named-fields.js";

/** V8 ends the process rather than throw when an array outgrows this. */
const MOST_ELEMENTS = 0x7fffffa;

/**
 * @blocks a=[] -> a
 * @param {any[]} array
 * @param {number} index
 */
export function caml_check_bound(array, index) {
  return index >>> 0 < array.length - 1 ? array : caml_array_bound_error();
}

/**
 * @blocks [a] -> a
 * @param {any[]} array
 * @param {number} index
 */
export function caml_array_get(array, index) {
  return caml_check_bound(array, index)[index + 1];
}

/**
 * @blocks [a], _, a
 * @param {any[]} array
 * @param {number} index
 * @param {any} value
 */
export function caml_array_set(array, index, value) {
  caml_check_bound(array, index)[index + 1] = value;
  return 0;
}

/**
 * @blocks [a] -> a
 * @reads
 * @param {any[]} array
 * @param {number} index
 */
export function caml_array_unsafe_get(array, index) {
  return array[index + 1];
}

/**
 * @blocks [a], _, a
 * @param {any[]} array
 * @param {number} index
 * @param {any} value
 */
export function caml_array_unsafe_set(array, index, value) {
  array[index + 1] = value;
  return 0;
}

/**
 * Room for a tag and the elements. With `new Array`, V8 would start every array in the most general representation
 * that any earlier one came to need, boxing floats.
 * Setting the `length` of an array of floats is quicker on V8, but makes a long one sparse on JavaScriptCore.
 * @param {number} length
 * @param {string} caller
 * @returns {any[]}
 */
function allocate(length, caller) {
  if (length >>> 0 > MOST_ELEMENTS) caml_invalid_argument(caller);
  return Array.call(null, length + 1);
}

/**
 * Here V8 learns to start with floats, and need not copy each array to convert it. It learns only from `new`, which the minifier
 * would drop from `new Array`.
 * @type {typeof allocate}
 */
function allocateFloats(length, caller) {
  if (length >>> 0 > MOST_ELEMENTS) caml_invalid_argument(caller);
  return new /** @type {ArrayConstructor} */ (Array.prototype.constructor)(length + 1);
}

/**
 * @blocks _, a -> [a]
 * @param {number} length
 * @param {any} value
 * @param {ArrayConstructor} [Class] from the compiler, for an array that must have names
 * @returns {any[]}
 */
export function caml_make_vect(length, value, Class) {
  const hasClass = ifLinked(DualArray) && Class === DualArray && length >>> 0 <= MOST_ELEMENTS;
  const array = hasClass ? new DualArray(length + 1) : allocate(length, "Array.make");
  // A store that has seen several representations converts arrays to the most general, so each has its own.
  if (typeof value !== "number") {
    for (let i = 1; i <= length; i++) array[i] = value;
    array[0] = 0;
  } else if (Object.is(value | 0, value)) {
    for (let i = 1; i <= length; i++) array[i] = value | 0;
    array[0] = 0;
  } else fillFloats(array, value);
  return array;
}

/**
 * `Array.make`, where the compiler knows that the value is a float.
 * @blocks -> []
 * @param {number} length
 * @param {number} value
 */
export function makeFloatArray(length, value) {
  return fillFloats(allocateFloats(length, "Array.make"), value);
}

/**
 * @param {number[]} array
 * @param {number} value
 */
function fillFloats(array, value) {
  // Starting with a fraction makes the array one of floats while it is still empty.
  array[0] = 0.5;
  for (let i = 1; i < array.length; i++) array[i] = value;
  array[0] = array.length > 1 ? 254 : 0;
  return array;
}

/**
 * @blocks -> []
 * @param {number} length
 * @param {number} value
 * @returns {number[]}
 */
export function caml_floatarray_make(length, value) {
  // On 32 bits a float takes two words, so `Sys.max_floatarray_length` is half of the other limit.
  return fillFloats(allocateFloats(length > 0x3fffffd ? -1 : length, "Float.Array.create"), value);
}

/**
 * @blocks -> []
 * @param {number} length
 */
export function caml_floatarray_create(length) {
  return caml_floatarray_make(length, 0);
}

/**
 * @blocks -> []
 * @param {number} length
 */
export function caml_array_create_float(length) {
  return fillFloats(allocateFloats(length, "Float.Array.create"), 0);
}

/**
 * Finishes an array literal whose element type was not known.
 * @blocks a -> a
 * @pure
 * @param {any[]} array
 */
export function caml_make_array(array) {
  return array;
}

/**
 * @blocks [a] -> [a]
 * @reads
 * @param {any[]} array
 * @param {number} start
 * @param {number} length
 */
export function caml_array_sub(array, start, length) {
  const part = sliceOfBlock(array, start, start + length + 1, false);
  if (start) part[0] = array[0];
  return part;
}

/**
 * @blocks [a], [a] -> [a]
 * @reads
 * @param {any[]} first
 * @param {any[]} second
 */
export function caml_array_append(first, second) {
  const length = first.length + second.length - 2;
  if (length > 64 && !hasNames(first) && !hasNames(second)) return first.concat(second.slice(1));
  const joined = allocate(length, "Array.append");
  for (let i = 0; i < first.length; i++) joined[i] = first[i];
  caml_array_blit(second, 0, joined, first.length - 1, second.length - 1);
  return joined;
}

/**
 * @blocks l=([a], l) -> [a]
 * @reads
 * @param {any} list
 */
export function caml_array_concat(list) {
  const joined = [0];
  for (; list !== 0; list = fieldOf(list, 2)) {
    const array = fieldOf(list, 1);
    joined[0] |= array[0];
    for (let i = 1; i < array.length; i++) joined.push(array[i]);
  }
  return joined;
}

/**
 * @blocks [a], _, [a]
 * @param {any[]} source
 * @param {number} start
 * @param {any[]} target
 * @param {number} position
 * @param {number} length
 */
export function caml_array_blit(source, start, target, position, length) {
  if (position <= start) for (let i = 1; i <= length; i++) target[position + i] = source[start + i];
  else for (let i = length; i > 0; i--) target[position + i] = source[start + i];
  return 0;
}

/**
 * @blocks [a], _, _, a
 * @param {any[]} array
 * @param {number} start
 * @param {number} length
 * @param {any} value
 */
export function caml_array_fill(array, start, length, value) {
  for (let i = 1; i <= length; i++) array[start + i] = value;
  return 0;
}

export const caml_array_make = caml_make_vect;
export const caml_uniform_array_make = caml_make_vect;
export const caml_floatarray_make_unboxed = caml_floatarray_make;
export const caml_make_float_vect = caml_array_create_float;
export const caml_array_of_uniform_array = caml_make_array;
export const caml_array_get_addr = caml_array_get;
export const caml_array_set_addr = caml_array_set;
export const caml_floatarray_fill_unboxed = caml_array_fill;
export const caml_floatarray_get = caml_array_get;
export const caml_floatarray_set = caml_array_set;
export const caml_floatarray_unsafe_get = caml_array_unsafe_get;
export const caml_floatarray_unsafe_set = caml_array_unsafe_set;
export const caml_floatarray_sub = caml_array_sub;
export const caml_floatarray_append = caml_array_append;
export const caml_floatarray_concat = caml_array_concat;
export const caml_floatarray_blit = caml_array_blit;
export const caml_floatarray_fill = caml_array_fill;
export const caml_uniform_array_sub = caml_array_sub;
export const caml_uniform_array_append = caml_array_append;
export const caml_uniform_array_concat = caml_array_concat;
export const caml_uniform_array_blit = caml_array_blit;
export const caml_uniform_array_fill = caml_array_fill;
