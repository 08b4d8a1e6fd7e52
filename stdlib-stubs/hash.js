// Polymorphic hashing: MurmurHash3 over a breadth-first walk, giving the values that ocamlrun gives.
// A whole float hashes as the int that it looks like, and a float array as an ordinary block.

import { ABSTRACT_TAG, CONTINUATION_TAG, DOUBLE_ARRAY_TAG, FORWARD_TAG, OBJECT_TAG } from "../runtime-js/block.js";
import { MlBytes } from "../runtime-js/bytes.js";
import { ifLinked } from "../runtime-js/config.js";
import { caml_custom_ops, customOperationsOf } from "../runtime-js/custom.js";
import { MlInt64 } from "../runtime-js/int64.js";
import { asArray, isBlock } from "../runtime-js/named-fields.js";
import { MlBigarray } from "./bigarray/array.js";
import { hashBigarray } from "./bigarray/compare-hash.js";
import {
  caml_hash_mix_bytes,
  caml_hash_mix_final,
  caml_hash_mix_float,
  caml_hash_mix_int,
  caml_hash_mix_string,
} from "./hash-mix.js";

/**
 * @pure
 * @param {number} seed
 * @param {string} s
 */
export function caml_string_hash(seed, s) {
  return caml_hash_mix_final(caml_hash_mix_string(seed, s)) & 0x3fffffff;
}

/**
 * @param {number} hash
 * @param {number} n
 */
function mixNumber(hash, n) {
  return (n | 0) === n ? caml_hash_mix_int(hash, (n << 1) | 1) : caml_hash_mix_float(hash, n);
}

/**
 * @param {number} hash
 * @param {any} value neither a number, a string nor a block
 * @returns {number | undefined} nothing for a value that has no hash
 */
function mixOther(hash, value) {
  if (value instanceof MlInt64) return caml_hash_mix_int(hash, value.lw ^ value.hw);
  if (ifLinked(MlBytes) && value instanceof MlBytes) return caml_hash_mix_bytes(hash, value);
  if (ifLinked(MlBigarray) && value instanceof MlBigarray) return caml_hash_mix_int(hash, hashBigarray(value));
  if (ifLinked(caml_custom_ops)) {
    const operations = customOperationsOf(value);
    if (operations?.hash) return caml_hash_mix_int(hash, operations.hash(value));
  }
  return undefined;
}

/**
 * @param {number} leaves how many meaningful values to mix in
 * @param {number} visits how many values to look at
 * @param {number} hash
 * @param {any} value
 */
function mixValue(leaves, visits, hash, value) {
  // The queue holds blocks rather than their fields. Its head is kept apart, so that tuples and lists allocate nothing,
  // and its tail starts with spare slots.
  /** @type {any[] | undefined} */
  let head, block, tail;
  let queued = 1;
  let taken = 0;
  let i = 0;
  let forwards = 0;
  while (leaves > 0) {
    if (typeof value === "number") {
      hash = mixNumber(hash, value);
      leaves--;
    } else if (typeof value === "string") {
      hash = caml_hash_mix_string(hash, value);
      leaves--;
    } else if (isBlock(value)) {
      value = asArray(value);
      const tag = value[0] === DOUBLE_ARRAY_TAG ? 0 : value[0];
      if (tag === FORWARD_TAG) {
        value = value[1];
        // A lazy value can be its own result.
        if (forwards++ < 1000) continue;
      } else if (tag === OBJECT_TAG) {
        hash = caml_hash_mix_int(hash, value[2]);
        leaves--;
      } else if (tag !== ABSTRACT_TAG && tag !== CONTINUATION_TAG) {
        hash = caml_hash_mix_int(hash, ((value.length - 1) << 10) | tag);
        if (value.length > 1) {
          if (tail) tail[queued++] = value;
          else if (head) tail = [value, head, head, head, head, head, head, head, head, head];
          else head = value;
        }
      }
    } else {
      const mixed = mixOther(hash, value);
      if (mixed !== undefined) {
        hash = mixed;
        leaves--;
      }
    }
    if (--visits <= 0) break;
    if (!block || i === block.length) {
      block = head ?? (tail && taken < queued ? tail[taken++] : undefined);
      if (!block) break;
      head = undefined;
      i = 1;
    }
    value = block[i++];
  }
  return hash;
}

/**
 * Keys are most often tuples of numbers, which need no queue.
 * @param {number} leaves
 * @param {number} visits
 * @param {number} seed
 * @param {any} value
 */
function mixTuple(leaves, visits, seed, value) {
  value = asArray(value);
  if (Array.isArray(value) && value[0] === 0 && value.length <= leaves && value.length <= visits) {
    let hash = caml_hash_mix_int(seed, (value.length - 1) << 10);
    let i = 1;
    while (i < value.length && typeof value[i] === "number") hash = mixNumber(hash, value[i++]);
    if (i === value.length) return hash;
  }
  return mixValue(leaves, visits, seed, value);
}

/**
 * @blocks _
 * @reads
 * @inspects
 * @param {number} leaves
 * @param {number} visits
 * @param {number} seed
 * @param {any} value
 */
export function caml_hash(leaves, visits, seed, value) {
  let hash;
  if (typeof value === "number" && leaves > 0) hash = mixNumber(seed, value);
  else if (typeof value === "string" && leaves > 0) hash = caml_hash_mix_string(seed, value);
  else hash = mixTuple(leaves, visits >>> 0 > 256 ? 256 : visits, seed, value);
  return caml_hash_mix_final(hash) & 0x3fffffff;
}
