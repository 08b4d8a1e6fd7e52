// The primitives of `Marshal`, `output_value` and `input_value`.

import { blitStringToByteArray, newByteArray, stringOfByteArray } from "../../runtime-js/byte-array.js";
import {
  caml_blit_bytes,
  caml_bytes_of_string,
  caml_bytes_of_uint8_array,
  arrayToRead,
} from "../../runtime-js/bytes.js";
import { OCAML_VERSION } from "../../runtime-js/config.js";
import { caml_failwith, caml_raise_end_of_file } from "../../runtime-js/exceptions.js";
import { caml_ml_input } from "../io/input.js";
import { caml_ml_output_bytes } from "../io/output.js";
import { decompressZstd } from "../zstd/frame.js";
import { MAGIC_BIG, MAGIC_BYTES_LIST, MAGIC_COMPRESSED, MAGIC_SMALL, SMALL_HEADER_SIZE } from "./format.js";
import { Reader, unmarshal } from "./reader.js";
import { marshal } from "./writer.js";

/** @typedef {import("../../runtime-js/bytes.js").MlBytes} MlBytes */

/**
 * @blocks _
 * @inspects
 * @param {any} value
 * @param {any} flags
 */
export function caml_output_value_to_string(value, flags) {
  const { bytes, length } = marshal(value, flags);
  return stringOfByteArray(bytes, 0, length);
}

/**
 * @blocks _
 * @inspects
 * @param {any} value
 * @param {any} flags
 */
export function caml_output_value_to_bytes(value, flags) {
  const { bytes, length } = marshal(value, flags);
  return caml_bytes_of_uint8_array(bytes.slice(0, length));
}

/**
 * @blocks _
 * @inspects
 * @param {MlBytes} target
 * @param {number} position
 * @param {number} room
 * @param {any} value
 * @param {any} flags
 */
export function caml_output_value_to_buffer(target, position, room, value, flags) {
  const { bytes, length } = marshal(value, flags);
  if (length > room) caml_failwith("Marshal.to_buffer: buffer overflow");
  caml_blit_bytes(caml_bytes_of_uint8_array(bytes), 0, target, position, length);
  return length;
}

/**
 * @blocks _
 * @param {any} channel
 * @param {any} value
 * @param {any} flags
 */
export function caml_output_value(channel, value, flags) {
  const { bytes, length } = marshal(value, flags);
  return caml_ml_output_bytes(channel, caml_bytes_of_uint8_array(bytes), 0, length);
}

/** @typedef {import("./reader.js").Allocator} Allocator */

/** @type {typeof decompressZstd | undefined} */
let decompress;

/** Only programs that call this, such as the compiler, link the decoder. What they write is left uncompressed. */
export function caml_zstd_initialize() {
  decompress = decompressZstd;
  return 1;
}

/** `Marshal.header_size`: enough of any header to know the whole size. */
function prefixSize() {
  return OCAML_VERSION >= 501 ? 16 : 20;
}

/** @param {Reader} reader */
function readBase128(reader) {
  let n = 0;
  for (let byte = 0x80; byte & 0x80;) {
    byte = reader.read8u();
    n = n * 128 + (byte & 0x7f);
  }
  return n;
}

/**
 * Reads as far as the size of the data.
 * @param {Reader} reader
 * @param {string} caller
 */
function readHeader(reader, caller) {
  const magic = reader.read32u();
  if (magic === MAGIC_SMALL) return { size: SMALL_HEADER_SIZE, dataSize: reader.read32u(), compressed: false };
  if (magic === MAGIC_COMPRESSED)
    return { size: reader.read8u() & 0x3f, dataSize: readBase128(reader), compressed: true };
  if (magic !== MAGIC_BIG) caml_failwith(caller + ": bad object");
  reader.skip(4);
  return { size: 32, dataSize: reader.read64u(), compressed: false };
}

/**
 * @param {Reader} reader at a header
 * @param {string} caller
 */
