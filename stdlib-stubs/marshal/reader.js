// Turning marshalled bytes into a value.

import { DOUBLE_ARRAY_TAG, OBJECT_TAG, newBlock } from "../../runtime-js/block.js";
import { stringOfByteArray } from "../../runtime-js/byte-array.js";
import { caml_bytes_of_string } from "../../runtime-js/bytes.js";
import { caml_custom_ops } from "../../runtime-js/custom.js";
import { caml_failwith } from "../../runtime-js/exceptions.js";
import { MlInt64 } from "../../runtime-js/int64.js";
import { NAMES, isObjectBlock } from "../../runtime-js/named-fields.js";
import { caml_set_oo_id } from "../../runtime-js/object.js";
import { deserializeBigarray } from "../bigarray/marshal.js";
import {
  CODE_BLOCK32,
  CODE_BLOCK64,
  CODE_CODE_POINTER,
  CODE_CUSTOM,
  CODE_CUSTOM_FIXED,
  CODE_CUSTOM_LENGTH,
  CODE_DOUBLES32_BIG,
  CODE_DOUBLES32_LITTLE,
  CODE_DOUBLES64_BIG,
  CODE_DOUBLES64_LITTLE,
  CODE_DOUBLES8_BIG,
  CODE_DOUBLES8_LITTLE,
  CODE_DOUBLE_BIG,
  CODE_DOUBLE_LITTLE,
  CODE_INT16,
  CODE_INT32,
  CODE_INT64,
  CODE_INT8,
  CODE_SHARED16,
  CODE_SHARED32,
  CODE_SHARED64,
  CODE_SHARED8,
  CODE_STRING32,
  CODE_STRING64,
  CODE_STRING8,
  SMALL_BLOCK,
  SMALL_INT,
  SMALL_STRING,
} from "./format.js";

const scratchDouble = new Float64Array(1);
const scratchBytes = new Uint8Array(scratchDouble.buffer);

/** Reads big-endian numbers. Custom blocks' `deserialize` functions are given this. */
export class Reader {
  /**
   * @param {Uint8Array} bytes
   * @param {number} position
   */
  constructor(bytes, position) {
    this.bytes = bytes;
    this.position = position;
    /** @type {Set<number> | undefined} the positions of strings that are `bytes` in spite of their form */
    this.listedBytes = undefined;
  }

  /**
   * Steps over some bytes, and gives their position.
   * @param {number} count
   */
  skip(count) {
    const start = this.position;
    if (count > this.bytes.length - start) caml_failwith("input_value: truncated object");
    this.position += count;
    return start;
  }

  read8u() {
    return this.bytes[this.skip(1)];
  }

  read8s() {
    return (this.read8u() << 24) >> 24;
  }

  read16u() {
    return (this.read8u() << 8) | this.read8u();
  }

  read16s() {
    return (this.read16u() << 16) >> 16;
  }

  read32s() {
    return (this.read16u() << 16) | this.read16u();
  }

  read32u() {
    return this.read32s() >>> 0;
  }

  read64u() {
    return this.read32u() * 4294967296 + this.read32u();
  }

  /** An int that takes 64 bits in the data, and must fit in 32. */
  readWideInt() {
    const high = this.read32s();
    const low = this.read32s();
    return high === low >> 31 ? low : caml_failwith("input_value: integer too large");
  }

  /** @param {number} length */
  readstr(length) {
    return stringOfByteArray(this.bytes, this.skip(length), length);
  }
}

/**
 * @param {Reader} reader
 * @param {boolean} bigEndian
 */
function readDouble(reader, bigEndian) {
  const start = reader.skip(8);
  for (let i = 0; i < 8; i++) scratchBytes[bigEndian ? 7 - i : i] = reader.bytes[start + i];
  return scratchDouble[0];
}

/**
 * @param {Reader} reader
 * @param {number} size
 * @param {boolean} bigEndian
 */
function readDoubles(reader, size, bigEndian) {
  const array = [DOUBLE_ARRAY_TAG];
  while (size--) array.push(readDouble(reader, bigEndian));
  return array;
}

/**
 * A length in a wider form than it needs marks `bytes`.
 * @param {Reader} reader
 * @param {number} length
 * @param {number} least the smallest length that needs this form
 */
function readString(reader, length, least) {
  const isMutable = length < least || reader.listedBytes?.has(reader.position);
  return isMutable ? caml_bytes_of_string(reader.readstr(length)) : reader.readstr(length);
}

/**
 * @param {Reader} reader
 * @param {number} code
 */
