// What stubs may use of bigarrays and of Marshal's reader, beyond what the runtime does.

import { MlBigarray, caml_ba_fill } from "../../bigarray/array.js";
import { Reader } from "../../marshal/reader.js";
import { caml_ba_compare } from "../values.js";
import { defineField, defineMethod } from "./define.js";

export const MlBigarray$fill = defineMethod(MlBigarray, "fill", caml_ba_fill);
export const MlBigarray$compare = defineMethod(MlBigarray, "compare", caml_ba_compare);

export const Reader$readuint8array = defineMethod(Reader, "readuint8array", (reader, length) =>
  reader.bytes.subarray(reader.skip(length), reader.position),
);

export const Reader$i = defineField(
  Reader,
  "i",
  (reader) => reader.position,
  (reader, position) => (reader.position = position),
);
