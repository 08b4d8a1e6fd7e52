// Internet addresses as text. `Unix` parses four of them when it starts, with or without sockets.

import { caml_failwith } from "../../runtime-js/exceptions.js";

/**
 * @param {string} text
 * @returns {number[] | undefined}
 */
function parseVersion4(text) {
  const bytes = text.split(".").map((part) => (/^(0|[1-9]\d*)$/.test(part) ? +part : 256));
  return bytes.length === 4 && bytes.every((byte) => byte < 256) ? bytes : undefined;
}

/**
 * @param {string} text
 * @returns {number[] | undefined}
 */
function parseVersion6(text) {
  const halves = text.split("::").map((half, i, all) =>
    (half ? half.split(":") : []).flatMap((group, j, groups) => {
      if (/^[\da-f]{1,4}$/i.test(group)) return [parseInt(group, 16) >> 8, parseInt(group, 16) & 255];
      return (i === all.length - 1 && j === groups.length - 1 && parseVersion4(group)) || NaN;
    }),
  );
  const gap = 16 - halves.flat().length;
  if (halves.flat().includes(NaN) || halves.length > 2 || (halves[1] ? gap < 2 : gap)) return undefined;
  return [...halves[0], ...new Array(gap).fill(0), ...(halves[1] ?? [])];
}

/** @param {string} text */
export function caml_unix_inet_addr_of_string(text) {
  return String.fromCharCode(...(parseVersion4(text) ?? parseVersion6(text) ?? caml_failwith("inet_addr_of_string")));
}

/** @param {string} address 4 or 16 bytes */
export function caml_unix_string_of_inet_addr(address) {
  const bytes = [...address].map((byte) => byte.charCodeAt(0));
  if (bytes.length === 4) return bytes.join(".");
  const groups = Array.from({ length: 8 }, (_, i) => (bytes[2 * i] * 256 + bytes[2 * i + 1]).toString(16));
  // Addresses that embed one of version 4 show it in its own notation.
  if (/^0:0:0:0:0:(ffff|0:(?!0:))/.test(groups.join(":"))) groups.splice(6, 2, bytes.slice(12).join("."));
  const text = groups.join(":");
  const runs = [...text.matchAll(/(^|:)0(:0)+(:|$)/g)].map(([run]) => run);
  const zeros = (/** @type {string} */ run) => run.split("0").length;
  const longest = runs.sort((a, b) => zeros(b) - zeros(a))[0];
  return longest ? text.replace(longest, "::") : text;
}
