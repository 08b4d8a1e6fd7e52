// Multiplication of natural numbers. Each product is added to what the target holds.

import { add_nat, incr_nat } from "./add.js";
import { bigIntOfDigits, storeBigInt, suitsBigInt } from "./bigint.js";
import { shiftDigitsLeft } from "./bits.js";
import { create_nat } from "./nat.js";

/** @typedef {import("./nat.js").MlNat} MlNat */

/**
 * Adds `b * factor` to `a`, or subtracts it if `flip` is -1, and gives the digit that is carried or borrowed.
 * @param {number[]} a @param {number} aStart @param {number[]} b @param {number} bStart
 * @param {number} length @param {number} factor @param {number} flip
 */
export function addMultiple(a, aStart, b, bStart, length, factor, flip) {
  const scaled = (factor >>> 0) / 2 ** 32;
  let carry = 0;
  for (let i = 0; i < length; i++) {
    const digit = b[bStart + i];
    const low = Math.imul(digit, factor);
    // The float product is inexact, but without its low digit it is very near a whole number.
    const high = ((digit >>> 0) * scaled - (low >>> 0) / 2 ** 32 + 0.5) | 0;
    const old = a[aStart + i] ^ flip;
    const lower = (low & 0xffff) + (old & 0xffff) + (carry & 0xffff);
    const upper = (low >>> 16) + (old >>> 16) + (carry >>> 16) + (lower >>> 16);
    a[aStart + i] = ((upper << 16) | (lower & 0xffff)) ^ flip;
    carry = (high + (upper >>> 16)) | 0;
  }
  return carry;
}

/**
 * @param {MlNat} sum @param {number} start @param {number} length
 * @param {MlNat} a @param {number} aStart @param {number} aLength @param {MlNat} b @param {number} bAt
 */
export function mult_digit_nat(sum, start, length, a, aStart, aLength, b, bAt) {
  const { data } = sum;
  const carry = addMultiple(data, start, a.data, aStart, Math.min(aLength, length), b.data[bAt], 0);
  if (length <= aLength) return carry;
  const next = start + aLength;
  data[next] = (data[next] + carry) | 0;
  return data[next] >>> 0 < carry >>> 0 ? incr_nat(sum, next + 1, length - aLength - 1, 1) : 0;
}

/**
 * @param {MlNat} sum @param {number} start @param {number} length
 * @param {MlNat} a @param {number} aStart @param {number} aLength
 * @param {MlNat} b @param {number} bStart @param {number} bLength
 * @returns {number}
 */
export function mult_nat(sum, start, length, a, aStart, aLength, b, bStart, bLength) {
  if (suitsBigInt(aLength, bLength)) {
    const x = bigIntOfDigits(a.data, aStart, aLength);
    const y = a === b && aStart === bStart && aLength === bLength ? x : bigIntOfDigits(b.data, bStart, bLength);
    const size = Math.min(aLength + bLength, length);
    const product = create_nat(size + 1);
    storeBigInt(x * y, product.data, 0, size + 1);
    return (add_nat(sum, start, length, product, 0, size, 0) + product.data[size]) | 0;
  }
  // The longer operand belongs in the inner loop.
  if (aLength < bLength) return mult_nat(sum, start, length, b, bStart, bLength, a, aStart, aLength);
  let carry = 0;
  for (let i = 0; i < bLength; i++) {
    carry = (carry + mult_digit_nat(sum, start + i, length - i, a, aStart, aLength, b, bStart + i)) | 0;
  }
  return carry;
}

/**
 * Unlike the others, this doubles what the target holds.
 * @param {MlNat} sum @param {number} start @param {number} length
 * @param {MlNat} a @param {number} aStart @param {number} aLength
 */
export function square_nat(sum, start, length, a, aStart, aLength) {
  const carry = shiftDigitsLeft(sum.data, start, length, 1);
  return (carry + mult_nat(sum, start, length, a, aStart, aLength, a, aStart, aLength)) | 0;
}
