// Conversions between OCaml's values and JavaScript's. Strings, bytes and bigarrays have their own files.

import { caml_jsstring_of_string, caml_string_of_jsbytes, caml_string_of_jsstring } from "../string.js";

/**
 * @param {any[]} array
 * @reads
 */
export function caml_js_from_array(array) {
  return array.slice(1);
}

/** @param {ArrayLike<any>} items */
export function caml_js_to_array(items) {
  const array = [0];
  for (let i = 0; i < items.length; i++) array.push(items[i]);
  return array;
}

/**
 * @param {any} list
 * @returns {any[]}
 * @reads
 */
export function caml_list_to_js_array(list) {
  const items = [];
  for (; list; list = list[2]) items.push(list[1]);
  return items;
}

/** @param {ArrayLike<any>} items */
export function caml_list_of_js_array(items) {
  /** @type {any} */
  let list = 0;
  for (let i = items.length; i--; ) list = [0, items[i], list];
  return list;
}

/**
 * @param {number} value
 * @pure
 */
export function caml_js_from_bool(value) {
  return !!value;
}

/**
 * @param {any} value
 * @pure
 */
export function caml_js_to_bool(value) {
  return value ? 1 : 0;
}

/**
 * @param {number} value
 * @pure
 */
export function caml_js_from_float(value) {
  return value;
}

export const caml_js_to_float = caml_js_from_float;
export const caml_js_from_int32 = caml_js_from_float;
export const caml_js_from_nativeint = caml_js_from_float;

/**
 * @param {number} value
 * @pure
 */
export function caml_js_to_int32(value) {
  return value | 0;
}

export const caml_js_to_nativeint = caml_js_to_int32;
/** @blocks _ */
export const caml_js_from_string = caml_jsstring_of_string;
/** @blocks _ */
export const caml_js_to_string = caml_string_of_jsstring;
/** @blocks _ */
export const caml_js_to_byte_string = caml_string_of_jsbytes;

/** Hides a thenable from the promise that holds it, which would otherwise adopt its state. */
class ShieldedThenable {
  /** @param {any} thenable */
  constructor(thenable) {
    this.thenable = thenable;
  }
}

/** @param {any} value */
export function caml_jsoo_promise_wrap(value) {
  return typeof value?.then === "function" ? new ShieldedThenable(value) : value;
}

/**
 * @param {any} value
 * @pure
 */
export function caml_jsoo_promise_unwrap(value) {
  return value instanceof ShieldedThenable ? value.thenable : value;
}
