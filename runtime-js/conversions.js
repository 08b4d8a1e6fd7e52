// The conversions of a format that the compiler has turned into a concatenation.

import { MlBytes, bytesSubstring } from "./bytes.js";
import { ifLinked } from "./config.js";

/**
 * @pure
 * @param {number} n
 */
export function decimalOfInt(n) {
  return "" + n;
}

/**
 * @pure
 * @param {number} code
 */
export function stringOfChar(code) {
  return String.fromCharCode(code);
}

/**
 * `%S`: a string as OCaml source has it.
 * @reads
 * @param {any} text `Printexc` cannot tell `bytes` from a string, and gives either
 */
export function quotedString(text) {
  if (ifLinked(MlBytes) && text instanceof MlBytes) text = bytesSubstring(text, 0, text.l);
  const escape = (/** @type {string} */ char) =>
    "\\" + ('"\\ntrb'['"\\\n\t\r\b'.indexOf(char)] ?? ("" + (1000 + char.charCodeAt(0))).slice(1));
  return `"${text.replace(/[^ -~]|["\\]/g, escape)}"`;
}
