// Shifts and logical operations on natural numbers, in place.

/** @typedef {import("./nat.js").MlNat} MlNat */

/** @param {MlNat} nat @param {number} start @param {number} length */
export function complement_nat({ data }, start, length) {
  for (let i = start; i < start + length; i++) data[i] = ~data[i];
  return 0;
}

/**
 * Gives the bits that leave at the top.
 * @param {number[]} data @param {number} start @param {number} length @param {number} bits below 32
 */
export function shiftDigitsLeft(data, start, length, bits) {
  let spilled = 0;
  for (let i = start; bits && i < start + length; i++) {
    const digit = data[i];
    data[i] = (digit << bits) | spilled;
    spilled = (digit >>> (32 - bits)) | 0;
  }
  return spilled;
}

/**
 * @param {MlNat} nat @param {number} start @param {number} length
 * @param {MlNat} spill @param {number} spillAt @param {number} bits
 */
export function shift_left_nat(nat, start, length, spill, spillAt, bits) {
  spill.data[spillAt] = shiftDigitsLeft(nat.data, start, length, bits);
  return 0;
}

/**
 * @param {MlNat} nat @param {number} start @param {number} length
 * @param {MlNat} spill @param {number} spillAt @param {number} bits
 */
export function shift_right_nat({ data }, start, length, spill, spillAt, bits) {
  let spilled = 0;
  for (let i = start + length - 1; bits && i >= start; i--) {
    const digit = data[i];
    data[i] = (digit >>> bits) | spilled;
    spilled = digit << (32 - bits);
  }
  spill.data[spillAt] = spilled;
  return 0;
}

/** @param {MlNat} a @param {number} aAt @param {MlNat} b @param {number} bAt */
export function land_digit_nat(a, aAt, b, bAt) {
  a.data[aAt] &= b.data[bAt];
  return 0;
}

/** @param {MlNat} a @param {number} aAt @param {MlNat} b @param {number} bAt */
export function lor_digit_nat(a, aAt, b, bAt) {
  a.data[aAt] |= b.data[bAt];
  return 0;
}

/** @param {MlNat} a @param {number} aAt @param {MlNat} b @param {number} bAt */
export function lxor_digit_nat(a, aAt, b, bAt) {
  a.data[aAt] ^= b.data[bAt];
  return 0;
}
