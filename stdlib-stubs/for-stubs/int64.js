// Int64 functions that only stubs call.

import { caml_raise_zero_divide } from "../../runtime-js/exceptions.js";
import { caml_int64_float_of_bits } from "../../runtime-js/float.js";
import { MlInt64, bigIntOfInt64, int64OfBigInt } from "../../runtime-js/int64.js";

/**
 * @reads
 * @param {ArrayLike<number>} bytes eight, the most significant first
 */
export function caml_int64_of_bytes(bytes) {
  const word = (/** @type {number} */ i) => (bytes[i] << 24) | (bytes[i + 1] << 16) | (bytes[i + 2] << 8) | bytes[i + 3];
  return new MlInt64(word(4), word(0));
}

/**
 * @pure
 * @param {MlInt64} n
 */
export function caml_int64_to_bytes(n) {
  return [n.hw, n.lw].flatMap((word) => [24, 16, 8, 0].map((shift) => (word >> shift) & 255));
}

/**
 * @reads
 * @param {ArrayLike<number>} bytes eight, the most significant first
 */
export function caml_float_of_bytes(bytes) {
  return caml_int64_float_of_bits(caml_int64_of_bytes(bytes));
}

/**
 * @param {MlInt64} a
 * @param {MlInt64} b
 */
export function compareUnsigned(a, b) {
  return Math.sign((a.hw >>> 0) - (b.hw >>> 0) || (a.lw >>> 0) - (b.lw >>> 0));
}

/**
 * @param {MlInt64} a
 * @param {MlInt64} b
 */
export function caml_int64_ult(a, b) {
  return compareUnsigned(a, b) < 0;
}

/**
 * @param {MlInt64} a
 * @param {MlInt64} b
 */
export function divideUnsigned(a, b) {
  const [dividend, divisor] = [a, b].map((n) => BigInt.asUintN(64, bigIntOfInt64(n)));
  if (!divisor) caml_raise_zero_divide();
  return { quotient: int64OfBigInt(dividend / divisor), modulus: int64OfBigInt(dividend % divisor) };
}

/**
 * @pure
 * @param {MlInt64} n
 */
export function caml_int64_hash(n) {
  return n.lw ^ n.hw;
}

/** The weight of a limb, relative to the next one. */
export const caml_int64_offset = 1 / 0x1000000;
