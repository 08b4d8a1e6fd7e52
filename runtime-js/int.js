// `int`, `int32` and `nativeint`: all three are numbers that wrap at 32 bits.

import { caml_raise_zero_divide } from "./exceptions.js";

/** @pure */
export const caml_mul = Math.imul;

/**
 * @param {number} a
 * @param {number} b
 */
export function caml_div(a, b) {
  return b ? (a / b) | 0 : caml_raise_zero_divide();
}

/**
 * @param {number} a
 * @param {number} b
 */
export function caml_mod(a, b) {
  return b ? (a % b) | 0 : caml_raise_zero_divide();
}

/**
 * @pure
 * @param {number} a
 * @param {number} b
 */
export function caml_int_compare(a, b) {
  return a < b ? -1 : a > b ? 1 : 0;
}

/**
 * @pure
 * @param {number} a
 * @param {number} b
 */
export function caml_int32_add(a, b) {
  return (a + b) | 0;
}

/**
 * @pure
 * @param {number} a
 * @param {number} b
 */
export function caml_int32_sub(a, b) {
  return (a - b) | 0;
}

/**
 * @pure
 * @param {number} a
 * @param {number} b
 */
export function caml_int32_and(a, b) {
  return a & b;
}

/**
 * @pure
 * @param {number} a
 * @param {number} b
 */
export function caml_int32_or(a, b) {
  return a | b;
}

/**
 * @pure
 * @param {number} a
 * @param {number} b
 */
export function caml_int32_xor(a, b) {
  return a ^ b;
}

/**
 * @pure
 * @param {number} a
 * @param {number} b
 */
export function caml_int32_shift_left(a, b) {
  return a << b;
}

/**
 * @pure
 * @param {number} a
 * @param {number} b
 */
export function caml_int32_shift_right(a, b) {
  return a >> b;
}

/**
 * @pure
 * @param {number} a
 * @param {number} b
 */
export function caml_int32_shift_right_unsigned(a, b) {
  return (a >>> b) | 0;
}

/**
 * @pure
 * @param {number} a
 */
export function caml_int32_neg(a) {
  return -a | 0;
}

/**
 * @pure
 * @param {number} a
 */
export function caml_int_of_float(a) {
  return a | 0;
}

/**
 * @pure
 * @param {number} a
 */
export function caml_float_of_int(a) {
  return a;
}

/**
 * @pure
 * @param {number} a
 */
export function caml_bswap16(a) {
  return ((a & 0xff) << 8) | ((a >> 8) & 0xff);
}

/**
 * @pure
 * @param {number} a
 */
export function caml_int32_bswap(a) {
  return (a << 24) | ((a & 0xff00) << 8) | ((a >> 8) & 0xff00) | (a >>> 24);
}

/** @pure */
export const caml_int32_mul = Math.imul;
/** @pure */
export const caml_nativeint_mul = Math.imul;

export const caml_int32_div = caml_div;
export const caml_int32_mod = caml_mod;
export const caml_int32_compare = caml_int_compare;
export const caml_int32_of_float = caml_int_of_float;
export const caml_int32_to_float = caml_float_of_int;
export const caml_int32_of_int = caml_float_of_int;
export const caml_int32_to_int = caml_float_of_int;
export const caml_nativeint_div = caml_div;
export const caml_nativeint_mod = caml_mod;
export const caml_nativeint_compare = caml_int_compare;
export const caml_nativeint_of_float = caml_int_of_float;
export const caml_nativeint_to_float = caml_float_of_int;
export const caml_nativeint_of_int = caml_float_of_int;
export const caml_nativeint_to_int = caml_float_of_int;
export const caml_nativeint_of_int32 = caml_float_of_int;
export const caml_nativeint_to_int32 = caml_float_of_int;
export const caml_nativeint_add = caml_int32_add;
export const caml_nativeint_sub = caml_int32_sub;
export const caml_nativeint_and = caml_int32_and;
export const caml_nativeint_or = caml_int32_or;
export const caml_nativeint_xor = caml_int32_xor;
export const caml_nativeint_shift_left = caml_int32_shift_left;
export const caml_nativeint_shift_right = caml_int32_shift_right;
export const caml_nativeint_shift_right_unsigned = caml_int32_shift_right_unsigned;
export const caml_nativeint_neg = caml_int32_neg;
export const caml_nativeint_bswap = caml_int32_bswap;
