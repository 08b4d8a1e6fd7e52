// The marshalled form of a bigarray: its rank, flags and dimensions, then its elements, big-endian.

import { caml_failwith } from "../../runtime-js/exceptions.js";
import { MlBigarray, caml_ba_create_buffer, caml_ba_get_size } from "./array.js";
import { CAML_INT, FLOAT16, INT64, NATIVE_INT } from "./kinds.js";

/**
 * The size of the units whose bytes are reversed.
 * @param {MlBigarray} array
 */
function wordSize({ kind, data }) {
  return kind === INT64 ? 8 : data.BYTES_PER_ELEMENT;
}

/**
 * @param {import("../marshal/writer.js").Writer} writer
 * @param {MlBigarray} array
 * @param {number[]} sizes
 */
export function serializeBigarray(writer, array, sizes) {
  const { kind, layout, dims, data } = array;
  writer.write(32, dims.length);
  writer.write(32, kind | (layout << 8));
  for (const dim of dims) {
    writer.write(16, Math.min(dim, 0xffff));
    if (dim >= 0xffff) writer.write(64, dim);
  }
  // Native ints are narrow unless one of them would not fit on a 32-bit machine.
  const wide = kind === CAML_INT && data.some((n) => (n << 1) >> 1 !== n);
  if (kind === CAML_INT || kind === NATIVE_INT) writer.write(8, wide ? 1 : 0);
  if (wide) {
    for (const n of data) writer.write(64, n);
  } else {
    const bytes = new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
    const flip = wordSize(array) - 1;
    const start = writer.reserve(bytes.length);
    for (let i = 0; i < bytes.length; i++) writer.bytes[start + i] = bytes[i ^ flip];
  }
  sizes[0] = 4 * (4 + dims.length);
  sizes[1] = 8 * (4 + dims.length);
}

/** @param {import("../marshal/reader.js").Reader} reader */
export function deserializeBigarray(reader) {
  const rank = reader.read32u();
  const flags = reader.read32u();
  const kind = flags & 0xff;
  if (rank > 16) caml_failwith("input_value: wrong number of bigarray dimensions");
  if (kind > FLOAT16) caml_failwith("input_value: bad bigarray kind");
  const dims = [];
  while (dims.length < rank) {
    const dim = reader.read16u();
    dims.push(dim < 0xffff ? dim : reader.read64u());
  }
  const array = new MlBigarray(kind, (flags >> 8) & 1, dims, caml_ba_create_buffer(kind, caml_ba_get_size(dims)));
  const { data } = array;
  if ((kind === CAML_INT || kind === NATIVE_INT) && reader.read8u()) {
    for (let i = 0; i < data.length; i++) data[i] = reader.readWideInt();
  } else {
    const bytes = new Uint8Array(data.buffer);
    const flip = wordSize(array) - 1;
    const start = reader.skip(bytes.length);
    for (let i = 0; i < bytes.length; i++) bytes[i ^ flip] = reader.bytes[start + i];
  }
  return array;
}
