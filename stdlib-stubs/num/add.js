// Addition and subtraction of natural numbers, in place. In a subtraction, a carry of 0 means a borrow.

/** @typedef {import("./nat.js").MlNat} MlNat */

/** @param {MlNat} nat @param {number} start @param {number} length @param {number} carry */
export function incr_nat({ data }, start, length, carry) {
  for (let i = start; carry && i < start + length; i++) {
    if ((data[i] = (data[i] + 1) | 0) !== 0) carry = 0;
  }
  return carry;
}

/** @param {MlNat} nat @param {number} start @param {number} length @param {number} carry */
export function decr_nat({ data }, start, length, carry) {
  for (let i = start; !carry && i < start + length; i++) {
    if ((data[i] = (data[i] - 1) | 0) !== -1) carry = 1;
  }
  return carry;
}

/**
 * Adds `b`, with the bits of `flip` inverted, to `a`.
 * @param {number[]} a @param {number} aStart @param {number[]} b @param {number} bStart
 * @param {number} length @param {number} flip @param {number} carry
 */
function addDigits(a, aStart, b, bStart, length, flip, carry) {
  for (let i = 0; i < length; i++) {
    const x = a[aStart + i];
    const y = b[bStart + i] ^ flip;
    const sum = (x + y + carry) | 0;
    a[aStart + i] = sum;
    carry = ((x & y) | ((x | y) & ~sum)) >>> 31;
  }
  return carry;
}

/**
 * @param {MlNat} a @param {number} aStart @param {number} aLength
 * @param {MlNat} b @param {number} bStart @param {number} bLength @param {number} carry
 */
export function add_nat(a, aStart, aLength, b, bStart, bLength, carry) {
  return incr_nat(a, aStart + bLength, aLength - bLength, addDigits(a.data, aStart, b.data, bStart, bLength, 0, carry));
}

/**
 * @param {MlNat} a @param {number} aStart @param {number} aLength
 * @param {MlNat} b @param {number} bStart @param {number} bLength @param {number} carry
 */
export function sub_nat(a, aStart, aLength, b, bStart, bLength, carry) {
  return decr_nat(a, aStart + bLength, aLength - bLength, addDigits(a.data, aStart, b.data, bStart, bLength, -1, carry));
}
