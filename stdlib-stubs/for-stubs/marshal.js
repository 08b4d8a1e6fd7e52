// Parts of Marshal, for stubs that define custom blocks or read the format themselves.

import { caml_uint8_array_of_string } from "../../runtime-js/byte-array.js";
import { OCAML_VERSION } from "../../runtime-js/config.js";
import { MlInt64 } from "../../runtime-js/int64.js";
import { readMessage, totalSize } from "../marshal/index.js";
import { Reader } from "../marshal/reader.js";
import { marshal } from "../marshal/writer.js";

export const caml_marshal_header_size = OCAML_VERSION >= 501 ? 16 : 20;

export const UInt8ArrayReader = Reader;

export class JsStringReader extends Reader {
  /**
   * @param {string} s
   * @param {number} position
   */
  constructor(s, position) {
    super(caml_uint8_array_of_string(s), position);
  }
}

/**
 * Leaves the reader after the value.
 * @param {Reader} reader
 */
export function caml_input_value_from_reader(reader) {
  const start = reader.skip(totalSize(new Reader(reader.bytes, reader.position), "input_value"));
  return readMessage(new Reader(reader.bytes, start), "input_value");
}

/**
 * @param {any} value
 * @param {any} flags
 */
export function caml_output_val(value, flags) {
  const { bytes, length } = marshal(value, flags);
  return bytes.slice(0, length);
}

/**
 * @param {import("../marshal/writer.js").Writer} writer
 * @param {MlInt64} n
 * @param {number[]} sizes
 */
export function caml_int64_marshal(writer, n, sizes) {
  writer.write(32, n.hw);
  writer.write(32, n.lw);
  sizes[0] = sizes[1] = 8;
}

/**
 * @param {Reader} reader
 * @param {number[]} size
 */
export function caml_int64_unmarshal(reader, size) {
  size[0] = 8;
  const high = reader.read32s();
  return new MlInt64(reader.read32s(), high);
}

/**
 * @param {Reader} reader
 * @param {number[]} size
 */
export function caml_int32_unmarshal(reader, size) {
  size[0] = 4;
  return reader.read32s();
}

/**
 * @param {Reader} reader
 * @param {number[]} size
 */
export function caml_nativeint_unmarshal(reader, size) {
  size[0] = 4;
  return reader.read8u() === 1 ? reader.read32s() : reader.readWideInt();
}

/** Numbers values as they are stored, and tells how far back one was. */
export class MlObjectTable {
  constructor() {
    this.count = 0;
    /** @type {Map<any, number>} */
    this.numbers = new Map();
  }

  /** @param {any} value */
  store(value) {
    this.numbers.set(value, this.count++);
  }

  /** @param {any} value */
  recall(value) {
    const number = this.numbers.get(value);
    return number === undefined ? undefined : this.count - number;
  }
}
