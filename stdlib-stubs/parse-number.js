// Numbers from text, with OCaml's syntax: base prefixes, underscores and hexadecimal floats.

import { caml_failwith } from "../runtime-js/exceptions.js";
import { caml_ldexp_float, floatOfScaledBigInt } from "../runtime-js/float.js";
import { caml_int64_of_float, int64OfBigInt } from "../runtime-js/int64.js";

/** @param {string} s */
export function signLength(s) {
  return s[0] === "-" || s[0] === "+" ? 1 : 0;
}

/**
 * The base named by a prefix, or 0 if there is none. A prefix also allows the whole unsigned range.
 * @param {string} s
 * @param {number} start
 */
export function prefixBase(s, start) {
  if (s[start] !== "0" || start + 1 === s.length) return 0;
  const letter = s.charCodeAt(start + 1) | 32;
  return letter === 120 ? 16 : letter === 111 ? 8 : letter === 98 ? 2 : letter === 117 ? 10 : 0;
}

/**
 * The value of the digits up to the end, inexact above 2^53, and NaN if they are malformed.
 * @param {string} s
 * @param {number} start
 * @param {number} base
 */
function magnitudeOf(s, start, base) {
  let magnitude = 0;
  for (let i = start; i < s.length; i++) {
    const code = s.charCodeAt(i);
    if (code === 95 && i > start) continue;
    const digit = code <= 57 ? code - 48 : (code | 32) >= 97 ? (code | 32) - 87 : -1;
    if (digit < 0 || digit >= base) return NaN;
    magnitude = magnitude * base + digit;
  }
  return start < s.length ? magnitude : NaN;
}

/**
 * @param {string} s
 * @param {string} caller
 */
function parseInt32(s, caller) {
  const start = signLength(s);
  const base = prefixBase(s, start);
  const magnitude = magnitudeOf(s, base ? start + 2 : start, base || 10);
  const negative = s[0] === "-";
  if (!(magnitude <= (base ? 0xffffffff : negative ? 0x80000000 : 0x7fffffff))) caml_failwith(caller);
  return (negative ? -magnitude : magnitude) | 0;
}

/** @param {string} s */
export function caml_int_of_string(s) {
  return parseInt32(s, "int_of_string");
}

/** @param {string} s */
export function caml_int32_of_string(s) {
  return parseInt32(s, "Int32.of_string");
}

/** @param {string} s */
export function caml_nativeint_of_string(s) {
  return parseInt32(s, "Nativeint.of_string");
}

/** @param {string} s */
export function caml_int64_of_string(s) {
  const start = signLength(s);
  const base = prefixBase(s, start);
  const estimate = magnitudeOf(s, base ? start + 2 : start, base || 10);
  const negative = s[0] === "-";
  if (estimate < 9e15) return caml_int64_of_float(negative ? -estimate : estimate);
  if (estimate < 2e19) {
    const magnitude = BigInt(s.slice(start).replace(/u|_/gi, ""));
    if (magnitude < (base ? 1n << 64n : (1n << 63n) + (negative ? 1n : 0n))) {
      return int64OfBigInt(negative ? -magnitude : magnitude);
    }
  }
  caml_failwith("Int64.of_string");
}

const DECIMAL = /^[\t-\r ]*[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?$/i;
const HEXADECIMAL = /^[\t-\r ]*([-+]?)0x(?=\.?[\da-f])([\da-f]*)(?:\.([\da-f]*))?(?:p([\t-\r ]*[-+]?\d+))?$/i;
const NOT_FINITE = /^[\t-\r ]*([-+]?)(?:(inf(?:inity)?)|nan(?:\(\w*\))?)$/i;

/** @param {string} s */
export function caml_float_of_string(s) {
  if (DECIMAL.test(s)) return +s;
  s = s.replace(/_/g, "");
  if (DECIMAL.test(s)) return +s;
  let magnitude;
  let parts = HEXADECIMAL.exec(s);
  if (parts) {
    const [, , whole, fraction = "", exponent = "0"] = parts;
    const mantissa = BigInt("0x" + whole + fraction);
    const scale = +exponent - 4 * fraction.length;
    const width = mantissa.toString(2).length;
    // After a space, ocamlrun leaves the text to C. Its own code allows one in the exponent, and rounds a subnormal twice.
    if (s[0] > " ") magnitude = caml_ldexp_float(floatOfScaledBigInt(mantissa, -width), scale + width);
    else magnitude = exponent[0] > " " ? floatOfScaledBigInt(mantissa, scale) : caml_failwith("float_of_string");
  } else {
    parts = NOT_FINITE.exec(s) ?? caml_failwith("float_of_string");
    magnitude = parts[2] ? Infinity : NaN;
  }
  return parts[1] === "-" ? -magnitude : magnitude;
}
