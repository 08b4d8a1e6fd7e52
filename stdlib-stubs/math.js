// C's mathematical functions, where they are missing from `Math` or differ from it.

import { caml_frexp_float, caml_ldexp_float, floatOfScaledBigInt } from "../runtime-js/float.js";

/** @pure */
export const caml_abs_float = Math.abs;
/** @pure */
export const caml_acos_float = Math.acos;
/** @pure */
export const caml_acosh_float = Math.acosh;
/** @pure */
export const caml_asin_float = Math.asin;
/** @pure */
export const caml_asinh_float = Math.asinh;
/** @pure */
export const caml_atan_float = Math.atan;
/** @pure */
export const caml_atan2_float = Math.atan2;
/** @pure */
export const caml_atanh_float = Math.atanh;
/** @pure */
export const caml_cbrt_float = Math.cbrt;
/** @pure */
export const caml_ceil_float = Math.ceil;
/** @pure */
export const caml_cos_float = Math.cos;
/** @pure */
export const caml_cosh_float = Math.cosh;
/** @pure */
export const caml_exp_float = Math.exp;
/** @pure */
export const caml_expm1_float = Math.expm1;
/** @pure */
export const caml_floor_float = Math.floor;
/** @pure */
export const caml_log_float = Math.log;
/** @pure */
export const caml_log10_float = Math.log10;
/** @pure */
export const caml_log1p_float = Math.log1p;
/** @pure */
export const caml_log2_float = Math.log2;
/** @pure */
export const caml_sin_float = Math.sin;
/** @pure */
export const caml_sinh_float = Math.sinh;
/** @pure */
export const caml_sqrt_float = Math.sqrt;
/** @pure */
export const caml_tan_float = Math.tan;
/** @pure */
export const caml_tanh_float = Math.tanh;
/** @pure */
export const caml_trunc_float = Math.trunc;

/**
 * Halves go away from zero.
 * @pure
 * @param {number} x
 */
export function caml_round_float(x) {
  return x < 0 ? -Math.round(-x) : Math.round(x);
}

/**
 * @pure
 * @param {number} x
 */
export function caml_exp2_float(x) {
  return Number.isInteger(x) ? caml_ldexp_float(1, x) : 2 ** x;
}

/**
 * What rounding took from `a * b`, by Dekker's splitting. Exact unless a step overflows or underflows.
 * @param {number} a
 * @param {number} b
 */
function productError(a, b) {
  const aHigh = a * 134217729 - (a * 134217729 - a);
  const bHigh = b * 134217729 - (b * 134217729 - b);
  return aHigh * bHigh - a * b + aHigh * (b - bHigh) + (a - aHigh) * bHigh + (a - aHigh) * (b - bHigh);
}

/**
 * What rounding took from `a + b`.
 * @param {number} a
 * @param {number} b
 */
function sumError(a, b) {
  const bPart = a + b - a;
  return a - (a + b - bPart) + (b - bPart);
}

/**
 * Whether `productError` can be trusted around a value.
 * @param {number} x
 */
function isModerate(x) {
  return Math.abs(x) > 1e-140 && Math.abs(x) < 1e140;
}

/**
 * Squares and multiplies while carrying the rounding error, so that the result is rounded once.
 * @param {number} x
 * @param {number} n a non-zero integer
 */
function integerPower(x, n) {
  const count = Math.abs(n);
  let power = x;
  let error = 0;
  for (let bit = (1 << (31 - Math.clz32(count))) >> 1; bit; bit >>= 1) {
    error = 2 * power * error + productError(power, power);
    power *= power;
    if (count & bit) {
      error = error * x + productError(power, x);
      power *= x;
    }
  }
  if (n > 0) return power + error;
  const inverse = 1 / power;
  return inverse + inverse * (1 - inverse * power - productError(inverse, power) - inverse * error);
}

