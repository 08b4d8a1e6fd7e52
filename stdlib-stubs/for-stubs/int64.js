// Int64 functions that only stubs call.

import { MlInt64 } from "../../runtime-js/int64.js";

/**
 * @reads
 * @param {ArrayLike<number>} bytes eight, the most significant first
 */
export function caml_int64_of_bytes(bytes) {
  const word = (/** @type {number} */ i) => (bytes[i] << 24) | (bytes[i + 1] << 16) | (bytes[i + 2] << 8) | bytes[i + 3];
  return new MlInt64(word(4), word(0));
}
