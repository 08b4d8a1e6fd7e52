// 64-bit integers, as a low and a high word of 32 signed bits. To stubs, `lo` and `hi` mean narrower parts.

import { caml_raise_zero_divide } from "./exceptions.js";
import { caml_int32_bswap } from "./int.js";

const TWO_32 = 4294967296;

export class MlInt64 {
  /**
   * @param {number} lo
   * @param {number} hi
   */
  constructor(lo, hi) {
    this.lw = lo;
    this.hw = hi;
  }

  get caml_custom() {
    return "_j";
  }

  /** The form of js_of_ocaml's `Json`, in limbs of 24, 24 and 16 bits. */
  toJSON() {
    return [255, this.lw & 0xffffff, (this.lw >>> 24) | ((this.hw & 0xffff) << 8), this.hw >>> 16];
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
  return a.lw;
}

/**
 * @pure
 * @param {MlInt64} a
 */
export function caml_int64_hi32(a) {
  return a.hw;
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
  return a.hw * TWO_32 + (a.lw >>> 0);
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
  return a.lw | a.hw ? 0 : 1;
}

/**
 * @pure
 * @param {MlInt64} a
 */
export function caml_int64_is_negative(a) {
  return a.hw >>> 31;
}

/**
 * @pure
 * @param {MlInt64} a
 */
export function caml_int64_neg(a) {
  return new MlInt64(-a.lw | 0, a.lw ? ~a.hw : -a.hw | 0);
}

/**
 * @pure
 * @param {MlInt64} a
 */
export function caml_int64_bswap(a) {
  return new MlInt64(caml_int32_bswap(a.hw), caml_int32_bswap(a.lw));
}

/**
 * @pure
 * @param {MlInt64} a
 * @param {MlInt64} b
 */
export function caml_int64_compare(a, b) {
  return a.hw !== b.hw ? (a.hw < b.hw ? -1 : 1) : a.lw === b.lw ? 0 : a.lw >>> 0 < b.lw >>> 0 ? -1 : 1;
}

/**
 * @pure
 * @param {MlInt64} a
 * @param {MlInt64} b
 */
export function caml_int64_and(a, b) {
  return new MlInt64(a.lw & b.lw, a.hw & b.hw);
}

/**
 * @pure
 * @param {MlInt64} a
 * @param {MlInt64} b
 */
export function caml_int64_or(a, b) {
  return new MlInt64(a.lw | b.lw, a.hw | b.hw);
}

/**
 * @pure
 * @param {MlInt64} a
 * @param {MlInt64} b
 */
export function caml_int64_xor(a, b) {
  return new MlInt64(a.lw ^ b.lw, a.hw ^ b.hw);
}

/**
 * @pure
 * @param {MlInt64} a
 * @param {MlInt64} b
 */
export function caml_int64_add(a, b) {
  return new MlInt64((a.lw + b.lw) | 0, (a.hw + b.hw + carry(a.lw, b.lw)) | 0);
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
  const lo = (a.lw - b.lw) | 0;
  return new MlInt64(lo, (a.hw - b.hw - (((~a.lw & b.lw) | (~(a.lw ^ b.lw) & lo)) >>> 31)) | 0);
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
  const hi = multiplyHigh(a.lw, b.lw) + Math.imul(a.lw, b.hw) + Math.imul(a.hw, b.lw);
  return new MlInt64(Math.imul(a.lw, b.lw), hi | 0);
}

/**
 * The quotient of two magnitudes, each at most 2^63 and read as unsigned.
 * @param {MlInt64} a
 * @param {MlInt64} b
 */
function divideMagnitudes(a, b) {
  const divisor = (b.hw >>> 0) * TWO_32 + (b.lw >>> 0);
  if (divisor < 2 ** 21) {
    if (!divisor) caml_raise_zero_divide();
    // Long division in two steps, each exact in a float.
    const hi = Math.floor((a.hw >>> 0) / divisor);
    return new MlInt64(((((a.hw >>> 0) - hi * divisor) * TWO_32 + (a.lw >>> 0)) / divisor) | 0, hi | 0);
  }
  // The quotient is under 2^42, so its float estimate is off by under 2^-8: lowered by that, it is right or one short.
  let quotient = Math.trunc(((a.hw >>> 0) * TWO_32 + (a.lw >>> 0)) / divisor - 2 ** -8);
  const rest = caml_int64_sub(a, caml_int64_mul(b, new MlInt64(quotient | 0, (quotient / TWO_32) | 0)));
  if (rest.hw === b.hw ? rest.lw >>> 0 >= b.lw >>> 0 : rest.hw >>> 0 > b.hw >>> 0) quotient++;
  return new MlInt64(quotient | 0, (quotient / TWO_32) | 0);
}

/**
 * @param {MlInt64} a
 * @param {MlInt64} b
 */
export function caml_int64_div(a, b) {
  const quotient = divideMagnitudes(a.hw < 0 ? caml_int64_neg(a) : a, b.hw < 0 ? caml_int64_neg(b) : b);
  return (a.hw ^ b.hw) < 0 ? caml_int64_neg(quotient) : quotient;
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
  const lo = a.lw << n;
  return new MlInt64(n & 32 ? 0 : lo, n & 32 ? lo : (a.hw << n) | ((a.lw >>> 1) >>> ~n));
}

/**
 * @pure
 * @param {MlInt64} a
 * @param {number} n
 */
export function caml_int64_shift_right(a, n) {
  const hi = a.hw >> n;
  return new MlInt64(n & 32 ? hi : (a.lw >>> n) | ((a.hw << 1) << ~n), n & 32 ? a.hw >> 31 : hi);
}

/**
 * @pure
 * @param {MlInt64} a
 * @param {number} n
 */
export function caml_int64_shift_right_unsigned(a, n) {
  const hi = (a.hw >>> n) | 0;
  return new MlInt64(n & 32 ? hi : (a.lw >>> n) | ((a.hw << 1) << ~n), n & 32 ? 0 : hi);
}

/**
 * @pure
 * @param {MlInt64} a
 */
export function bigIntOfInt64(a) {
  return (BigInt(a.hw) << 32n) + BigInt(a.lw >>> 0);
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
