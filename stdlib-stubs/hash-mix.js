// The steps of MurmurHash3, which mix one number or string into a hash.

import { bytesSubstring } from "../runtime-js/bytes.js";
import { caml_int64_bits_of_float } from "../runtime-js/float.js";

/** @typedef {import("../runtime-js/bytes.js").MlBytes} MlBytes */
/** @typedef {import("../runtime-js/int64.js").MlInt64} MlInt64 */

/**
 * @pure
 * @param {number} hash
 * @param {number} word
 */
export function caml_hash_mix_int(hash, word) {
  word = Math.imul(word, 0xcc9e2d51 | 0);
  hash ^= Math.imul((word << 15) | (word >>> 17), 0x1b873593);
  return (Math.imul((hash << 13) | (hash >>> 19), 5) + (0xe6546b64 | 0)) | 0;
}

/**
 * @pure
 * @param {number} hash
 */
export function caml_hash_mix_final(hash) {
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b | 0);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35 | 0);
  return hash ^ (hash >>> 16);
}

/**
 * @pure
 * @param {number} hash
 * @param {MlInt64} n
 */
export function caml_hash_mix_int64(hash, n) {
  return caml_hash_mix_int(caml_hash_mix_int(hash, n.lw), n.hw);
}

/**
 * Both zeros hash alike, and so do all NaNs.
 * @pure
 * @param {number} hash
 * @param {number} x
 */
export function caml_hash_mix_float(hash, x) {
  if (x !== x) return caml_hash_mix_int(caml_hash_mix_int(hash, 1), 0x7ff00000);
  return caml_hash_mix_int64(hash, caml_int64_bits_of_float(x + 0));
}

/**
 * @pure
 * @param {number} hash
 * @param {string} s
 */
export function caml_hash_mix_string(hash, s) {
  const length = s.length;
  let word = 0;
  for (let i = 0; i < length; i++) {
    word |= s.charCodeAt(i) << (i << 3);
    if ((i & 3) === 3) {
      hash = caml_hash_mix_int(hash, word);
      word = 0;
    }
  }
  return (length & 3 ? caml_hash_mix_int(hash, word) : hash) ^ length;
}

export const caml_hash_mix_jsbytes = caml_hash_mix_string;

/**
 * @reads
 * @param {number} hash
 * @param {MlBytes} b
 */
export function caml_hash_mix_bytes(hash, b) {
  return caml_hash_mix_string(hash, bytesSubstring(b, 0, b.l));
}
