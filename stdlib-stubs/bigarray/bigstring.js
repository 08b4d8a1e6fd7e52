// Bigarrays of bytes: wide accesses, copies to and from strings, and JavaScript buffers.

import { blitByteArray, blitStringToByteArray, stringOfByteArray } from "../../runtime-js/byte-array.js";
import { loadInt32, storeInt32 } from "../../runtime-js/bytes-integers.js";
import { caml_blit_bytes, caml_bytes_of_uint8_array } from "../../runtime-js/bytes.js";
import { caml_array_bound_error } from "../../runtime-js/exceptions.js";
import { MlInt64 } from "../../runtime-js/int64.js";
import { caml_hash_mix_string } from "../hash-mix.js";
import { MlBigarray } from "./array.js";
import { CHAR } from "./kinds.js";

/** @typedef {import("../../runtime-js/bytes.js").MlBytes} MlBytes */
/** @typedef {{ data: Uint8Array }} Bigstring */

/**
 * @param {number} size
 * @param {number} start
 * @param {number} length
 */
function checkRange(size, start, length) {
  if (start < 0 || length < 0 || start > size - length) caml_array_bound_error();
}

/**
 * @param {Bigstring} array
 * @param {number} i
 */
export function caml_ba_uint8_get16({ data }, i) {
  checkRange(data.length, i, 2);
  return data[i] | (data[i + 1] << 8);
}

/**
 * @param {Bigstring} array
 * @param {number} i
 */
export function caml_ba_uint8_get32({ data }, i) {
  checkRange(data.length, i, 4);
  return loadInt32(data, i);
}

/**
 * @param {Bigstring} array
 * @param {number} i
 */
export function caml_ba_uint8_get64(array, i) {
  return new MlInt64(caml_ba_uint8_get32(array, i), caml_ba_uint8_get32(array, i + 4));
}

/**
 * @param {Bigstring} array
 * @param {number} i
 * @param {number} n
 */
export function caml_ba_uint8_set16({ data }, i, n) {
  checkRange(data.length, i, 2);
  data[i] = n;
  data[i + 1] = n >> 8;
  return 0;
}

/**
 * @param {Bigstring} array
 * @param {number} i
 * @param {number} n
 */
export function caml_ba_uint8_set32({ data }, i, n) {
  checkRange(data.length, i, 4);
  return storeInt32(data, i, n);
}

/**
 * @param {Bigstring} array
 * @param {number} i
 * @param {MlInt64} n
 */
export function caml_ba_uint8_set64(array, i, n) {
  return setHalvesInBigstring(array, i, n.lw, n.hw);
}

/** @type {(array: Bigstring, i: number, low: number, high: number) => number} */
export function setHalvesInBigstring({ data }, i, low, high) {
  checkRange(data.length, i, 8);
  storeInt32(data, i, low);
  return storeInt32(data, i + 4, high);
}

/**
 * @param {Bigstring} source
 * @param {number} start
 * @param {Bigstring} target
 * @param {number} position
 * @param {number} length
 */
export function caml_bigstring_blit_ba_to_ba(source, start, target, position, length) {
  checkRange(source.data.length, start, length);
  checkRange(target.data.length, position, length);
  // Two views may share memory, which `set` allows for.
  target.data.set(source.data.subarray(start, start + length), position);
  return 0;
}

/**
 * Published stubs pass either a string or bytes under both names.
 * @param {string | MlBytes} source
 * @param {number} start
 * @param {Bigstring} target
 * @param {number} position
 * @param {number} length
 */
export function caml_bigstring_blit_string_to_ba(source, start, { data }, position, length) {
  checkRange(data.length, position, length);
  if (typeof source === "string") {
    checkRange(source.length, start, length);
    blitStringToByteArray(source, start, data, position, length);
  } else {
    checkRange(source.l, start, length);
    if (source.a.length) blitByteArray(source.a, start, data, position, length);
    else caml_blit_bytes(source, start, caml_bytes_of_uint8_array(data), position, length);
  }
  return 0;
}

export const caml_bigstring_blit_bytes_to_ba = caml_bigstring_blit_string_to_ba;

/**
 * @param {Bigstring} source
 * @param {number} start
 * @param {MlBytes} target
 * @param {number} position
 * @param {number} length
 */
export function caml_bigstring_blit_ba_to_bytes({ data }, start, target, position, length) {
  checkRange(data.length, start, length);
  checkRange(target.l, position, length);
  return caml_blit_bytes(caml_bytes_of_uint8_array(data), start, target, position, length);
}

/**
 * @reads
 * @param {Bigstring} a
 * @param {number} aStart
 * @param {Bigstring} b
 * @param {number} bStart
 * @param {number} length
 */
export function caml_bigstring_memcmp(a, aStart, b, bStart, length) {
  for (let i = 0; i < length; i++) {
    const difference = a.data[aStart + i] - b.data[bStart + i];
    if (difference) return difference < 0 ? -1 : 1;
  }
  return 0;
}

/**
 * @reads
 * @param {number} hash
 * @param {Bigstring} array
 */
export function caml_hash_mix_bigstring(hash, { data }) {
  return caml_hash_mix_string(hash, stringOfByteArray(data, 0, data.length));
}

/**
 * Shares the memory.
 * @reads
 * @param {ArrayBufferView} view
 */
export function bigstring_of_typed_array({ buffer, byteOffset, byteLength }) {
  return new MlBigarray(CHAR, 0, [byteLength], new Uint8Array(buffer, byteOffset, byteLength));
}

/**
 * @reads
 * @param {ArrayBuffer} buffer
 */
export function bigstring_of_array_buffer(buffer) {
  return new MlBigarray(CHAR, 0, [buffer.byteLength], new Uint8Array(buffer));
}

/**
 * @reads
 * @param {Bigstring} array
 */
export function bigstring_to_typed_array(array) {
  return array.data;
}

/**
 * The whole buffer, even for a view of part of it.
 * @reads
 * @param {Bigstring} array
 */
export function bigstring_to_array_buffer(array) {
  return array.data.buffer;
}
