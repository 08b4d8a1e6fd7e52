// Functions on strings and bytes that only stubs call.

import {
  caml_string_of_array,
  caml_string_of_uint8_array,
  caml_uint8_array_of_string,
  stringOfByteArray,
} from "../../runtime-js/byte-array.js";
import {
  NO_ARRAY,
  caml_bytes_of_string,
  caml_string_of_bytes,
  caml_uint8_array_of_bytes,
} from "../../runtime-js/bytes.js";
import { caml_invalid_argument } from "../../runtime-js/exceptions.js";
import { caml_is_ml_string, caml_jsstring_of_string, caml_string_of_jsstring } from "../../runtime-js/string.js";
import { caml_md5_string } from "../digest/md5.js";
import { caml_hash_mix_string } from "../hash-mix.js";

/** @typedef {import("../../runtime-js/bytes.js").MlBytes} MlBytes */

export const caml_convert_bytes_to_array = caml_uint8_array_of_bytes;
export const caml_sub_uint8_array_to_jsbytes = stringOfByteArray;
export const caml_to_js_string = caml_jsstring_of_string;

export const jsoo_text_encoder = globalThis.TextEncoder
  ? new TextEncoder()
  : { encode: (text = "") => caml_uint8_array_of_string(caml_string_of_jsstring(text)) };

export const jsoo_text_decoder = globalThis.TextDecoder
  ? new TextDecoder("utf-8", { ignoreBOM: true })
  : { decode: (/** @type {Uint8Array} */ bytes) => caml_jsstring_of_string(stringOfByteArray(bytes, 0, bytes.length)) };

/**
 * Makes the content a string.
 * @param {MlBytes} b
 */
export function caml_convert_string_to_bytes(b) {
  b.s = caml_string_of_bytes(b);
  b.a = NO_ARRAY;
}

/**
 * @param {MlBytes} b
 * @returns {string | Uint8Array}
 */
export function caml_ml_bytes_content(b) {
  return b.a === NO_ARRAY ? caml_string_of_bytes(b) : caml_uint8_array_of_bytes(b);
}

/** @param {string} text */
export function caml_bytes_of_utf16_jsstring(text) {
  return caml_bytes_of_string(caml_string_of_jsstring(text));
}

/**
 * @param {number[] | Uint8Array} array
 * @param {number} start
 * @param {number} length
 */
export function caml_subarray_to_jsbytes(array, start, length) {
  return caml_string_of_array(array.slice(start, start + length));
}

/**
 * @pure
 * @param {string} a
 * @param {string} b
 */
export function caml_string_concat(a, b) {
  return a + b;
}

/** @param {string} text */
export function jsoo_is_ascii(text) {
  return !/[^\0-\x7f]/.test(text);
}

/** @param {string} text */
export function caml_jsstring_is_bytes(text) {
  return !!caml_is_ml_string(text);
}

/**
 * @pure
 * @param {number} byte
 */
export function caml_is_printable(byte) {
  return byte >= 32 && byte < 127 ? 1 : 0;
}

/** @returns {never} */
export function caml_string_bound_error() {
  caml_invalid_argument("index out of bounds");
}

export const caml_bytes_bound_error = caml_string_bound_error;

/**
 * @param {number} hash
 * @param {ArrayLike<number>} bytes
 */
export function caml_hash_mix_bytes_arr(hash, bytes) {
  return caml_hash_mix_string(hash, caml_string_of_array(bytes));
}

/**
 * @param {number} hash
 * @param {string} text
 */
export function caml_hash_mix_jsstring(hash, text) {
  return caml_hash_mix_string(hash, caml_is_ml_string(text) ? text : caml_string_of_jsstring(text));
}

/** @returns {string[]} the input so far */
export function caml_MD5Init() {
  return [];
}

/**
 * @param {string[]} context
 * @param {Uint8Array} bytes
 * @param {number} length
 */
export function caml_MD5Update(context, bytes, length) {
  context.push(caml_string_of_uint8_array(bytes.subarray(0, length)));
}

/** @param {string[]} context */
export function caml_MD5Final(context) {
  const input = context.join("");
  return Uint8Array.from(caml_md5_string(input, 0, input.length), (byte) => byte.charCodeAt(0));
}
