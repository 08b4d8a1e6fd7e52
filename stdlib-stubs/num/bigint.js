// Natural numbers to and from BigInt, by way of hexadecimal: the only conversion that takes linear time.

import { stringOfByteArray } from "../../runtime-js/byte-array.js";

/**
 * Whether the engine saves more on a product of these lengths than the conversions cost.
 * @param {number} aLength @param {number} bLength
 */
export function suitsBigInt(aLength, bLength) {
  return aLength * bLength > 32 * (aLength + bLength);
}

/** @param {number[]} data @param {number} start @param {number} length */
export function bigIntOfDigits(data, start, length) {
  const text = new Uint8Array(8 * length);
  for (let i = 0, at = text.length; i < length; i++) {
    for (let digit = data[start + i], left = 8; left > 0; left--, digit >>= 4) {
      const nibble = digit & 15;
      text[--at] = 48 + nibble + (((9 - nibble) >> 31) & 39);
    }
  }
  return BigInt("0x0" + stringOfByteArray(text, 0, text.length));
}

/**
 * Stores the lowest `length` digits.
 * @param {bigint} value @param {number[]} data @param {number} start @param {number} length
 */
export function storeBigInt(value, data, start, length) {
  const text = value.toString(16);
  for (let i = 0, end = text.length; i < length; i++, end -= 8) {
    let digit = 0;
    for (let at = Math.max(end - 8, 0); at < end; at++) {
      const code = text.charCodeAt(at);
      digit = (digit << 4) | ((code & 15) + 9 * (code >> 6));
    }
    data[start + i] = digit;
  }
}
