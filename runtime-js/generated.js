// Small operations that only generated code uses.

import { caml_array_bound_error, caml_raise_zero_divide, caml_wrap_exception } from "./exceptions.js";

/**
 * Where an element is in its array, after the tag.
 * @param {any[]} array
 * @param {number} index
 * @returns {number}
 */
export function slotOf(array, index) {
  return index >>> 0 < array.length - 1 ? index + 1 : caml_array_bound_error();
}

/**
 * @param {number} slots
 * @param {number} index
 * @returns {number}
 */
export function slotBelow(slots, index) {
  return index >>> 0 < slots - 1 ? index + 1 : caml_array_bound_error();
}

/**
 * @param {number} divisor
 * @returns {number}
 */
export function nonZero(divisor) {
  return divisor || caml_raise_zero_divide();
}

/**
 * @param {any[]} parts the elements, then the tail
 * @returns {any}
 */
export function listOf(parts) {
  return parts.reduceRight((tail, head) => [0, head, tail]);
}

export const caught = caml_wrap_exception;
