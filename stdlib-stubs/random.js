// The generator of OCaml 5's `Random`: L64X128 from Steele and Vigna's LXM family.

import { MlInt64, carry, multiplyHigh } from "../runtime-js/int64.js";

/**
 * The upper half of a 64-bit product.
 * @param {number} low
 * @param {number} high
 * @param {number} factorLow
 * @param {number} factorHigh
 */
function productHigh(low, high, factorLow, factorHigh) {
  return (multiplyHigh(low, factorLow) + Math.imul(low, factorHigh) + Math.imul(high, factorLow)) | 0;
}

/**
 * @param {{ data: Int32Array }} state four int64s: an increment, a linear congruential state, and xoroshiro128's two
 */
export function caml_lxm_next({ data }) {
  const stateLow = data[2];
  const stateHigh = data[3];
  const firstLow = data[4];
  const firstHigh = data[5];

  let low = (stateLow + firstLow) | 0;
  let high = (stateHigh + firstHigh + carry(stateLow, firstLow)) | 0;
  for (let round = 0; round < 2; round++) {
    low ^= high;
    high = productHigh(low, high, 0xb09322e3 | 0, 0xdaba0b6e | 0);
    low = Math.imul(low, 0xb09322e3 | 0);
  }

  const productLow = Math.imul(stateLow, 0xde82ef95 | 0);
  data[2] = productLow + data[0];
  data[3] = productHigh(stateLow, stateHigh, 0xde82ef95 | 0, 0xd1342543 | 0) + data[1] + carry(productLow, data[0]);

  const mixedLow = data[6] ^ firstLow;
  const mixedHigh = data[7] ^ firstHigh;
  // The first word is rotated left by 24 and takes in the mix, also shifted by 16. The second is the mix rotated by 37.
  data[4] = ((firstLow << 24) | (firstHigh >>> 8)) ^ mixedLow ^ (mixedLow << 16);
  data[5] = ((firstHigh << 24) | (firstLow >>> 8)) ^ mixedHigh ^ ((mixedHigh << 16) | (mixedLow >>> 16));
  data[6] = (mixedHigh << 5) | (mixedLow >>> 27);
  data[7] = (mixedLow << 5) | (mixedHigh >>> 27);

  return new MlInt64(low ^ high, high);
}
