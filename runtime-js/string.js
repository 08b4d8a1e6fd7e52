// An OCaml string is a JavaScript string that holds one byte in each code unit.


const NOT_ASCII = /[^\0-\x7f]/;

/**
 * Encodes as UTF-8. A lone surrogate becomes U+FFFD. Reading the length makes `null` and `undefined` an error.
 * @param {string} text
 * @returns {string}
 */
export function caml_string_of_jsstring(text) {
  return text.length && NOT_ASCII.test(text)
    ? unescape(encodeURIComponent(text.replace(/\p{Cs}/gu, "\ufffd")))
    : text;
}

/**
 * Decodes UTF-8. A malformed sequence becomes U+FFFD.
 * @pure
 * @param {string} s
 * @returns {string}
 */
export function caml_jsstring_of_string(s) {
  if (!NOT_ASCII.test(s)) return s;
  try {
    return decodeURIComponent(escape(s));
  } catch {
    return new TextDecoder("utf-8", { ignoreBOM: true }).decode(Uint8Array.from(s, (c) => c.charCodeAt(0)));
  }
}

/**
 * @pure
 * @param {string} s
 */
export function caml_jsbytes_of_string(s) {
  return s;
}

export const caml_string_of_jsbytes = caml_jsbytes_of_string;
export const caml_new_string = caml_jsbytes_of_string;

/**
 * @blocks _
 * @pure
 * @param {any} value
 */
export function caml_is_ml_string(value) {
  return typeof value === "string" && !/[\u0100-\uffff]/.test(value) ? 1 : 0;
}

/**
 * @pure
 * @param {string} s
 */
export function caml_ml_string_length(s) {
  return s.length;
}

/**
 * @pure
 * @param {string} s
 * @param {number} i
 */
export function caml_string_unsafe_get(s, i) {
  return s.charCodeAt(i);
}

/**
 * @pure
 * @param {string} a
 * @param {string} b
 * @returns {number}
 */
export function caml_string_compare(a, b) {
  return a === b ? 0 : a < b ? -1 : 1;
}

/**
 * @pure
 * @param {string} a
 * @param {string} b
 */
export function caml_string_equal(a, b) {
  return a === b ? 1 : 0;
}

/**
 * @pure
 * @param {string} a
 * @param {string} b
 */
export function caml_string_notequal(a, b) {
  return a !== b ? 1 : 0;
}

/**
 * @pure
 * @param {string} a
 * @param {string} b
 */
export function caml_string_lessthan(a, b) {
  return a < b ? 1 : 0;
}

/**
 * @pure
 * @param {string} a
 * @param {string} b
 */
export function caml_string_lessequal(a, b) {
  return a <= b ? 1 : 0;
}

/**
 * @pure
 * @param {string} a
 * @param {string} b
 */
export function caml_string_greaterthan(a, b) {
  return a > b ? 1 : 0;
}

/**
 * @pure
 * @param {string} a
 * @param {string} b
 */
export function caml_string_greaterequal(a, b) {
  return a >= b ? 1 : 0;
}

/**
 * @param {number} count
 * @param {string} s
 */
export function caml_str_repeat(count, s) {
  return s.repeat(count);
}
