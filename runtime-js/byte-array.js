// Copying between strings of bytes and typed arrays.

import { ifLinked } from "./config.js";
import { PIECE, arrayBehind, textOfMirror } from "./mirror.js";

/** Below this many bytes a loop beats making a view and calling into the engine. */
const SHORT = 64;

/** The methods of Node's `Buffer` take any byte array, and convert at the speed of a memory copy. */
const native = /** @type {any} */ (globalThis).Buffer?.prototype;

/** V8 takes twenty times as long to allocate an array of over 64 bytes, so middling ones are cut from a shared slab. */
const SLAB_SIZE = 8192;

/** @type {ArrayBuffer & { pooled?: boolean }} */
let slab;
let slabUsed = SLAB_SIZE;

/** @param {number} length */
export function newByteArray(length) {
  if (length <= SHORT || length > SLAB_SIZE / 4) return new Uint8Array(length);
  if (slabUsed + length > SLAB_SIZE) {
    slab = new ArrayBuffer(SLAB_SIZE);
    slab.pooled = true;
    slabUsed = 0;
  }
  slabUsed += length;
  return new Uint8Array(slab, slabUsed - length, length);
}

/** @param {Uint8Array} array */
export function isPooled(array) {
  return "pooled" in array.buffer;
}

/**
 * One reusable argument list for each short length.
 * @type {number[][]}
 */
const argumentLists = [];

/**
 * @param {Uint8Array} array
 * @param {number} start
 * @param {number} length
 * @returns {string}
 */
export function stringOfByteArray(array, start, length) {
  if (length === 1) return String.fromCharCode(array[start]);
  if (length <= SHORT) {
    const codes = argumentLists[length] ?? (argumentLists[length] = []);
    for (let i = 0; i < length; i++) codes[i] = array[start + i];
    return String.fromCharCode(...codes);
  }
  if (native?.latin1Slice) return native.latin1Slice.call(array, start, start + length);
  let s = "";
  for (const end = start + length; start < end; start += 4096) {
    s += String.fromCharCode.apply(null, /** @type {any} */ (array.subarray(start, Math.min(end, start + 4096))));
  }
  return s;
}

/**
 * @param {string} s
 * @param {number} start
 * @param {Uint8Array} array
 * @param {number} position
 * @param {number} length
 */
export function blitStringToByteArray(s, start, array, position, length) {
  if (ifLinked(textOfMirror) && s.length > PIECE) {
    const source = arrayBehind(s);
    if (source) return array.set(source.subarray(start, start + length), position);
  }
  if (length > SHORT && native?.latin1Write) {
    native.latin1Write.call(array, s.slice(start, start + length), position, length);
  } else {
    for (let i = 0; i < length; i++) array[position + i] = s.charCodeAt(start + i);
  }
}

/**
 * The two ranges may overlap.
 * @param {Uint8Array} source
 * @param {number} start
 * @param {Uint8Array} target
 * @param {number} position
 * @param {number} length
 */
export function blitByteArray(source, start, target, position, length) {
  if (source === target) target.copyWithin(position, start, start + length);
  else if (length === source.length && length > 16) target.set(source, position);
  else if (length > SHORT) target.set(source.subarray(start, start + length), position);
  else for (let i = 0; i < length; i++) target[position + i] = source[start + i];
}

/**
 * @pure
 * @param {string} s
 */
export function caml_uint8_array_of_string(s) {
  const array = new Uint8Array(s.length);
  blitStringToByteArray(s, 0, array, 0, s.length);
  return array;
}

export const caml_array_of_string = caml_uint8_array_of_string;

/**
 * @reads
 * @param {Uint8Array} array
 */
export function caml_string_of_uint8_array(array) {
  return stringOfByteArray(array, 0, array.length);
}

/**
 * @blocks !
 * @reads
 * @param {ArrayLike<number>} array
 */
export function caml_string_of_array(array) {
  return caml_string_of_uint8_array(array instanceof Uint8Array ? array : Uint8Array.from(array));
}