export function totalSize(reader, caller) {
  const { size, dataSize } = readHeader(reader, caller);
  if (size + dataSize > 0x7ffffffb) caml_failwith(caller + ": data block too large");
  return size + dataSize;
}

/**
 * A list of `bytes` is found only at the end of the value, which is then read again.
 * @param {Uint8Array} bytes
 * @param {number} start
 * @param {number} end
 * @param {Allocator} [allocate]
 */
function readData(bytes, start, end, allocate) {
  const reader = new Reader(bytes, start);
  const value = unmarshal(reader, false, allocate);
  if (reader.position + 4 > end || reader.read32u() !== MAGIC_BYTES_LIST) return value;
  reader.listedBytes = new Set();
  while (reader.position < end) reader.listedBytes.add(start + reader.read32u());
  reader.position = start;
  return unmarshal(reader, false, allocate);
}

/**
 * @param {Reader} reader at a header
 * @param {string} caller
 * @param {Allocator} [allocate]
 */
export function readMessage(reader, caller, allocate) {
  const start = reader.position;
  const { size, dataSize, compressed } = readHeader(reader, caller);
  if (!compressed) return readData(reader.bytes, start + size, start + size + dataSize, allocate);
  if (!decompress) caml_failwith(caller + ": compressed object, cannot decompress");
  const data = decompress(reader.bytes.subarray(start + size, start + size + dataSize), readBase128(reader));
  return unmarshal(new Reader(data ?? caml_failwith(caller + ": decompression error"), 0), true, allocate);
}

/**
 * A reader of a range. Of text, only that range is copied, since one string may hold many values.
 * @param {MlBytes} source
 * @param {number} start
 * @param {number} length
 */
function readerOf(source, start, length) {
  if (source.s.length < source.l) return new Reader(arrayToRead(source), start);
  const bytes = newByteArray(length);
  blitStringToByteArray(source.s, start, bytes, 0, Math.min(length, source.l - start));
  return new Reader(bytes, 0);
}

/**
 * @param {MlBytes} source
 * @param {number} start
 */
export function caml_marshal_data_size(source, start) {
  return totalSize(readerOf(source, start, prefixSize()), "Marshal.data_size") - prefixSize();
}

/**
 * @blocks -> unmarshalled
 * @param {MlBytes} source
 * @param {number} start
 * @param {Allocator} [allocate]
 */
export function caml_input_value_from_bytes(source, start, allocate) {
  const length = totalSize(readerOf(source, start, prefixSize()), "input_val_from_string");
  if (length > source.l - start) caml_failwith("input_val_from_string: bad length");
  return readMessage(readerOf(source, start, length), "input_value", allocate);
}

/**
 * @blocks -> unmarshalled
 * @param {string} s
 * @param {number} start
 * @param {Allocator} [allocate]
 */
export function caml_input_value_from_string(s, start, allocate) {
  return caml_input_value_from_bytes(caml_bytes_of_string(s), start, allocate);
}

/**
 * Fills the rest of an array.
 * @param {any} channel
 * @param {Uint8Array} bytes
 * @param {number} filled
 */
function readFully(channel, bytes, filled) {
  const target = caml_bytes_of_uint8_array(bytes);
  while (filled < bytes.length) {
    const count = caml_ml_input(channel, target, filled, bytes.length - filled);
    if (!count && !filled) caml_raise_end_of_file();
    if (!count) caml_failwith("input_value: truncated object");
    filled += count;
  }
}

/**
 * @blocks -> unmarshalled
 * @param {any} channel
 * @param {Allocator} [allocate]
 */
export function caml_input_value(channel, allocate) {
  const prefix = new Uint8Array(16);
  readFully(channel, prefix, 0);
  const bytes = newByteArray(Math.max(16, totalSize(new Reader(prefix, 0), "input_value")));
  bytes.set(prefix);
  readFully(channel, bytes, 16);
  return readMessage(new Reader(bytes, 0), "input_value", allocate);
}

export const caml_input_value_to_outside_heap = caml_input_value;