function readCustom(reader, code) {
  let identifier = "";
  for (let byte; (byte = reader.read8u());) identifier += String.fromCharCode(byte);
  if (code === CODE_CUSTOM_LENGTH) reader.skip(12);
  if (identifier === "_i") return reader.read32s();
  if (identifier === "_n") return reader.read8u() === 1 ? reader.read32s() : reader.readWideInt();
  if (identifier === "_bigarr02") return deserializeBigarray(reader);
  if (identifier === "_j") {
    const high = reader.read32s();
    return new MlInt64(reader.read32s(), high);
  }
  const operations = caml_custom_ops[identifier];
  if (!operations?.deserialize) caml_failwith("input_value: unknown custom block identifier");
  return operations.deserialize(reader, [0]);
}

/**
 * Reads an object that has no fields to wait for.
 * @param {Reader} reader
 * @param {number} code
 */
function readLeaf(reader, code) {
  if (code >= SMALL_STRING) return reader.readstr(code - SMALL_STRING);
  switch (code) {
    case CODE_STRING8:
      return readString(reader, reader.read8u(), 0x20);
    case CODE_STRING32:
      return readString(reader, reader.read32u(), 0x100);
    case CODE_STRING64:
      return readString(reader, reader.read64u(), Infinity);
    case CODE_DOUBLE_LITTLE:
    case CODE_DOUBLE_BIG:
      return readDouble(reader, code === CODE_DOUBLE_BIG);
    case CODE_DOUBLES8_LITTLE:
    case CODE_DOUBLES8_BIG:
      return readDoubles(reader, reader.read8u(), code === CODE_DOUBLES8_BIG);
    case CODE_DOUBLES32_LITTLE:
    case CODE_DOUBLES32_BIG:
      return readDoubles(reader, reader.read32u(), code === CODE_DOUBLES32_BIG);
    case CODE_DOUBLES64_LITTLE:
    case CODE_DOUBLES64_BIG:
      return readDoubles(reader, reader.read64u(), code === CODE_DOUBLES64_BIG);
    case CODE_CUSTOM:
    case CODE_CUSTOM_LENGTH:
    case CODE_CUSTOM_FIXED:
      return readCustom(reader, code);
  }
  caml_failwith(code === CODE_CODE_POINTER ? "input_value: unknown code module" : "input_value: ill-formed message");
}

/** @typedef {(tag: number, size: number) => any[]} Allocator */

/**
 * @param {Reader} reader
 * @param {boolean} absolute whether a reference is an object's number, as in compressed data, or a distance back
 * @param {Allocator} allocate the compiler gives its own for a value that the program reads by name
 */
export function unmarshal(reader, absolute, allocate = newBlock) {
  const root = [0, 0];
  /** @type {any[]} */
  const objects = [];
  /** @type {any[]} */
  const pending = [];
  /** @type {any[][]} */
  const identified = [];
  /** @type {any} */
  let block = root;
  for (let i = 1, last = 1; ;) {
    const code = reader.read8u();
    let value;
    let size = 0;
    if (code >= SMALL_BLOCK) value = allocate(code & 15, (size = (code >> 4) & 7));
    else if (code >= SMALL_INT) value = code - SMALL_INT;
    else if (code === CODE_INT8) value = reader.read8s();
    else if (code === CODE_INT16) value = reader.read16s();
    else if (code === CODE_INT32) value = reader.read32s();
    else if (code === CODE_INT64) value = reader.readWideInt();
    else if (code <= CODE_SHARED32 || code === CODE_SHARED64) {
      let n;
      if (code === CODE_SHARED8) n = reader.read8u();
      else if (code === CODE_SHARED16) n = reader.read16u();
      else n = code === CODE_SHARED32 ? reader.read32u() : reader.read64u();
      value = objects[absolute ? n : objects.length - n] ?? caml_failwith("input_value: ill-formed message");
    } else if (code === CODE_BLOCK32 || code === CODE_BLOCK64) {
      const high = code === CODE_BLOCK64 ? reader.read32u() : 0;
      const header = reader.read32s();
      size = high * 0x400000 + (header >>> 10);
      // Each field takes at least a byte, so damaged data cannot ask for much memory.
      if (size > reader.bytes.length - reader.position) caml_failwith("input_value: truncated object");
      value = allocate(header & 0xff, size);
      if ((header & 0xff) === OBJECT_TAG) identified.push(value);
    } else objects.push((value = readLeaf(reader, code)));
    if (isObjectBlock(block)) block[NAMES[i++]] = value;
    else block[i++] = value;
    if (size) {
      objects.push(value);
      if (i <= last) pending.push(block, i, last);
      block = value;
      last = size;
      i = 1;
    } else if (i > last) {
      if (!pending.length) break;
      last = pending.pop();
      i = pending.pop();
      block = pending.pop();
    }
  }
  // A copy is a new object, but the predefined exceptions keep their negative ids.
  for (const object of identified) if (object[2] >= 0) caml_set_oo_id(object);
  return root[1];
}
