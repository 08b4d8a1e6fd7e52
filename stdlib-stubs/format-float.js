// C's `printf` for one float. JavaScript's own digits are exact, except that they round a tie up rather than to even
// and stop at 100 places.

import { binaryExponent, caml_ldexp_float, caml_signbit_float, divideToEven } from "../runtime-js/float.js";
import { finishConversion, parseConversion, signOf } from "./format-int.js";

/**
 * If `x` lay halfway and was rounded up to an odd digit, takes the even one below, which never borrows.
 * @param {string} text
 * @param {number} x
 * @param {number} places negative to round to tens, hundreds, ...
 */
function tieToEven(text, x, places) {
  const scaled = caml_ldexp_float(x, places);
  const isTie = scaled - Math.floor(scaled) === 0.5 && (places >= 0 || (2 * x) % +("1e" + -places) === 0);
  return isTie ? text.slice(0, -1) + (+text.slice(-1) & ~1) : text;
}

/**
 * The digits of `x * 10^places`, rounded to even.
 * @param {number} x
 * @param {number} places
 */
function exactDigits(x, places) {
  let divisor = 1n;
  for (; x % 1; x *= 2) divisor *= 2n;
  const scale = 10n ** BigInt(Math.abs(places));
  return "" + (places < 0 ? divideToEven(BigInt(x), divisor * scale) : divideToEven(BigInt(x) * scale, divisor));
}

/**
 * @param {string} digits
 * @param {number} places how many of them follow the point
 */
function withPoint(digits, places) {
  if (!places) return digits;
  digits = digits.padStart(places + 1, "0");
  return digits.slice(0, -places) + "." + digits.slice(-places);
}

/**
 * @param {number} x finite and not negative
 * @param {number} places
 */
function fixed(x, places) {
  if (x < 1e21 && places <= 100) return tieToEven(x.toFixed(places), x, places);
  return withPoint(exactDigits(x, places), places);
}

/**
 * The `%e` form, or the `%g` form before its zeros are trimmed.
 * @param {number} x finite and not negative
 * @param {number} places digits after the first
 * @param {boolean} general
 */
function significant(x, places, general) {
  const text = x.toExponential(Math.min(places, 100));
  const end = text.indexOf("e");
  const exponent = +text.slice(end + 1);
  const shift = places - exponent;
  const digits = places <= 100 ? tieToEven(text[0] + text.slice(2, end), x, shift) : exactDigits(x, shift);
  if (general && exponent >= -4 && exponent <= places) return withPoint(digits, shift);
  return withPoint(digits, places) + (exponent < 0 ? "e-" : "e+") + ("" + Math.abs(exponent)).padStart(2, "0");
}

/**
 * @param {number} x finite and not negative
 * @param {number} count significant digits
 */
function trimmedGeneral(x, count) {
  if (x >= 1e-4 && count <= 100 && x < (count > 9 ? 1e8 : count > 5 ? 1e4 : 0)) {
    // The usual case, in which there is a point and no exponent.
    if (x === (x | 0)) return "" + (x | 0);
    let plain = x.toPrecision(count);
    plain = tieToEven(plain, x, plain.length - 1 - plain.indexOf("."));
    let end = plain.length;
    while (plain.charCodeAt(end - 1) === 48) end--;
    return plain.slice(0, plain[end - 1] === "." ? end - 1 : end);
  }
  const text = significant(x, count - 1, true);
  return text.includes(".") ? text.replace(/\.?0*(e.*)?$/, "$1") : text;
}

/**
 * @pure
 * @param {string} format
 * @param {number} x
 */
export function caml_format_float(format, x) {
  const conversion = parseConversion(format);
  const sign = signOf(conversion, caml_signbit_float(x) === 1);
  if (!isFinite(x)) return finishConversion(conversion, sign, x ? "inf" : "nan", false);
  x = Math.abs(x);
  const precision = conversion.precision < 0 ? 6 : conversion.precision;
  const letter = conversion.letter.toLowerCase();
  const keepsPoint = conversion.flags.includes("#");
  let text;
  if (letter === "f") text = fixed(x, precision);
  else if (letter === "e") text = significant(x, precision, false);
  else text = keepsPoint ? significant(x, (precision || 1) - 1, true) : trimmedGeneral(x, precision || 1);
  if (keepsPoint && !text.includes(".")) text = text.replace(/\d+/, "$&.");
  return finishConversion(conversion, sign, text, true);
}

/**
 * @pure
 * @param {number} x
 * @param {number} precision negative for as many digits as needed
 * @param {number} style the character before a positive number, or `-` for none
 */
export function caml_hexstring_of_float(x, precision, style) {
  const sign = caml_signbit_float(x) ? "-" : style === 43 ? "+" : style === 32 ? " " : "";
  if (!isFinite(x)) return sign + (x ? "infinity" : "nan");
  const exponent = x ? Math.max(binaryExponent(x), -1022) : 0;
  const places = precision < 0 ? 13 : precision;
  const mantissa = BigInt(caml_ldexp_float(caml_ldexp_float(Math.abs(x), -exponent), 52));
  const text = withPoint(divideToEven(mantissa << BigInt(4 * places), 1n << 52n).toString(16), places);
  return sign + "0x" + (precision < 0 ? text.replace(/\.?0*$/, "") : text) + (exponent < 0 ? "p" : "p+") + exponent;
}
