// Division of natural numbers. The dividend's top digit must be below the divisor's.

import { add_nat } from "./add.js";
import { bigIntOfDigits, storeBigInt, suitsBigInt } from "./bigint.js";
import { addMultiple } from "./multiply.js";

/** @typedef {import("./nat.js").MlNat} MlNat */

/**
 * The quotient has one digit less than the dividend.
 * @param {MlNat} quotient @param {number} quotientStart @param {MlNat} remainder @param {number} remainderAt
 * @param {MlNat} a @param {number} start @param {number} length @param {MlNat} b @param {number} bAt
 */
export function div_digit_nat({ data: quotient }, quotientStart, remainder, remainderAt, { data }, start, length, b, bAt) {
  const divisor = b.data[bAt] >>> 0;
  const inverse = 1 / divisor;
  let rest = data[start + length - 1] >>> 0;
  for (let i = length - 2; i >= 0; i--) {
    const digit = data[start + i] >>> 0;
    // The estimate is right or one too small. Its product is taken in halves, which floats hold exactly.
    let estimate = ((rest * 2 ** 32 + digit) * inverse - 2 ** -12) >>> 0;
    rest = (rest * 2 ** 16 - (estimate >>> 16) * divisor) * 2 ** 16 + (digit - (estimate & 0xffff) * divisor);
    if (rest >= divisor) {
      rest -= divisor;
      estimate++;
    }
    quotient[quotientStart + i] = estimate | 0;
  }
  remainder.data[remainderAt] = rest | 0;
  return 0;
}

/**
 * The three digits from `top` down, as a float whose unit is the first.
 * @param {number[]} data @param {number} start @param {number} top
 */
function leadingValue(data, start, top) {
  const third = top - 2 >= start ? data[top - 2] >>> 0 : 0;
  return (data[top] >>> 0) + ((data[top - 1] >>> 0) + third / 2 ** 32) / 2 ** 32;
}

/**
 * Leaves the remainder in the lowest `bLength` digits of `a`, and the quotient above it.
 * @param {MlNat} a @param {number} aStart @param {number} aLength
 * @param {MlNat} b @param {number} bStart @param {number} bLength
 */
export function div_nat(a, aStart, aLength, b, bStart, bLength) {
  if (bLength === 1) return div_digit_nat(a, aStart + 1, a, aStart, a, aStart, aLength, b, bStart);
  const { data } = a;
  if (suitsBigInt(aLength - bLength, bLength)) {
    const dividend = bigIntOfDigits(data, aStart, aLength);
    const divisor = bigIntOfDigits(b.data, bStart, bLength);
    const quotient = dividend / divisor;
    storeBigInt(dividend - quotient * divisor, data, aStart, bLength);
    storeBigInt(quotient, data, aStart + bLength, aLength - bLength);
    return 0;
  }
  const scale = 2 ** 32 / leadingValue(b.data, bStart, bStart + bLength - 1);
  for (let top = aStart + aLength - 1; top >= aStart + bLength; top--) {
    // The estimate is right or one too large.
    let estimate = Math.min(leadingValue(data, aStart, top) * scale + 2 ** -12, 0xffffffff) | 0;
    if (estimate && addMultiple(data, top - bLength, b.data, bStart, bLength, estimate, -1) !== data[top]) {
      add_nat(a, top - bLength, bLength, b, bStart, bLength, 0);
      estimate = (estimate - 1) | 0;
    }
    data[top] = estimate;
  }
  return 0;
}
