// Reading bytes and integers from strings, with a check of the bounds.

import { caml_array_bound_error } from "./exceptions.js";
import { MlInt64 } from "./int64.js";

/**
 * @param {string} s
 * @param {number} i
 */
export function caml_string_get(s, i) {
  return i >>> 0 < s.length ? s.charCodeAt(i) : caml_array_bound_error();
}

/**
 * @param {string} s
 * @param {number} i
 */
export function caml_string_get16(s, i) {
  if (i < 0 || i > s.length - 2) caml_array_bound_error();
  return s.charCodeAt(i) | (s.charCodeAt(i + 1) << 8);
}

/**
 * @param {string} s
 * @param {number} i
 */
export function caml_string_get32(s, i) {
  if (i < 0 || i > s.length - 4) caml_array_bound_error();
  return s.charCodeAt(i) | (s.charCodeAt(i + 1) << 8) | (s.charCodeAt(i + 2) << 16) | (s.charCodeAt(i + 3) << 24);
}

/**
 * @param {string} s
 * @param {number} i
 */
export function caml_string_get64(s, i) {
  return new MlInt64(caml_string_get32(s, i), caml_string_get32(s, i + 4));
}
