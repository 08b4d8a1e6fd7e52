// Floats: arithmetic, comparison and their bits.

import { MlInt64 } from "./int64.js";

/** Views of one scratch word. Every engine in use is little-endian, so `halves[1]` has the sign and exponent. */
const double = new Float64Array(1);
const halves = new Int32Array(double.buffer);
const single = new Float32Array(double.buffer);

/**
 * @pure
 * @param {number} x
 */
export function caml_int64_bits_of_float(x) {
  double[0] = x;
  return new MlInt64(halves[0], halves[1]);
}

/**
 * @pure
 * @param {MlInt64} bits
 */
export function caml_int64_float_of_bits(bits) {
  halves[0] = bits.lw;
  halves[1] = bits.hw;
  return double[0];
}

/**
 * @pure
 * @param {number} x
 */
export function caml_int32_bits_of_float(x) {
  single[0] = x;
  return halves[0];
}

/**
 * @pure
 * @param {number} bits
 */
export function caml_int32_float_of_bits(bits) {
  halves[0] = bits;
  return single[0];
}

/**
 * @pure
 * @param {number} x
 */
export function caml_signbit_float(x) {
  double[0] = x;
  return halves[1] >>> 31;
}

export const caml_signbit = caml_signbit_float;

/**
 * @pure
 * @param {number} x
 * @param {number} sign
 */
export function caml_copysign_float(x, sign) {
  return caml_signbit_float(x) === caml_signbit_float(sign) ? x : -x;
}

/**
 * The power of two in a float, as stored: -1023 for zero and subnormals.
 * @pure
 * @param {number} x
 */
export function binaryExponent(x) {
  double[0] = x;
  return ((halves[1] >> 20) & 0x7ff) - 1023;
}

/**
 * Exact, which `2 ** n` is not in every engine.
 * @param {number} n from -1022 to 1023
 */
function powerOfTwo(n) {
  halves[0] = 0;
  halves[1] = (n + 1023) << 20;
  return double[0];
}

/**
 * @blocks -> ()
 * @pure
 * @param {number} x
 * @returns {[number, number, number]}
 */
export function caml_frexp_float(x) {
  if (x === 0 || !isFinite(x)) return [0, x, 0];
  const lift = binaryExponent(x) === -1023 ? 64 : 0;
  const exponent = binaryExponent(x * powerOfTwo(lift)) + 1;
  halves[1] = (halves[1] & 0x800fffff) | 0x3fe00000;
  return [0, double[0], exponent - lift];
}

/**
 * @pure
 * @param {number} x
 * @param {number} n
 */
export function caml_ldexp_float(x, n) {
  if (n >= -1022 && n <= 1023) return x * powerOfTwo(n);
  // The first product is exact, so that a subnormal result is rounded once.
  const [, fraction, exponent] = caml_frexp_float(x);
  const total = Math.max(-2000, Math.min(2000, exponent + n));
  return fraction * powerOfTwo(total >> 1) * powerOfTwo(total - (total >> 1));
}

/**
 * The float nearest to `mantissa * 2^exponent`, ties to even.
 * @pure
 * @param {bigint} mantissa not negative
 * @param {number} exponent
 */
export function floatOfScaledBigInt(mantissa, exponent) {
  const width = mantissa.toString(2).length;
  const excess = Math.max(0, width - 53, -1074 - exponent);
  if (excess > width) return 0;
  return caml_ldexp_float(Number(divideToEven(mantissa, 1n << BigInt(excess))), exponent + excess);
}

/**
 * @pure
 * @param {bigint} dividend not negative
 * @param {bigint} divisor
 */
export function divideToEven(dividend, divisor) {
  const quotient = dividend / divisor;
  return (dividend % divisor) * 2n + (quotient & 1n) > divisor ? quotient + 1n : quotient;
}

/**
 * @blocks -> ()
 * @pure
 * @param {number} x
 */
export function caml_modf_float(x) {
  return [0, Math.abs(x) === Infinity ? 1 / x : x % 1, Math.trunc(x)];
}

/**
 * @pure
 * @param {number} x
 * @param {number} toward
 */
export function caml_nextafter_float(x, toward) {
  if (x !== x || toward !== toward) return NaN;
  if (x === toward) return toward;
  if (x === 0) return toward < 0 ? -5e-324 : 5e-324;
  const step = x < toward === x > 0 ? 1 : -1;
  double[0] = x;
  halves[0] += step;
  if (halves[0] === step >> 1) halves[1] += step;
  return double[0];
}

/**
 * Gives a constructor of `fpclass`: normal, subnormal, zero, infinite, NaN.
 * @pure
 * @param {number} x
 */
export function caml_classify_float(x) {
  if (isFinite(x)) return Math.abs(x) >= 2.2250738585072014e-308 ? 0 : x ? 1 : 2;
  return x === x ? 3 : 4;
}

/**
 * NaN equals itself and comes before every other float.
 * @pure
 * @param {number} a
 * @param {number} b
 * @returns {number}
 */
export function caml_float_compare(a, b) {
  return a < b ? -1 : a > b ? 1 : a === b ? 0 : (a === a ? 1 : 0) - (b === b ? 1 : 0);
}

/**
 * @pure
 * @param {number} a
 */
export function caml_neg_float(a) {
  return -a;
}

/**
 * @pure
 * @param {number} a
 * @param {number} b
 */
export function caml_add_float(a, b) {
  return a + b;
}

/**
 * @pure
 * @param {number} a
 * @param {number} b
 */
export function caml_sub_float(a, b) {
  return a - b;
}

/**
 * @pure
 * @param {number} a
 * @param {number} b
 */
export function caml_mul_float(a, b) {
  return a * b;
}

/**
 * @pure
 * @param {number} a
 * @param {number} b
 */
export function caml_div_float(a, b) {
  return a / b;
}

/**
 * @pure
 * @param {number} a
 * @param {number} b
 */
export function caml_fmod_float(a, b) {
  return a % b;
}

/**
 * @pure
 * @param {number} a
 * @param {number} b
 */
export function caml_eq_float(a, b) {
  return a === b ? 1 : 0;
}

/**
 * @pure
 * @param {number} a
 * @param {number} b
 */
export function caml_neq_float(a, b) {
  return a !== b ? 1 : 0;
}

/**
 * @pure
 * @param {number} a
 * @param {number} b
 */
export function caml_lt_float(a, b) {
  return a < b ? 1 : 0;
}

/**
 * @pure
 * @param {number} a
 * @param {number} b
 */
export function caml_le_float(a, b) {
  return a <= b ? 1 : 0;
}

/**
 * @pure
 * @param {number} a
 * @param {number} b
 */
export function caml_gt_float(a, b) {
  return a > b ? 1 : 0;
}

/**
 * @pure
 * @param {number} a
 * @param {number} b
 */
export function caml_ge_float(a, b) {
  return a >= b ? 1 : 0;
}
