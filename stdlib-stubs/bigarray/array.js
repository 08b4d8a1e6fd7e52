// Bigarrays: their representation, creation and views.

import { caml_invalid_argument, caml_raise_out_of_memory } from "../../runtime-js/exceptions.js";
import { caml_ba_offset, isPlain, loadElement, storeElement } from "./access.js";
import { COMPLEX32, COMPLEX64, INT64 } from "./kinds.js";

/** The typed array behind each kind. An int64 (low half first) or a complex takes two slots. Float16 is bits. */
const STORAGE = [
  Float32Array,
  Float64Array,
  Int8Array,
  Uint8Array,
  Int16Array,
  Uint16Array,
  Int32Array,
  Int32Array,
  Int32Array,
  Int32Array,
  Float32Array,
  Float64Array,
  Uint8Array,
  Uint16Array,
];

/** @typedef {Float32Array | Float64Array | Int8Array | Uint8Array | Int16Array | Uint16Array | Int32Array} Storage */

/** Stubs rely on these fields and methods, and may assign `dims` and `data`. */
export class MlBigarray {
  /**
   * @param {number} kind
   * @param {number} layout 0 for C and 1 for Fortran, which is also the first index
   * @param {number[]} dims
   * @param {Storage} data
   */
  constructor(kind, layout, dims, data) {
    this.kind = kind;
    this.layout = layout;
    this.dims = dims;
    this.data = data;
    /** Whether an index is also the place of its element in `data`. */
    this.isDirect = !layout && isPlain(kind);
  }

  get caml_custom() {
    return "_bigarr02";
  }

  /** @param {number | number[]} index */
  offset(index) {
    return caml_ba_offset(this, typeof index === "number" ? [index] : index);
  }

  /** @param {number} offset */
  get(offset) {
    return loadElement(this, offset);
  }

  /**
   * @param {number} offset
   * @param {any} value
   */
  set(offset, value) {
    return storeElement(this, offset, value);
  }
}

/**
 * How many slots of the typed array an element takes.
 * @pure
 * @param {number} kind
 */
export function caml_ba_get_size_per_element(kind) {
  return kind === INT64 || kind === COMPLEX32 || kind === COMPLEX64 ? 2 : 1;
}

/**
 * @blocks !
 * @reads
 * @param {number[]} dims
 */
export function caml_ba_get_size(dims) {
  return dims.reduce((product, dim) => product * dim, 1);
}

/**
 * @param {number} kind
 * @param {number} count
 * @returns {Storage}
 */
export function caml_ba_create_buffer(kind, count) {
  try {
    return new STORAGE[kind](count * caml_ba_get_size_per_element(kind));
  } catch {
    caml_raise_out_of_memory();
  }
}

/**
 * @blocks !
 * @param {number} kind
 * @param {number} layout
 * @param {number[]} dims
 * @param {Storage} data
 */
export function caml_ba_create_unsafe(kind, layout, dims, data) {
  return new MlBigarray(kind, layout, dims, data);
}

/**
 * @param {number[]} shape an OCaml array
 * @param {string} caller
 */
function checkedDims(shape, caller) {
  const dims = shape.slice(1);
  if (dims.length > 16) caml_invalid_argument(caller + ": bad number of dimensions");
  if (dims.some((dim) => dim < 0)) caml_invalid_argument(caller + ": negative dimension");
  return dims;
}

/**
 * @blocks _, _, []
 * @param {number} kind
 * @param {number} layout
 * @param {number[]} shape
 */
export function caml_ba_create(kind, layout, shape) {
  const dims = checkedDims(shape, "Bigarray.create");
  return new MlBigarray(kind, layout, dims, caml_ba_create_buffer(kind, caml_ba_get_size(dims)));
}

/**
 * @pure
 * @param {MlBigarray} array
 */
export function caml_ba_kind(array) {
  return array.kind;
}

/**
 * @pure
 * @param {MlBigarray} array
 */
export function caml_ba_layout(array) {
  return array.layout;
}

/**
 * @reads
 * @param {MlBigarray} array
 */
export function caml_ba_num_dims(array) {
  return array.dims.length;
}

/**
 * @param {MlBigarray} array
 * @param {number} n
 */
export function caml_ba_dim(array, n) {
  return array.dims[n] ?? caml_invalid_argument("Bigarray.dim");
}

/**
 * @reads
 * @param {MlBigarray} array
 */
export function caml_ba_dim_1(array) {
  return array.dims[0];
}

/**
 * @reads
 * @param {MlBigarray} array
 */
