// The steps of parsing, printing and hashing numbers, for stubs that define other kinds of number.

import { caml_failwith } from "../../runtime-js/exceptions.js";
import { caml_int32_bits_of_float } from "../../runtime-js/float.js";
import { floatOfHalf, halfOfFloat } from "../bigarray/access.js";
import { finishConversion, parseConversion } from "../format-int.js";
import { caml_hash_mix_int } from "../hash-mix.js";
import { caml_float_of_string, prefixBase, signLength } from "../parse-number.js";

export const caml_double_of_float16 = floatOfHalf;
export const caml_float16_of_double = halfOfFloat;

/** Scratch space for the bits of one number. */
export const jsoo_dataview = new DataView(new ArrayBuffer(8));

/**
 * @param {number} code of a character
 * @returns {number} its value in base 36, or -1
 */
export function caml_parse_digit(code) {
  const digit = parseInt(String.fromCharCode(code), 36);
  return digit >= 0 ? digit : -1;
}

/**
 * @param {string} s
 * @returns {number[]} where the digits start, the sign, the base, and 1 if the range is the signed one
 */
export function caml_parse_sign_and_base(s) {
  const start = signLength(s);
  const base = prefixBase(s, start);
  return [base ? start + 2 : start, s[0] === "-" ? -1 : 1, base || 10, base ? 0 : 1];
}

/**
 * @param {string} s
 * @param {string} message for `Failure`
 */
export function caml_parse_float(s, message) {
  try {
    return caml_float_of_string(s);
  } catch {
    caml_failwith(message);
  }
}

/**
 * The caller sets `sign` to -1 for a negative number, and may change the other fields.
 * @param {string} format such as `%+08.3f`
 */
export function caml_parse_format(format) {
  const { flags, width, precision, letter } = parseConversion(format);
  const lower = letter.toLowerCase();
  const isFloat = "efg".includes(lower);
  return {
    justify: flags.includes("-") ? "-" : "+",
    signstyle: flags.includes("+") ? "+" : flags.includes(" ") ? " " : "-",
    filler: flags.includes("0") ? "0" : " ",
    alternate: flags.includes("#"),
    base: isFloat ? 0 : lower === "x" ? 16 : lower === "o" ? 8 : 10,
    signedconv: isFloat || "di".includes(lower),
    width,
    uppercase: letter !== lower,
    sign: 1,
    prec: precision,
    conv: isFloat ? lower : "f",
  };
}

/**
 * @param {ReturnType<typeof caml_parse_format>} format
 * @param {string} digits
 */
export function caml_finish_formatting(format, digits) {
  const { justify, signstyle, filler, base, width } = format;
  const sign = !format.signedconv ? "" : format.sign < 0 ? "-" : signstyle === "-" ? "" : signstyle;
  const prefix = !format.alternate ? "" : base === 16 ? "0x" : base === 8 ? "0" : "";
  const conversion = { flags: justify + filler, width, precision: -1, letter: format.uppercase ? "X" : "x" };
  return finishConversion(conversion, sign + prefix, digits, true);
}

/**
 * Both zeros hash alike, and so do all NaNs.
 * @param {number} hash
 * @param {number} x
 */
export function caml_hash_mix_float32(hash, x) {
  return caml_hash_mix_int(hash, x === x ? caml_int32_bits_of_float(x + 0) : 0x7f800001);
}

/**
 * @param {number} hash
 * @param {number} bits
 */
export function caml_hash_mix_float16(hash, bits) {
  return caml_hash_mix_int(hash, (bits & 0x7fff) > 0x7c00 ? 0x7c01 : bits === 0x8000 ? 0 : bits);
}
