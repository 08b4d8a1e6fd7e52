// Turning a value into marshalled bytes.
//
// The format has one kind of string, but here `bytes` must come back mutable. So their length is written one size
// wider than it needs to be: ocamlrun reads that like any string, and our reader recognises it. With `Compat_32`
// there is no size above 32 bits, so long ones are listed after the value, where ocamlrun does not look.

import {
  ABSTRACT_TAG,
  CONTINUATION_TAG,
  DOUBLE_ARRAY_TAG,
  FORCING_TAG,
  FORWARD_TAG,
  LAZY_TAG,
} from "../../runtime-js/block.js";
import { blitStringToByteArray, newByteArray } from "../../runtime-js/byte-array.js";
import { MlBytes, bytesSubstring } from "../../runtime-js/bytes.js";
import { OCAML_VERSION, ifLinked } from "../../runtime-js/config.js";
import { customOperationsOf } from "../../runtime-js/custom.js";
import { caml_failwith, caml_invalid_argument, caml_raise_out_of_memory } from "../../runtime-js/exceptions.js";
import { MlInt64 } from "../../runtime-js/int64.js";
import { asArray, isBlock, tagOf } from "../../runtime-js/named-fields.js";
import { MlBigarray } from "../bigarray/array.js";
import { serializeBigarray } from "../bigarray/marshal.js";
import {
  CODE_BLOCK32,
  CODE_BLOCK64,
  CODE_CUSTOM_FIXED,
  CODE_CUSTOM_LENGTH,
  CODE_DOUBLES32_LITTLE,
  CODE_DOUBLES8_LITTLE,
  CODE_DOUBLE_LITTLE,
  CODE_INT16,
  CODE_INT32,
  CODE_INT64,
  CODE_INT8,
  CODE_SHARED16,
  CODE_SHARED32,
  CODE_SHARED8,
  CODE_STRING32,
  CODE_STRING64,
  CODE_STRING8,
  MAGIC_BYTES_LIST,
  MAGIC_SMALL,
  SMALL_BLOCK,
  SMALL_HEADER_SIZE,
  SMALL_INT,
  SMALL_STRING,
} from "./format.js";
import { LONGEST_HASHED, identityOfText } from "./long-strings.js";

// Constructors of `Marshal.extern_flags`.
const NO_SHARING = 0;
const COMPAT_32 = 2;

/** A `Map` holds at most 2^24 entries. */
const MAP_CAPACITY = 16000000;

const scratchDouble = new Float64Array(1);
const scratchBytes = new Uint8Array(scratchDouble.buffer);

/** Custom blocks' `serialize` functions are given this. */
export class Writer {
  /** @param {any} flags an OCaml list */
  constructor(flags) {
    this.bytes = new Uint8Array(64);
    this.length = SMALL_HEADER_SIZE;
    this.objects = 0;
    this.words32 = 0;
    this.words64 = 0;
    /** @type {Map<any, number>[]} */
    this.seen = [new Map()];
    /** @type {import("./long-strings.js").Branches | undefined} */
    this.longStrings = undefined;
    /** @type {number[]} */
    this.listedBytes = [];
    this.for32Bits = false;
    for (; flags !== 0; flags = flags[2]) {
      if (flags[1] === NO_SHARING) this.seen = [];
      if (flags[1] === COMPAT_32) this.for32Bits = true;
    }
  }

  /**
   * Makes room, which may replace `bytes`, and gives its position.
   * @param {number} count
   */
  reserve(count) {
    const start = this.length;
    this.length += count;
    if (this.length > this.bytes.length) {
      if (this.length > 0x7ffffffb) caml_raise_out_of_memory();
      const larger = newByteArray(Math.min(2 * this.length + 128, 0x7fffffff));
      larger.set(this.bytes);
      this.bytes = larger;
    }
    return start;
  }

  /**
   * Writes a 32-bit integer, cut or sign-extended to a width.
   * @param {number} bits
   * @param {number} n
   */
  write(bits, n) {
    this.write_at(this.reserve(bits >> 3), bits, n);
  }

  /**
   * @param {number} position
   * @param {number} bits
   * @param {number} n
   */
  write_at(position, bits, n) {
    for (let i = position + (bits >> 3) - 1; i >= position; i--, n >>= 8) this.bytes[i] = n;
  }

  /**
   * @param {number} bits
   * @param {number} code
   * @param {number} n
   */
  write_code(bits, code, n) {
    const position = this.reserve(1 + (bits >> 3));
    this.bytes[position] = code;
    this.write_at(position + 1, bits, n);
  }

  pos() {
    return this.length;
  }
}

