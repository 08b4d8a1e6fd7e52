// 64-bit integers, as two signed 32-bit halves.

import { caml_raise_zero_divide } from "./exceptions.js";
import { caml_int32_bswap } from "./int.js";

const TWO_32 = 4294967296;

export class MlInt64 {
  /**
   * @param {number} lo
   * @param {number} hi
   */
  constructor(lo, hi) {
    this.lo = lo;
    this.hi = hi;
  }

  get caml_custom() {
    return "_j";
  }

  /** The form of js_of_ocaml's `Json`, in limbs of 24, 24 and 16 bits. */
  toJSON() {
    return [255, this.lo & 0xffffff, (this.lo >>> 24) | ((this.hi & 0xffff) << 8), this.hi >>> 16];
  }
}

/**
 * @pure
 * @param {number} lo
 * @param {number} hi
 */
export function caml_int64_create_lo_hi(lo, hi) {
  return new MlInt64(lo | 0, hi | 0);
}

/**
 * @pure
 * @param {number} lo 24 bits
 * @param {number} mi 24 bits
 * @param {number} hi 16 bits
 */
export function caml_int64_create_lo_mi_hi(lo, mi, hi) {
  return new MlInt64((lo & 0xffffff) | (mi << 24), ((mi >> 8) & 0xffff) | (hi << 16));
}

/**
 * @pure
 * @param {MlInt64} a
 */
export function caml_int64_lo32(a) {
  return a.lo;
}

/**
 * @pure
 * @param {MlInt64} a
 */
export function caml_int64_hi32(a) {
  return a.hi;
}

/**
 * @pure
 * @param {number} a
 */
export function caml_int64_of_int32(a) {
  return new MlInt64(a | 0, a >> 31);
}

/**
 * @pure
 * @param {MlInt64} a
 */
export function caml_int64_to_float(a) {
  return a.hi * TWO_32 + (a.lo >>> 0);
}

/**
 * @pure
 * @param {number} a
 */
export function caml_int64_of_float(a) {
  return Math.abs(a) < 2 ** 63 ? new MlInt64(a | 0, Math.floor(Math.trunc(a) / TWO_32) | 0) : new MlInt64(0, 1 << 31);
}

/**
 * @pure
 * @param {MlInt64} a
 */
export function caml_int64_is_zero(a) {
  return a.lo | a.hi ? 0 : 1;
}

/**
 * @pure
 * @param {MlInt64} a
 */
export function caml_int64_is_negative(a) {
  return a.hi >>> 31;
}

/**
 * @pure
 * @param {MlInt64} a
 */
export function caml_int64_neg(a) {
  return new MlInt64(-a.lo | 0, a.lo ? ~a.hi : -a.hi | 0);
}

/**
 * @pure
 * @param {MlInt64} a
 */
export function caml_int64_bswap(a) {
  return new MlInt64(caml_int32_bswap(a.hi), caml_int32_bswap(a.lo));
}

/**
 * @pure
 * @param {MlInt64} a
 * @param {MlInt64} b
 */
export function caml_int64_compare(a, b) {
  return a.hi !== b.hi ? (a.hi < b.hi ? -1 : 1) : a.lo === b.lo ? 0 : a.lo >>> 0 < b.lo >>> 0 ? -1 : 1;
}

/**
 * @pure
 * @param {MlInt64} a
 * @param {MlInt64} b
 */
export function caml_int64_and(a, b) {
  return new MlInt64(a.lo & b.lo, a.hi & b.hi);
}

/**
 * @pure
 * @param {MlInt64} a
 * @param {MlInt64} b
 */
export function caml_int64_or(a, b) {
  return new MlInt64(a.lo | b.lo, a.hi | b.hi);
}

/**
 * @pure
 * @param {MlInt64} a
 * @param {MlInt64} b
 */
export function caml_int64_xor(a, b) {
  return new MlInt64(a.lo ^ b.lo, a.hi ^ b.hi);
}

/**
 * @pure
 * @param {MlInt64} a
 * @param {MlInt64} b
 */
export function caml_int64_add(a, b) {
  return new MlInt64((a.lo + b.lo) | 0, (a.hi + b.hi + carry(a.lo, b.lo)) | 0);
}

/**
 * The carry out of adding two low halves. A branch would be unpredictable in a hash function.
 * @pure
 * @param {number} a
 * @param {number} b
 */
export function carry(a, b) {
  return ((a & b) | ((a | b) & ~((a + b) | 0))) >>> 31;
}

/**
 * @pure
 * @param {MlInt64} a
 * @param {MlInt64} b
 */
export function caml_int64_sub(a, b) {
  const lo = (a.lo - b.lo) | 0;
  return new MlInt64(lo, (a.hi - b.hi - (((~a.lo & b.lo) | (~(a.lo ^ b.lo) & lo)) >>> 31)) | 0);
}

/**
 * The upper half of an unsigned 32-bit product. The float product is off by far less than 2^31, so removing the
 * exact lower half and rounding recovers it.
 * @pure
 * @param {number} a
 * @param {number} b
 */
