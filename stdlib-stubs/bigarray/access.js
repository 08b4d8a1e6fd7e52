// Reading and writing the elements of bigarrays.

import { caml_array_bound_error, caml_invalid_argument } from "../../runtime-js/exceptions.js";
import { MlInt64 } from "../../runtime-js/int64.js";
import { CHAR, COMPLEX32, FLOAT16, INT64 } from "./kinds.js";

/** @typedef {import("./array.js").MlBigarray} MlBigarray */

/** @param {number} bits */
export function floatOfHalf(bits) {
  const exponent = (bits >> 10) & 31;
  const fraction = bits & 1023;
  const finite = exponent ? (fraction + 1024) * (1 << (exponent - 1)) : fraction;
  const magnitude = exponent < 31 ? finite / 16777216 : fraction ? NaN : Infinity;
  return bits & 0x8000 ? -magnitude : magnitude;
}

/**
 * Rounds through single precision, as OCaml does.
 * @param {number} x
 */
export function halfOfFloat(x) {
  if (x !== x) return 0x7e00;
  const sign = x < 0 || 1 / x < 0 ? 0x8000 : 0;
  const units = Math.fround(Math.abs(x)) * 16777216;
  if (units >= 65520 * 16777216) return sign | 0x7c00;
  const exponent = 32 - Math.clz32(units / 2048);
  // Adding 2^52 rounds to a whole number, ties to even. A carry out of the fraction raises the exponent.
  return sign | ((exponent << 10) + (units / (1 << exponent) + 4503599627370496 - 4503599627370496));
}

/**
 * Whether an element is one slot that holds its value.
 * @param {number} kind
 */
export function isPlain(kind) {
  return kind === CHAR || (kind < COMPLEX32 && kind !== INT64);
}

/**
 * @param {MlBigarray} array
 * @param {number} offset
 * @returns {any}
 */
export function loadElement(array, offset) {
  return isPlain(array.kind) ? array.data[offset] : loadCompound(array, offset);
}

/**
 * @param {MlBigarray} array
 * @param {number} offset
 */
function loadCompound({ kind, data }, offset) {
  if (kind === INT64) return new MlInt64(data[2 * offset], data[2 * offset + 1]);
  return kind === FLOAT16 ? floatOfHalf(data[offset]) : [254, data[2 * offset], data[2 * offset + 1]];
}

/**
 * @param {MlBigarray} array
 * @param {number} offset
 * @param {any} value
 */
export function storeElement(array, offset, value) {
  if (isPlain(array.kind)) array.data[offset] = value;
  else storeCompound(array, offset, value);
  return 0;
}

/**
 * @param {MlBigarray} array
 * @param {number} offset
 * @param {any} value
 */
function storeCompound({ kind, data }, offset, value) {
  if (kind === FLOAT16) data[offset] = halfOfFloat(value);
  else {
    data[2 * offset] = kind === INT64 ? value.lw : value[1];
    data[2 * offset + 1] = kind === INT64 ? value.hw : value[2];
  }
}

/**
 * Checks an index in one dimension, and counts it from zero.
 * @param {MlBigarray} array
 * @param {number} dimension
 * @param {number} index
 */
function position(array, dimension, index) {
  index -= array.layout;
  return index >>> 0 < array.dims[dimension] ? index : caml_array_bound_error();
}

/**
 * @param {MlBigarray} array
 * @param {number} i
 * @param {number} j
 */
function offset2(array, i, j) {
  i = position(array, 0, i);
  j = position(array, 1, j);
  return array.layout ? j * array.dims[0] + i : i * array.dims[1] + j;
}

/**
 * @param {MlBigarray} array
 * @param {number} i
 * @param {number} j
 * @param {number} k
 */
function offset3(array, i, j, k) {
  const { dims } = array;
  k = position(array, 2, k);
  return array.layout ? k * dims[0] * dims[1] + offset2(array, i, j) : offset2(array, i, j) * dims[2] + k;
}

/**
 * @blocks !
 * @param {MlBigarray} array
 * @param {number[]} indices
 * @param {string} caller
 */
export function caml_ba_offset(array, indices, caller = "Bigarray.get") {
  const { dims, layout } = array;
  if (indices.length !== dims.length) caml_invalid_argument(caller + ": wrong number of indices");
  let offset = 0;
  for (let n = 0; n < dims.length; n++) {
    const dimension = layout ? dims.length - 1 - n : n;
    offset = offset * dims[dimension] + position(array, dimension, indices[dimension]);
  }
  return offset;
}

/**
 * @blocks _
 * @param {MlBigarray} array
 * @param {number} i
 */
export function caml_ba_get_1(array, i) {
  return array.isDirect && i >>> 0 < array.dims[0] ? array.data[i] : loadElement(array, position(array, 0, i));
}

/**
 * @blocks _
 * @param {MlBigarray} array
 * @param {number} i
 * @param {any} value
 */
export function caml_ba_set_1(array, i, value) {
  if (!(array.isDirect && i >>> 0 < array.dims[0])) return storeElement(array, position(array, 0, i), value);
  array.data[i] = value;
  return 0;
}

/**
 * @blocks _
 * @param {MlBigarray} array
 * @param {number} i
 * @param {number} j
 */
export function caml_ba_get_2(array, i, j) {
  return loadElement(array, offset2(array, i, j));
}

/**
 * @blocks _
 * @param {MlBigarray} array
 * @param {number} i
 * @param {number} j
 * @param {any} value
 */
export function caml_ba_set_2(array, i, j, value) {
  return storeElement(array, offset2(array, i, j), value);
}

/**
 * @blocks _
 * @param {MlBigarray} array
 * @param {number} i
 * @param {number} j
 * @param {number} k
 */
export function caml_ba_get_3(array, i, j, k) {
  return loadElement(array, offset3(array, i, j, k));
}

/**
 * @blocks _
 * @param {MlBigarray} array
 * @param {number} i
 * @param {number} j
 * @param {number} k
 * @param {any} value
 */
export function caml_ba_set_3(array, i, j, k, value) {
  return storeElement(array, offset3(array, i, j, k), value);
}

/**
 * @blocks _, []
 * @param {MlBigarray} array
 * @param {number[]} indices
 */
export function caml_ba_get_generic(array, indices) {
  return loadElement(array, caml_ba_offset(array, indices.slice(1)));
}

/**
 * @blocks _, []
 * @param {MlBigarray} array
 * @param {number[]} indices
 * @param {any} value
 */
export function caml_ba_set_generic(array, indices, value) {
  return storeElement(array, caml_ba_offset(array, indices.slice(1), "Bigarray.set"), value);
}
