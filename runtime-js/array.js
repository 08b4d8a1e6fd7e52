// Arrays. A float array has tag 254 when that can be known, and otherwise 0: a whole float looks like an int.

import { caml_array_bound_error, caml_invalid_argument } from "./exceptions.js";

/**
 * @param {any[]} array
 * @param {number} index
 */
export function caml_check_bound(array, index) {
  return index >>> 0 < array.length - 1 ? array : caml_array_bound_error();
}

/**
 * @param {any[]} array
 * @param {number} index
 */
export function caml_array_get(array, index) {
  return caml_check_bound(array, index)[index + 1];
}

/**
 * @param {any[]} array
 * @param {number} index
 * @param {any} value
 */
export function caml_array_set(array, index, value) {
  caml_check_bound(array, index)[index + 1] = value;
  return 0;
}

/**
 * @reads
 * @param {any[]} array
 * @param {number} index
 */
export function caml_array_unsafe_get(array, index) {
  return array[index + 1];
}

/**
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
  // V8 ends the process rather than throw when an array outgrows this.
  if (length >>> 0 > 0x7fffffa) caml_invalid_argument(caller);
  return Array.call(null, length + 1);
}

/**
 * @param {number} length
 * @param {any} value
 * @returns {any[]}
 */
export function caml_make_vect(length, value) {
  const array = allocate(length, "Array.make");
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
 * @param {number} length
 * @param {number} value
 */
export function makeFloatArray(length, value) {
  return fillFloats(allocate(length, "Array.make"), value);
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
 * @param {number} length
 * @param {number} value
 * @returns {number[]}
 */
export function caml_floatarray_make(length, value) {
  // On 32 bits a float takes two words, so `Sys.max_floatarray_length` is half of the other limit.
  return fillFloats(allocate(length > 0x3fffffd ? -1 : length, "Float.Array.create"), value);
}

/** @param {number} length */
export function caml_floatarray_create(length) {
  return caml_floatarray_make(length, 0);
}

/** @param {number} length */
export function caml_array_create_float(length) {
  return fillFloats(allocate(length, "Float.Array.create"), 0);
}

/**
 * Finishes an array literal whose element type was not known.
 * @pure
 * @param {any[]} array
 */
export function caml_make_array(array) {
  return array;
}

/**
 * @reads
 * @param {any[]} array
 * @param {number} start
 * @param {number} length
 */
export function caml_array_sub(array, start, length) {
  const part = array.slice(start, start + length + 1);
  if (start) part[0] = array[0];
  return part;
}

/**
 * @reads
 * @param {any[]} first
 * @param {any[]} second
 */
export function caml_array_append(first, second) {
  const length = first.length + second.length - 2;
  if (length > 64) return first.concat(second.slice(1));
  const joined = allocate(length, "Array.append");
  for (let i = 0; i < first.length; i++) joined[i] = first[i];
  caml_array_blit(second, 0, joined, first.length - 1, second.length - 1);
  return joined;
}

/**
 * @reads
 * @param {any} list
 */
export function caml_array_concat(list) {
  const joined = [0];
  for (; list !== 0; list = list[2]) {
    const array = list[1];
    joined[0] |= array[0];
    for (let i = 1; i < array.length; i++) joined.push(array[i]);
  }
  return joined;
}

/**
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
