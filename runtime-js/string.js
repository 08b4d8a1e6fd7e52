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

/** The longest start of a well-formed sequence, or else one byte. Each that is not whole is one fault, as for `TextDecoder`. */
const SEQUENCE_OR_ITS_START =
  /[\xc2-\xdf][\x80-\xbf]|(?:\xe0[\xa0-\xbf]|\xed[\x80-\x9f]|[\xe1-\xec\xee\xef][\x80-\xbf])[\x80-\xbf]?|(?:\xf0[\x90-\xbf]|\xf4[\x80-\x8f]|[\xf1-\xf3][\x80-\xbf])[\x80-\xbf]{0,2}|[\x80-\xff]/g;

/** @param {string} sequence */
function decodeSequence(sequence) {
  const isWhole = sequence.length === (sequence < "\xe0" ? 2 : sequence < "\xf0" ? 3 : 4);
  return isWhole ? decodeURIComponent(escape(sequence)) : "\ufffd";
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
    return s.replace(SEQUENCE_OR_ITS_START, decodeSequence);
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
