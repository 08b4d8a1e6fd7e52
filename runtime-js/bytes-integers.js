// Little-endian integers of 16, 32 and 64 bits in `bytes`.

import { checkedArray } from "./bytes.js";
import { MlInt64 } from "./int64.js";
import { caml_string_get16, caml_string_get32, caml_string_get64 } from "./string-access.js";

/** @typedef {import("./bytes.js").MlBytes} MlBytes */

/**
 * @param {MlBytes} b
 * @param {number} i
 */
export function caml_bytes_get16(b, i) {
  if (b.s.length === b.l) return caml_string_get16(b.s, i);
  const a = checkedArray(b, i, 2);
  return a[i] | (a[i + 1] << 8);
}

/**
 * @param {MlBytes} b
 * @param {number} i
 */
export function caml_bytes_get32(b, i) {
  const { a } = b;
  return i >= 0 && i < a.length - 3 ? loadInt32(a, i) : get32FromText(b, i);
}

/**
 * @param {MlBytes} b
 * @param {number} i
 */
function get32FromText(b, i) {
  return b.s.length === b.l ? caml_string_get32(b.s, i) : loadInt32(checkedArray(b, i, 4), i);
}

/**
 * @param {Uint8Array} a
 * @param {number} i
 */
export function loadInt32(a, i) {
  return a[i] | (a[i + 1] << 8) | (a[i + 2] << 16) | (a[i + 3] << 24);
}

/**
 * @param {MlBytes} b
 * @param {number} i
 */
export function caml_bytes_get64(b, i) {
  if (b.s.length === b.l) return caml_string_get64(b.s, i);
  const a = checkedArray(b, i, 8);
  return new MlInt64(loadInt32(a, i), loadInt32(a, i + 4));
}

/**
 * @param {MlBytes} b
 * @param {number} i
 * @param {number} n
 */
export function caml_bytes_set16(b, i, n) {
  const a = checkedArray(b, i, 2);
  a[i] = n;
  a[i + 1] = n >> 8;
  return 0;
}

/**
 * @param {Uint8Array} a
 * @param {number} i
 * @param {number} n
 */
export function storeInt32(a, i, n) {
  a[i] = n;
  a[i + 1] = n >> 8;
  a[i + 2] = n >> 16;
  a[i + 3] = n >> 24;
  return 0;
}

/**
 * @param {MlBytes} b
 * @param {number} i
 * @param {number} n
 */
export function caml_bytes_set32(b, i, n) {
  return storeInt32(checkedArray(b, i, 4), i, n);
}

/**
 * @param {MlBytes} b
 * @param {number} i
 * @param {MlInt64} n
 */
export function caml_bytes_set64(b, i, n) {
  return setHalvesInBytes(b, i, n.lw, n.hw);
}

/** @type {(b: MlBytes, i: number, low: number, high: number) => number} */
export function setHalvesInBytes(b, i, low, high) {
  const a = checkedArray(b, i, 8);
  storeInt32(a, i, low);
  return storeInt32(a, i + 4, high);
}