export function caml_ba_dim_2(array) {
  return array.dims[1];
}

/**
 * @reads
 * @param {MlBigarray} array
 */
export function caml_ba_dim_3(array) {
  return array.dims[2];
}

/**
 * @param {MlBigarray} array
 * @param {number[]} dims
 * @param {number} offset in elements
 */
function viewOf({ kind, layout, data }, dims, offset) {
  const slots = caml_ba_get_size_per_element(kind);
  return new MlBigarray(kind, layout, dims, data.subarray(offset * slots, (offset + caml_ba_get_size(dims)) * slots));
}

/**
 * Narrows the dimension that varies most slowly: the first in C layout, the last in Fortran's.
 * @param {MlBigarray} array
 * @param {number} start
 * @param {number} length
 */
export function caml_ba_sub(array, start, length) {
  const dims = array.dims.slice();
  const outer = array.layout ? dims.length - 1 : 0;
  start -= array.layout;
  if (start < 0 || length < 0 || !(start + length <= dims[outer])) caml_invalid_argument("Bigarray.sub: bad sub-array");
  dims[outer] = 1;
  const stride = caml_ba_get_size(dims);
  dims[outer] = length;
  return viewOf(array, dims, start * stride);
}

/**
 * @blocks _, []
 * @param {MlBigarray} array
 * @param {number[]} indices an OCaml array
 */
export function caml_ba_slice(array, indices) {
  const { dims, layout } = array;
  const kept = dims.length - (indices.length - 1);
  if (kept < 0) caml_invalid_argument("Bigarray.slice: too many indices");
  const origin = new Array(kept).fill(layout);
  const offset = caml_ba_offset(array, layout ? origin.concat(indices.slice(1)) : indices.slice(1).concat(origin));
  return viewOf(array, layout ? dims.slice(0, kept) : dims.slice(dims.length - kept), offset);
}

/**
 * @blocks _, []
 * @param {MlBigarray} array
 * @param {number[]} shape
 */
export function caml_ba_reshape(array, shape) {
  const dims = checkedDims(shape, "Bigarray.reshape");
  if (caml_ba_get_size(dims) !== caml_ba_get_size(array.dims)) caml_invalid_argument("Bigarray.reshape: size mismatch");
  return new MlBigarray(array.kind, array.layout, dims, array.data);
}

/**
 * @reads
 * @param {MlBigarray} array
 * @param {number} layout
 */
export function caml_ba_change_layout(array, layout) {
  return layout === array.layout ? array : new MlBigarray(array.kind, layout, array.dims.slice().reverse(), array.data);
}

/**
 * @param {MlBigarray} source
 * @param {MlBigarray} target
 */
export function caml_ba_blit(source, target) {
  if (source.dims.length !== target.dims.length || source.dims.some((dim, i) => dim !== target.dims[i])) {
    caml_invalid_argument("Bigarray.blit: dimension mismatch");
  }
  target.data.set(source.data);
  return 0;
}

/**
 * @blocks _
 * @param {MlBigarray} array
 * @param {any} value
 */
export function caml_ba_fill(array, value) {
  const { data } = array;
  if (!data.length) return 0;
  storeElement(array, 0, value);
  if (caml_ba_get_size_per_element(array.kind) === 1) data.fill(data[0]);
  else for (let filled = 2; filled < data.length; filled *= 2) data.copyWithin(filled, 0, filled);
  return 0;
}

/** @param {Storage | Uint8ClampedArray | Uint32Array} data */
export function caml_ba_kind_of_typed_array(data) {
  // By name, since the array may come from another realm.
  const names = ["Float32", "Float64", "Int8", "Uint8", "Int16", "Uint16", "Int32"];
  const type = String(data[Symbol.toStringTag]).replace(/(Clamped)?Array/, "");
  const kind = names.indexOf(type === "Uint32" ? "Int32" : type);
  return kind < 0 ? caml_invalid_argument("caml_ba_kind_of_typed_array: unsupported kind") : kind;
}

/**
 * Shares the memory.
 * @param {Storage | Uint32Array} data
 */
export function caml_ba_from_typed_array(data) {
  const kind = caml_ba_kind_of_typed_array(data);
  const view = data instanceof Uint32Array ? new Int32Array(data.buffer, data.byteOffset, data.length) : data;
  return new MlBigarray(kind, 0, [data.length], view);
}

/**
 * @reads
 * @param {MlBigarray} array
 */
export function caml_ba_to_typed_array(array) {
  return array.data;
}
