// C's `printf` for one integer, and the flags and padding that floats share.

import { bigIntOfInt64, caml_int64_to_float } from "../runtime-js/int64.js";

/**
 * @typedef {object} Conversion
 * @property {string} flags
 * @property {number} width
 * @property {number} precision -1 when there is none
 * @property {string} letter
 */

/** @type {Map<string, Conversion>} */
const conversions = new Map();

/**
 * @param {string} format such as `%+08.3f`
 * @returns {Conversion}
 */
export function parseConversion(format) {
  let conversion = conversions.get(format);
  if (!conversion) {
    const [, flags, width, precision] = /** @type {string[]} */ (/([-+ 0#]*)(\d*)(\.\d*)?/.exec(format.slice(1)));
    conversion = { flags, width: +width, precision: precision ? +precision.slice(1) : -1, letter: format.slice(-1) };
    conversions.set(format, conversion);
  }
  return conversion;
}

/**
 * @param {Conversion} conversion
 * @param {boolean} negative
 */
export function signOf({ flags }, negative) {
  return negative ? "-" : !flags ? "" : flags.includes("+") ? "+" : flags.includes(" ") ? " " : "";
}

/**
 * Pads to the width, and sets the case.
 * @param {Conversion} conversion
 * @param {string} prefix a sign or base, which padding zeros follow
 * @param {string} digits
 * @param {boolean} allowZeros
 */
export function finishConversion({ flags, width, letter }, prefix, digits, allowZeros) {
  let text = prefix + digits;
  if (text.length < width) {
    if (flags.includes("-")) text = text.padEnd(width);
    else if (allowZeros && flags.includes("0")) text = prefix + digits.padStart(width - prefix.length, "0");
    else text = text.padStart(width);
  }
  return letter < "a" ? text.toUpperCase() : text;
}

/**
 * @param {string} format
 * @param {number | bigint} signed
 * @param {number | bigint} unsigned the same bits
 */
function formatInteger(format, signed, unsigned) {
  const conversion = parseConversion(format);
  const { letter, precision } = conversion;
  const isSigned = letter === "d" || letter === "i";
  const base = isSigned || letter === "u" ? 10 : letter === "o" ? 8 : 16;
  let digits = precision || signed ? (isSigned && signed < 0 ? -signed : unsigned).toString(base) : "";
  let prefix = isSigned ? signOf(conversion, signed < 0) : "";
  if (precision > 0) digits = digits.padStart(precision, "0");
  if (conversion.flags.includes("#")) {
    if (base === 16 && signed) prefix = "0x";
    if (base === 8 && digits[0] !== "0") prefix = "0";
  }
  return finishConversion(conversion, prefix, digits, precision < 0);
}

/**
 * @pure
 * @param {string} format
 * @param {number} n
 */
export function caml_format_int(format, n) {
  return format === "%d" ? "" + n : formatInteger(format, n, n >>> 0);
}

export const caml_int32_format = caml_format_int;
export const caml_nativeint_format = caml_format_int;

/**
 * @pure
 * @param {string} format
 * @param {import("../runtime-js/int64.js").MlInt64} n
 */
export function caml_int64_format(format, n) {
  if (n.hw >>> 21 === 0) return formatInteger(format, caml_int64_to_float(n), caml_int64_to_float(n));
  const exact = bigIntOfInt64(n);
  return formatInteger(format, exact, BigInt.asUintN(64, exact));
}
