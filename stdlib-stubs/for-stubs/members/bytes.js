// Bytes as stubs see them: `t` tells whether the content `c` is an array or a string.

import {
  MlBytes,
  NO_ARRAY,
  bytesSubstring,
  caml_bytes_of_string,
  dropMirror,
} from "../../../runtime-js/bytes.js";
import { caml_jsstring_of_string } from "../../../runtime-js/string.js";
import { caml_ml_bytes_content } from "../text.js";
import { constructorFor, defineField, defineMethod } from "./define.js";

// Values of `t`.
const AS_STRING = 0;
const AS_ARRAY = 4;

/**
 * A string may stop short of the length, and an array may go past it.
 * @param {MlBytes} b
 * @param {string | Uint8Array | number[]} content
 */
function setContent(b, content) {
  dropMirror(b);
  if (typeof content === "string") return Object.assign(b, { s: content, a: NO_ARRAY });
  const array = content instanceof Uint8Array ? content : Uint8Array.from(content);
  return Object.assign(b, { s: "", a: array.length > b.l ? array.subarray(0, b.l) : array });
}

export const MlBytes$forStubs = constructorFor(MlBytes, (_form, content, length) =>
  setContent(new MlBytes("", length), content),
);

/** The form follows what is assigned to `c`. */
export const MlBytes$t = defineField(
  MlBytes,
  "t",
  (b) => (b.a === NO_ARRAY ? AS_STRING : AS_ARRAY),
  () => {},
);

export const MlBytes$c = defineField(MlBytes, "c", caml_ml_bytes_content, setContent);

export const MlBytes$toUtf16 = defineMethod(MlBytes, "toUtf16", (b) =>
  caml_jsstring_of_string(bytesSubstring(b, 0, b.l)),
);

/** With no range it copies the value. With one it is a string's method, as in the class. */
export const MlBytes$slice = defineMethod(MlBytes, "slice", (b, start, end) =>
  start === undefined ? caml_bytes_of_string(bytesSubstring(b, 0, b.l)) : b.toString().slice(start, end),
);