/**
 * Counts an object that takes space in the reader's heap.
 * @param {Writer} writer
 * @param {number} words32
 * @param {number} words64
 */
function countObject(writer, words32, words64) {
  if (writer.seen.length) writer.objects++;
  writer.words32 += 1 + words32;
  writer.words64 += 1 + words64;
}

/**
 * Writes a reference if the value was met before. Otherwise notes that it is the next object.
 * @param {Writer} writer
 * @param {any} value
 */
function writeIfShared(writer, value) {
  const { seen } = writer;
  for (let i = 0; i < seen.length; i++) {
    const number = seen[i].get(value);
    if (number !== undefined) {
      const distance = writer.objects - number;
      if (distance < 0x100) writer.write_code(8, CODE_SHARED8, distance);
      else if (distance < 0x10000) writer.write_code(16, CODE_SHARED16, distance);
      else writer.write_code(32, CODE_SHARED32, distance);
      return true;
    }
  }
  if (seen.length && seen[seen.length - 1].set(value, writer.objects).size === MAP_CAPACITY) seen.push(new Map());
  return false;
}

/**
 * @param {Writer} writer
 * @param {string} s
 */
function keyOfText(writer, s) {
  if (s.length <= LONGEST_HASHED || !writer.seen.length) return s;
  return identityOfText(writer.longStrings ?? (writer.longStrings = new Map()), s);
}

/**
 * @param {Writer} writer
 * @param {number} x
 */
function writeDouble(writer, x) {
  const position = writer.reserve(8);
  scratchDouble[0] = x;
  for (let i = 0; i < 8; i++) writer.bytes[position + i] = scratchBytes[i];
}

/**
 * A whole float that fits in an int cannot be told from one.
 * @param {Writer} writer
 * @param {number} n
 */
function writeNumber(writer, n) {
  if (!Object.is(n | 0, n)) {
    writer.write(8, CODE_DOUBLE_LITTLE);
    writeDouble(writer, n);
    countObject(writer, 2, 1);
  } else if (n >= 0 && n < 0x40) writer.write(8, SMALL_INT + n);
  else if ((n << 24) >> 24 === n) writer.write_code(8, CODE_INT8, n);
  else if ((n << 16) >> 16 === n) writer.write_code(16, CODE_INT16, n);
  // `Compat_32` cannot refuse what needs the last bit, which may be a float or an `int32`.
  else if ((n << 1) >> 1 === n || writer.for32Bits) writer.write_code(32, CODE_INT32, n);
  else writer.write_code(64, CODE_INT64, n);
}

/**
 * @param {Writer} writer
 * @param {string} s
 */
function writeText(writer, s) {
  const position = writer.reserve(s.length);
  blitStringToByteArray(s, 0, writer.bytes, position, s.length);
}

/**
 * @param {Writer} writer
 * @param {string} s
 * @param {boolean} mutable
 */
function writeString(writer, s, mutable) {
  const { length } = s;
  if (writer.for32Bits && length > 0xfffffb)
    caml_failwith("output_value: string cannot be read back on 32-bit platform");
  const form = (length < 0x20 ? 0 : length < 0x100 ? 1 : 2) + (mutable ? 1 : 0);
  if (form === 0) writer.write(8, SMALL_STRING + length);
  else if (form === 1) writer.write_code(8, CODE_STRING8, length);
  else if (form === 2 || writer.for32Bits) writer.write_code(32, CODE_STRING32, length);
  else writer.write_code(64, CODE_STRING64, length);
  if (form === 3 && writer.for32Bits) writer.listedBytes.push(writer.length - SMALL_HEADER_SIZE);
  writeText(writer, s);
  countObject(writer, (length + 4) >> 2, (length + 8) >> 3);
}

/**
 * @param {Writer} writer
 * @param {number} tag
 * @param {number} size
 */
function writeHeader(writer, tag, size) {
  // OCaml 5 writes its headers with the colour that the collector leaves alone.
  const header = (size << 10) | (OCAML_VERSION >= 500 ? 0x300 : 0) | tag;
  if (tag < 16 && size < 8) writer.write(8, SMALL_BLOCK + tag + (size << 4));
  else if (size < 1 << 22) writer.write_code(32, CODE_BLOCK32, header);
  else if (writer.for32Bits) caml_failwith("output_value: array cannot be read back on 32-bit platform");
  else {
    writer.write_code(32, CODE_BLOCK64, size >> 22);
    writer.write(32, header);
  }
}

/**
 * @param {Writer} writer
 * @param {number[]} array
 */
