// Polymorphic comparison and hashing of bigarrays.

import { caml_int32_bits_of_float } from "../../runtime-js/float.js";
import { caml_int64_compare } from "../../runtime-js/int64.js";
import { compareNumbers } from "../compare-numbers.js";
import { caml_hash_mix_float, caml_hash_mix_int } from "../hash-mix.js";
import { loadElement } from "./access.js";
import { COMPLEX32, COMPLEX64, FLOAT16, FLOAT32, FLOAT64, INT64 } from "./kinds.js";

/** @typedef {import("./array.js").MlBigarray} MlBigarray */

/**
 * @param {MlBigarray} a
 * @param {MlBigarray} b
 * @param {boolean} total
 */
export function compareBigarrays(a, b, total) {
  let order = Math.sign(b.layout - a.layout || b.kind - a.kind || b.dims.length - a.dims.length);
  for (let i = 0; !order && i < a.dims.length; i++) order = Math.sign(a.dims[i] - b.dims[i]);
  const count = a.kind === INT64 ? a.data.length / 2 : a.data.length;
  for (let i = 0; !order && i < count; i++) {
    if (a.kind === INT64) order = caml_int64_compare(loadElement(a, i), loadElement(b, i));
    else if (a.kind === FLOAT16) order = compareNumbers(loadElement(a, i), loadElement(b, i), total);
    else order = compareNumbers(a.data[i], b.data[i], total);
  }
  return order;
}

/**
 * Mixes in the first 256 bytes, counting a native int as four.
 * @param {MlBigarray} array
 */
export function hashBigarray({ kind, data }) {
  const width = 8 * data.BYTES_PER_ELEMENT;
  const count = Math.min(data.length, 2048 / width);
  let hash = 0;
  for (let i = 0; i < count;) {
    if (kind === FLOAT64 || kind === COMPLEX64) {
      hash = caml_hash_mix_float(hash, data[i++]);
      continue;
    }
    let word = data[i++];
    if (kind === FLOAT32 || kind === COMPLEX32) word = word === word ? caml_int32_bits_of_float(word + 0) : 0x7f800001;
    else if (kind === FLOAT16) word = (word & 0x7fff) > 0x7c00 ? 0x7c01 : word === 0x8000 ? 0 : word;
    else if (width < 32) {
      const mask = (1 << width) - 1;
      word &= mask;
      for (let shift = width; shift < 32 && i < count; shift += width) word |= (data[i++] & mask) << shift;
    }
    hash = caml_hash_mix_int(hash, word);
  }
  return hash;
}
