// A Zstandard decoder (RFC 8878) for one frame without a dictionary, which is what OCaml writes.

import {
  BackwardBits,
  buildFseTable,
  decodeHuffman,
  nextCell,
  readFseTable,
  readHuffmanTable,
  requireValid,
} from "./entropy.js";

/**
 * What one block leaves for the next.
 * @typedef {object} Frame
 * @property {Uint8Array} input
 * @property {number} position
 * @property {Uint8Array} output
 * @property {number} written
 * @property {number[]} recentOffsets
 * @property {import("./entropy.js").FseTable[]} tables for literal lengths, offsets and match lengths
 * @property {import("./entropy.js").HuffmanTable} [huffman]
 */

/** The predefined tables' counts, each one more than its value, in the order of `Frame.tables`. */
const PREDEFINED = [
  "543333333333322233333333343222220000",
  "22222233322222222222222200000",
  "25433333322222222222222222222222222222222222220000000",
];

/**
 * For each length code, its extra bits and the length that they add to.
 * @param {number} least
 * @param {string} extraBits in base 36
 */
function lengthCodes(least, extraBits) {
  return Array.from(extraBits, (digit) => {
    const code = { base: least, bits: parseInt(digit, 36) };
    least += 1 << code.bits;
    return code;
  });
}

const LITERAL_LENGTHS = lengthCodes(0, "00000000000000001111223346789abcdefg");
const MATCH_LENGTHS = lengthCodes(3, "0000000000000000000000000000000011112233445789abcdefg");

/**
 * @param {Frame} frame
 * @param {number} count
 */
function take(frame, count) {
  requireValid(count >= 0 && frame.position + count <= frame.input.length);
  return frame.input.subarray(frame.position, (frame.position += count));
}

/**
 * @param {Frame} frame
 * @param {number} size in bytes
 */
function readLittleEndian(frame, size) {
  return take(frame, size).reduceRight((n, byte) => n * 256 + byte, 0);
}

/** @param {Frame} frame */
function readLiterals(frame) {
  const { input } = frame;
  const type = input[frame.position] & 3;
  const format = (input[frame.position] >> 2) & 3;
  if (type < 2) {
    const size = format & 1 ? readLittleEndian(frame, format === 1 ? 2 : 3) >> 4 : readLittleEndian(frame, 1) >> 3;
    return type ? new Uint8Array(size).fill(readLittleEndian(frame, 1)) : take(frame, size);
  }
  const headerSize = format < 2 ? 3 : format + 2;
  const sizeRange = 1 << (4 * headerSize - 2);
  const sizes = Math.floor(readLittleEndian(frame, headerSize) / 16);
  const literals = new Uint8Array(sizes % sizeRange);
  const end = frame.position + Math.floor(sizes / sizeRange);
  if (type === 2) [frame.huffman, frame.position] = readHuffmanTable(input, frame.position);
  requireValid(frame.huffman);
  const streamSizes = format ? [2, 2, 2].map((size) => readLittleEndian(frame, size)) : [];
  const share = format ? (literals.length + 3) >> 2 : literals.length;
  for (let i = 0; i <= streamSizes.length; i++) {
    const start = frame.position;
    frame.position = i < streamSizes.length ? start + streamSizes[i] : end;
    const bits = new BackwardBits(input, start, frame.position);
    decodeHuffman(/** @type {any} */ (frame.huffman), bits, literals.subarray(i * share, (i + 1) * share));
  }
  return literals;
}

/** @param {Frame} frame */
function readSequenceTables(frame) {
  const modes = readLittleEndian(frame, 1);
  for (let i = 0; i < 3; i++) {
    const mode = (modes >> (6 - 2 * i)) & 3;
    if (mode === 0) {
      const counts = Array.from(PREDEFINED[i], (digit) => +digit - 1);
      frame.tables[i] = buildFseTable(counts, i === 1 ? 5 : 6);
    } else if (mode === 1) frame.tables[i] = { log: 0, cells: Int32Array.of(readLittleEndian(frame, 1)) };
    else if (mode === 2) [frame.tables[i], frame.position] = readFseTable(frame.input, frame.position);
    requireValid(frame.tables[i]);
  }
}

/**
 * Values up to 3 name a recent offset, and the rest a new one.
 * @param {number[]} recent
 * @param {number} value
 * @param {number} literalLength
 */