function writeDoubles(writer, array) {
  const size = array.length - 1;
  if (size < 0x100) writer.write_code(8, CODE_DOUBLES8_LITTLE, size);
  else writer.write_code(32, CODE_DOUBLES32_LITTLE, size);
  for (let i = 1; i <= size; i++) writeDouble(writer, array[i]);
  countObject(writer, 2 * size, size);
}

/**
 * @param {Writer} writer
 * @param {MlInt64} n
 * @param {number[]} sizes
 */
function serializeInt64(writer, n, sizes) {
  writer.write(32, n.hw);
  writer.write(32, n.lw);
  sizes.fill(8);
}

/**
 * @param {Writer} writer
 * @param {any} value
 */
function writeCustom(writer, value) {
  let operations = customOperationsOf(value);
  if (value instanceof MlInt64) operations = { serialize: serializeInt64, fixed_length: 8 };
  if (ifLinked(MlBigarray) && value instanceof MlBigarray) operations = { serialize: serializeBigarray };
  if (!operations?.serialize) caml_invalid_argument("output_value: abstract value (Custom)");
  const isFixed = operations.fixed_length !== undefined;
  writer.write(8, isFixed ? CODE_CUSTOM_FIXED : CODE_CUSTOM_LENGTH);
  writeText(writer, value.caml_custom + "\0");
  const position = writer.reserve(isFixed ? 0 : 12);
  const sizes = [0, 0];
  operations.serialize(writer, value, sizes);
  if (!isFixed) {
    writer.write_at(position, 32, sizes[0]);
    writer.write_at(position + 4, 64, sizes[1]);
  }
  countObject(writer, 1 + ((sizes[0] + 3) >> 2), 1 + ((sizes[1] + 7) >> 3));
}

/**
 * Whether a forced lazy value can be replaced by its result without changing how that is read.
 * @param {any} result
 */
function standsAlone(result) {
  if (typeof result === "number") return (result | 0) === result;
  const tag = isBlock(result) && tagOf(result);
  return tag !== FORWARD_TAG && tag !== LAZY_TAG && tag !== FORCING_TAG;
}

/**
 * @param {Writer} writer
 * @param {any} value
 * @returns {any[] | undefined} a block whose fields must follow
 */
function writeItem(writer, value) {
  if (isBlock(value) && tagOf(value) === FORWARD_TAG && standsAlone(value[1])) value = value[1];
  if (typeof value === "number") writeNumber(writer, value);
  else if (typeof value === "string") {
    // Strings have no identity here, so equal ones are shared, unless they are no longer than a reference can be.
    if (value.length < 5 || !writeIfShared(writer, keyOfText(writer, value))) writeString(writer, value, false);
  } else if (isBlock(value)) {
    const tag = tagOf(value);
    const size = value.length - 1;
    if (tag === ABSTRACT_TAG) caml_invalid_argument("output_value: abstract value (Abstract)");
    if (tag === CONTINUATION_TAG) caml_invalid_argument("output_value: continuation value");
    if (!size) writeHeader(writer, tag === DOUBLE_ARRAY_TAG ? 0 : tag, 0);
    else if (writeIfShared(writer, value)) return undefined;
    else if (tag === DOUBLE_ARRAY_TAG) writeDoubles(writer, value);
    else {
      writeHeader(writer, tag, size);
      countObject(writer, size, size);
      return asArray(value);
    }
  } else if (typeof value === "function") caml_invalid_argument("output_value: functional value");
  else if (writeIfShared(writer, value)) return undefined;
  else if (value instanceof MlBytes) writeString(writer, bytesSubstring(value, 0, value.l), true);
  else writeCustom(writer, value);
  return undefined;
}

/**
 * @param {any} value
 * @param {any} flags
 * @returns {Writer} whose first `length` bytes are the result
 */
export function marshal(value, flags) {
  const writer = new Writer(flags);
  /** @type {any[]} */
  const pending = [];
  let block = [0, value];
  for (let i = 1; ;) {
    const inner = writeItem(writer, block[i++]);
    if (inner) {
      // Without sharing, a cycle never ends.
      if (i < block.length && pending.push(block, i) > 1 << 26) caml_raise_out_of_memory();
      block = inner;
      i = 1;
    } else if (i === block.length) {
      if (!pending.length) break;
      i = pending.pop();
      block = pending.pop();
    }
  }
  if (writer.listedBytes.length) for (const word of [MAGIC_BYTES_LIST, ...writer.listedBytes]) writer.write(32, word);
  const header = [MAGIC_SMALL, writer.length - SMALL_HEADER_SIZE, writer.objects, writer.words32, writer.words64];
  header.forEach((word, i) => writer.write_at(4 * i, 32, word));
  return writer;
}
