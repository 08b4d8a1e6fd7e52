// Num's natural numbers: storage, single digits, comparison, hashing and marshalling.
// As in a 32-bit OCaml, a digit has 32 bits and the least significant comes first.

import { caml_custom_ops } from "../../runtime-js/custom.js";
import { caml_failwith } from "../../runtime-js/exceptions.js";
import { caml_hash_mix_int } from "../hash-mix.js";

/** @typedef {number[]} Digits each is held as a signed 32-bit integer */

export class MlNat {
  /** @param {Digits} data a plain array, which is many times cheaper to make than a typed one */
  constructor(data) {
    this.data = data;
  }

  get caml_custom() {
    return "_nat";
  }

  /** Num 1.4 takes the number of digits to be `Obj.size nat - 1`. */
  get length() {
    return this.data.length + 2;
  }
}

/** @param {MlNat} nat */
function hashNat(nat) {
  const length = num_digits_nat(nat, 0, nat.data.length);
  let hash = 0;
  for (let i = 0; i < length; i++) hash = caml_hash_mix_int(hash, nat.data[i]);
  return hash;
}

/**
 * @param {import("../marshal/writer.js").Writer} writer
 * @param {MlNat} nat
 * @param {number[]} sizes
 */
function serializeNat(writer, { data }, sizes) {
  // A 64-bit OCaml reads and writes digits in pairs.
  const length = data.length + (data.length & 1);
  writer.write(32, length);
  for (let i = 0; i < length; i++) writer.write(32, data[i] ?? 0);
  sizes[0] = sizes[1] = 4 * length;
}

/** @param {import("../marshal/reader.js").Reader} reader */
function deserializeNat(reader) {
  const length = reader.read32u();
  if (4 * length > reader.bytes.length) caml_failwith("input_value: truncated object");
  const nat = create_nat(length);
  for (let i = 0; i < length; i++) nat.data[i] = reader.read32s();
  return nat;
}

/** There is no `compare`: OCaml too refuses to compare these structurally. */
export function initialize_nat() {
  caml_custom_ops._nat = { hash: hashNat, serialize: serializeNat, deserialize: deserializeNat };
  return 0;
}

/** @pure @param {number} length */
export function create_nat(length) {
  const data = new Array(length);
  for (let i = 0; i < length; i++) data[i] = 0;
  return new MlNat(data);
}

/** @pure @param {MlNat} nat */
export function length_nat(nat) {
  return nat.data.length;
}

/** @param {MlNat} nat @param {number} start @param {number} length */
export function set_to_zero_nat({ data }, start, length) {
  for (let i = 0; i < length; i++) data[start + i] = 0;
  return 0;
}

/** @param {MlNat} target @param {number} at @param {MlNat} source @param {number} start @param {number} length */
export function blit_nat({ data: target }, at, { data: source }, start, length) {
  if (at <= start) for (let i = 0; i < length; i++) target[at + i] = source[start + i];
  else for (let i = length - 1; i >= 0; i--) target[at + i] = source[start + i];
  return 0;
}

/** @param {MlNat} nat @param {number} at @param {number} digit */
export function set_digit_nat(nat, at, digit) {
  nat.data[at] = digit;
  return 0;
}

/** @reads @param {MlNat} nat @param {number} at */
export function nth_digit_nat(nat, at) {
  return nat.data[at];
}

export const set_digit_nat_native = set_digit_nat;
export const nth_digit_nat_native = nth_digit_nat;

/**
 * The length without leading zeros, but at least 1.
 * @reads
 * @param {MlNat} nat @param {number} start @param {number} length
 */
export function num_digits_nat({ data }, start, length) {
  while (length > 1 && data[start + length - 1] === 0) length--;
  return length || 1;
}

/** @reads @param {MlNat} nat @param {number} at */
export function num_leading_zero_bits_in_digit(nat, at) {
  return Math.clz32(nat.data[at]);
}

/** @reads @param {MlNat} nat @param {number} at */
export function is_digit_int(nat, at) {
  return nat.data[at] >= 0 ? 1 : 0;
}

/** @reads @param {MlNat} nat @param {number} at */
export function is_digit_zero(nat, at) {
  return nat.data[at] === 0 ? 1 : 0;
}

/** @reads @param {MlNat} nat @param {number} at */
export function is_digit_normalized(nat, at) {
  return nat.data[at] < 0 ? 1 : 0;
}

/** @reads @param {MlNat} nat @param {number} at */
export function is_digit_odd(nat, at) {
  return nat.data[at] & 1;
}

/** @reads @param {MlNat} a @param {number} aAt @param {MlNat} b @param {number} bAt */
export function compare_digits_nat(a, aAt, b, bAt) {
  const x = a.data[aAt] >>> 0;
  const y = b.data[bAt] >>> 0;
  return x < y ? -1 : x > y ? 1 : 0;
}

/**
 * @reads
 * @param {MlNat} a @param {number} aStart @param {number} aLength
 * @param {MlNat} b @param {number} bStart @param {number} bLength
 */
export function compare_nat(a, aStart, aLength, b, bStart, bLength) {
  while (aLength > 0 && a.data[aStart + aLength - 1] === 0) aLength--;
  while (bLength > 0 && b.data[bStart + bLength - 1] === 0) bLength--;
  if (aLength !== bLength) return aLength < bLength ? -1 : 1;
  for (let i = aLength - 1; i >= 0; i--) {
    if (a.data[aStart + i] !== b.data[bStart + i]) return compare_digits_nat(a, aStart + i, b, bStart + i);
  }
  return 0;
}