function resolveOffset(recent, value, literalLength) {
  const slot = value > 3 ? 3 : literalLength ? value - 1 : value;
  const offset = value > 3 ? value - 3 : slot < 3 ? recent[slot] : recent[0] - 1;
  if (slot > 1) recent[2] = recent[1];
  if (slot > 0) recent[1] = recent[0];
  return (recent[0] = offset);
}

/**
 * @param {Frame} frame
 * @param {Uint8Array} literals
 * @param {number} count
 * @param {number} end
 * @returns {number} how many literals were used
 */
function runSequences(frame, literals, count, end) {
  const { output, recentOffsets } = frame;
  const [literalTable, offsetTable, matchTable] = frame.tables;
  const bits = new BackwardBits(frame.input, frame.position, end);
  let literalCell = literalTable.cells[bits.read(literalTable.log)];
  let offsetCell = offsetTable.cells[bits.read(offsetTable.log)];
  let matchCell = matchTable.cells[bits.read(matchTable.log)];
  let { written } = frame;
  let used = 0;
  while (count--) {
    const offsetBits = offsetCell & 0xff;
    const match = MATCH_LENGTHS[matchCell & 0xff];
    const literal = LITERAL_LENGTHS[literalCell & 0xff];
    requireValid(offsetBits <= 30 && match && literal);
    const extra = offsetBits > 24 ? (bits.read(offsetBits - 16) << 16) | bits.read(16) : bits.read(offsetBits);
    let matchLength = match.base + bits.read(match.bits);
    let literalLength = literal.base + bits.read(literal.bits);
    const offset = resolveOffset(recentOffsets, (1 << offsetBits) + extra, literalLength);
    requireValid(offset > 0 && offset <= written + literalLength);
    requireValid(written + literalLength + matchLength <= output.length && used + literalLength <= literals.length);
    while (literalLength--) output[written++] = literals[used++];
    for (; matchLength--; written++) output[written] = output[written - offset];
    if (count) {
      literalCell = nextCell(literalTable, literalCell, bits);
      matchCell = nextCell(matchTable, matchCell, bits);
      offsetCell = nextCell(offsetTable, offsetCell, bits);
    }
  }
  requireValid(bits.left === 0);
  frame.written = written;
  return used;
}

/**
 * @param {Frame} frame
 * @param {Uint8Array} bytes
 */
function append(frame, bytes) {
  frame.output.set(bytes, frame.written);
  frame.written += bytes.length;
}

/**
 * @param {Frame} frame
 * @param {number} end
 */
function readCompressedBlock(frame, end) {
  const literals = readLiterals(frame);
  let count = readLittleEndian(frame, 1);
  if (count === 255) count = readLittleEndian(frame, 2) + 0x7f00;
  else if (count >= 128) count = ((count - 128) << 8) + readLittleEndian(frame, 1);
  if (count) readSequenceTables(frame);
  append(frame, literals.subarray(count ? runSequences(frame, literals, count, end) : 0));
  frame.position = end;
}

/** @param {Frame} frame */
function readFrame(frame) {
  requireValid(readLittleEndian(frame, 4) === 0xfd2fb528);
  const descriptor = readLittleEndian(frame, 1);
  requireValid((descriptor & 3) === 0);
  // The window and content sizes are not needed, since the caller gives the size of the output.
  const singleSegment = (descriptor >> 5) & 1;
  take(frame, 1 - singleSegment + (descriptor >> 6 ? 1 << (descriptor >> 6) : singleSegment));
  for (let header = 0; !(header & 1);) {
    header = readLittleEndian(frame, 3);
    const type = (header >> 1) & 3;
    const size = header >> 3;
    requireValid(type < 3);
    if (type === 2) readCompressedBlock(frame, frame.position + size);
    else append(frame, type ? new Uint8Array(size).fill(readLittleEndian(frame, 1)) : take(frame, size));
  }
}

/**
 * @param {Uint8Array} input
 * @param {number} size the length of the result
 * @returns {Uint8Array | undefined} nothing if the data is damaged
 */
export function decompressZstd(input, size) {
  try {
    const output = new Uint8Array(size);
    const frame = { input, position: 0, output, written: 0, recentOffsets: [1, 4, 8], tables: [] };
    readFrame(frame);
    return frame.written === size ? output : undefined;
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}