export function multiplyHigh(a, b) {
  return (((a >>> 0) * (b >>> 0) - (Math.imul(a, b) >>> 0)) / TWO_32 + 0.5) | 0;
}

/**
 * @pure
 * @param {MlInt64} a
 * @param {MlInt64} b
 */
export function caml_int64_mul(a, b) {
  const hi = multiplyHigh(a.lo, b.lo) + Math.imul(a.lo, b.hi) + Math.imul(a.hi, b.lo);
  return new MlInt64(Math.imul(a.lo, b.lo), hi | 0);
}

/**
 * The quotient of two magnitudes, each at most 2^63 and read as unsigned.
 * @param {MlInt64} a
 * @param {MlInt64} b
 */
function divideMagnitudes(a, b) {
  const divisor = (b.hi >>> 0) * TWO_32 + (b.lo >>> 0);
  if (divisor < 2 ** 21) {
    if (!divisor) caml_raise_zero_divide();
    // Long division in two steps, each exact in a float.
    const hi = Math.floor((a.hi >>> 0) / divisor);
    return new MlInt64(((((a.hi >>> 0) - hi * divisor) * TWO_32 + (a.lo >>> 0)) / divisor) | 0, hi | 0);
  }
  // The quotient is under 2^42, so its float estimate is off by under 2^-8: lowered by that, it is right or one short.
  let quotient = Math.trunc(((a.hi >>> 0) * TWO_32 + (a.lo >>> 0)) / divisor - 2 ** -8);
  const rest = caml_int64_sub(a, caml_int64_mul(b, new MlInt64(quotient | 0, (quotient / TWO_32) | 0)));
  if (rest.hi === b.hi ? rest.lo >>> 0 >= b.lo >>> 0 : rest.hi >>> 0 > b.hi >>> 0) quotient++;
  return new MlInt64(quotient | 0, (quotient / TWO_32) | 0);
}

/**
 * @param {MlInt64} a
 * @param {MlInt64} b
 */
export function caml_int64_div(a, b) {
  const quotient = divideMagnitudes(a.hi < 0 ? caml_int64_neg(a) : a, b.hi < 0 ? caml_int64_neg(b) : b);
  return (a.hi ^ b.hi) < 0 ? caml_int64_neg(quotient) : quotient;
}

/**
 * @param {MlInt64} a
 * @param {MlInt64} b
 */
export function caml_int64_mod(a, b) {
  return caml_int64_sub(a, caml_int64_mul(b, caml_int64_div(a, b)));
}

// In the shifts, JavaScript takes counts modulo 32, so `x >>> 1 >>> ~n` is `x >>> (32 - n)`, and zero when `n` is.

/**
 * @pure
 * @param {MlInt64} a
 * @param {number} n
 */
export function caml_int64_shift_left(a, n) {
  const lo = a.lo << n;
  return new MlInt64(n & 32 ? 0 : lo, n & 32 ? lo : (a.hi << n) | ((a.lo >>> 1) >>> ~n));
}

/**
 * @pure
 * @param {MlInt64} a
 * @param {number} n
 */
export function caml_int64_shift_right(a, n) {
  const hi = a.hi >> n;
  return new MlInt64(n & 32 ? hi : (a.lo >>> n) | ((a.hi << 1) << ~n), n & 32 ? a.hi >> 31 : hi);
}

/**
 * @pure
 * @param {MlInt64} a
 * @param {number} n
 */
export function caml_int64_shift_right_unsigned(a, n) {
  const hi = (a.hi >>> n) | 0;
  return new MlInt64(n & 32 ? hi : (a.lo >>> n) | ((a.hi << 1) << ~n), n & 32 ? 0 : hi);
}

/**
 * @pure
 * @param {MlInt64} a
 */
export function bigIntOfInt64(a) {
  return (BigInt(a.hi) << 32n) + BigInt(a.lo >>> 0);
}

/**
 * Keeps the low 64 bits.
 * @pure
 * @param {bigint} n
 */
export function int64OfBigInt(n) {
  return new MlInt64(Number(BigInt.asIntN(32, n)) | 0, Number(BigInt.asIntN(32, n >> 32n)) | 0);
}

export const caml_int64_of_int = caml_int64_of_int32;
export const caml_int64_of_nativeint = caml_int64_of_int32;
export const caml_int64_to_int = caml_int64_lo32;
export const caml_int64_to_int32 = caml_int64_lo32;
export const caml_int64_to_nativeint = caml_int64_lo32;
export const caml_int64_add_native = caml_int64_add;
export const caml_int64_sub_native = caml_int64_sub;
export const caml_int64_mul_native = caml_int64_mul;
export const caml_int64_div_native = caml_int64_div;
export const caml_int64_mod_native = caml_int64_mod;
export const caml_int64_neg_native = caml_int64_neg;
export const caml_int64_and_native = caml_int64_and;
export const caml_int64_or_native = caml_int64_or;
export const caml_int64_xor_native = caml_int64_xor;