/**
 * Engines' `**` can be a digit off even for `10 ** -5`, which programs notice, so whole exponents are done here.
 * @pure
 * @param {number} x
 * @param {number} y
 */
export function caml_power_float(x, y) {
  if (y === 2) return x * x;
  if (x === 2) return caml_exp2_float(y);
  if (y && (y | 0) === y && Math.abs(y) < 900 && x && isFinite(x)) {
    const power = integerPower(x, y);
    if (isModerate(power)) return power;
    const [, fraction, exponent] = caml_frexp_float(x);
    return caml_ldexp_float(integerPower(fraction, y), exponent * y);
  }
  return x === 1 || (x === -1 && Math.abs(y) === Infinity) ? 1 : x ** y;
}

/**
 * @pure
 * @param {number} x
 * @param {number} y
 * @returns {number}
 */
export function caml_hypot_float(x, y) {
  const sum = x * x + y * y;
  const root = Math.sqrt(sum);
  if (isModerate(root)) {
    const missed = productError(x, x) + productError(y, y) + sumError(x * x, y * y);
    return root + (sum - root * root - productError(root, root) + missed) / (2 * root);
  }
  if (!x || !y || !isFinite(x) || !isFinite(y)) return Math.hypot(x, y);
  const scale = caml_ldexp_float(1, root > 1 ? -640 : 640);
  return caml_hypot_float(x * scale, y * scale) / scale;
}

/**
 * @param {number} x finite
 * @returns {[bigint, number]} a whole mantissa and its power of two
 */
function exactParts(x) {
  const [, fraction, exponent] = caml_frexp_float(x);
  return [BigInt(fraction * 9007199254740992), exponent - 53];
}

/**
 * @pure
 * @param {number} a
 * @param {number} b
 * @param {number} c
 */
export function caml_fma_float(a, b, c) {
  const product = a * b;
  if (!a || !b || !isFinite(a) || !isFinite(b)) return product + c;
  if (!isFinite(c)) return c;
  if (isModerate(a) && isModerate(b) && Math.abs(c) < 1e300) {
    const first = productError(a, b);
    const second = sumError(product, c);
    if (sumError(first, second) === 0) return product + c + (first + second);
  }
  const [[aWhole, aPower], [bWhole, bPower], [cWhole, cPower]] = [a, b, c].map(exactParts);
  const power = Math.min(aPower + bPower, cPower);
  const sum = ((aWhole * bWhole) << BigInt(aPower + bPower - power)) + (cWhole << BigInt(cPower - power));
  return sum < 0 ? -floatOfScaledBigInt(-sum, power) : floatOfScaledBigInt(sum, power);
}

/**
 * `exp(-x^2) / sqrt(pi)`, without magnifying the rounding of the square.
 * @param {number} x
 */
function gaussian(x) {
  return Math.exp(-x * x) * (1 - productError(x, x)) * 0.5641895835477563;
}

/**
 * @pure
 * @param {number} x
 * @returns {number}
 */
export function caml_erf_float(x) {
  if (x === 0) return x;
  if (Math.abs(x) >= 1) return Math.sign(x) * (1 - caml_erfc_float(Math.abs(x)));
  // The Maclaurin series, from its smallest term.
  let sum = 0;
  for (let n = 20; n > 0; n--) sum = ((-x * x) / n) * (1 / (2 * n + 1) + sum);
  return x + x * (0.1283791670955126 + 1.1283791670955126 * sum);
}

/**
 * @pure
 * @param {number} x
 * @returns {number}
 */
export function caml_erfc_float(x) {
  if (x <= -1) return 2 - caml_erfc_float(-x);
  if (!(x >= 1)) return 1 - caml_erf_float(x);
  if (x > 28) return 0;
  // Laplace's continued fraction, which needs more terms as x gets smaller.
  let denominator = x;
  for (let n = Math.ceil(12 + 240 / (x * x)); n > 0; n--) denominator = x + n / 2 / denominator;
  return gaussian(x) / denominator;
}
