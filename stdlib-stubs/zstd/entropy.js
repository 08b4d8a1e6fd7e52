// Zstandard's two entropy codes, FSE and Huffman, as RFC 8878 describes them.

/** @param {unknown} condition */
export function requireValid(condition) {
  if (!condition) throw new RangeError("damaged zstd data");
}

/**
 * Up to 24 bits of a little-endian stream.
 * @param {Uint8Array} bytes
 * @param {number} position in bits
 * @param {number} count
 */
function bitsAt(bytes, position, count) {
  const i = position >> 3;
  const word = bytes[i] | (bytes[i + 1] << 8) | (bytes[i + 2] << 16) | (bytes[i + 3] << 24);
  return (word >>> (position & 7)) & ((1 << count) - 1);
}

/** A stream that is read from its end. Past its beginning it gives zeros, and `left` goes negative. */
export class BackwardBits {
  /**
   * @param {Uint8Array} bytes
   * @param {number} start
   * @param {number} end
   */
  constructor(bytes, start, end) {
    requireValid(start < end && bytes[end - 1]);
    this.bytes = bytes;
    this.origin = 8 * start;
    // The last byte's highest set bit marks where the data ends.
    this.left = 8 * (end - 1 - start) + 31 - Math.clz32(bytes[end - 1]);
  }

  /**
   * @param {number} count at most 24
   * @returns {number}
   */
  read(count) {
    const left = (this.left -= count);
    if (left >= 0) return bitsAt(this.bytes, this.origin + left, count);
    return count + left > 0 ? bitsAt(this.bytes, this.origin, count + left) << -left : 0;
  }
}

/**
 * @typedef {object} FseTable
 * @property {number} log the bits in a state
 * @property {Int32Array} cells for each state: the next state's base << 16 | the bits to add << 8 | the symbol
 */

/**
 * @param {number[]} counts each symbol's share of the states; -1 for less than one
 * @param {number} log
 * @returns {FseTable}
 */
export function buildFseTable(counts, log) {
  const size = 1 << log;
  const cells = new Int32Array(size);
  let limit = size;
  counts.forEach((count, symbol) => {
    if (count < 0) cells[--limit] = symbol;
  });
  let position = 0;
  counts.forEach((count, symbol) => {
    for (; count > 0; count--) {
      cells[position] = symbol;
      do position = (position + (size >> 1) + (size >> 3) + 3) & (size - 1);
      while (position >= limit);
    }
  });
  const ranks = counts.map(Math.abs);
  for (let state = 0; state < size; state++) {
    const rank = ranks[cells[state]]++;
    const bits = log - 31 + Math.clz32(rank);
    cells[state] |= (((rank << bits) - size) << 16) | (bits << 8);
  }
  return { log, cells };
}

/**
 * @param {Uint8Array} bytes
 * @param {number} start
 * @returns {[FseTable, number]} the table, and where its description ends
 */
export function readFseTable(bytes, start) {
  const log = 5 + (bytes[start] & 15);
  requireValid(log <= 9);
  const counts = [];
  let position = 8 * start + 4;
  for (let remaining = 1 << log; remaining > 0;) {
    // The values from 0 to remaining + 1 are possible, and the smallest of them take one bit less.
    const width = 32 - Math.clz32(remaining + 1);
    const shortValues = (1 << width) - 2 - remaining;
    let value = bitsAt(bytes, position, width - 1);
    if (value < shortValues) position--;
    else if (bitsAt(bytes, position + width - 1, 1)) value += (1 << (width - 1)) - shortValues;
    position += width;
    counts.push(value - 1);
    remaining -= Math.abs(value - 1);
    for (let zeros = value === 1 ? 3 : 0; zeros === 3; position += 2) {
      zeros = bitsAt(bytes, position, 2);
      for (let i = 0; i < zeros; i++) counts.push(0);
    }
    requireValid(counts.length <= 256);
  }
  return [buildFseTable(counts, log), (position + 7) >> 3];
}

/**
 * @param {FseTable} table
 * @param {number} cell
 * @param {BackwardBits} bits
 */
export function nextCell(table, cell, bits) {
  return table.cells[(cell >> 16) + bits.read((cell >> 8) & 0xff)];
}

/**
 * Huffman weights, compressed as two FSE states that take turns.
 * @param {Uint8Array} bytes
 * @param {number} start
 * @param {number} end
 */
function readCompressedWeights(bytes, start, end) {
  const [table, streamStart] = readFseTable(bytes, start);
  const bits = new BackwardBits(bytes, streamStart, end);
  let current = table.cells[bits.read(table.log)];
  let other = table.cells[bits.read(table.log)];
  const weights = [];
  do {
    requireValid(weights.push(current & 0xff) < 256);
    [current, other] = [other, nextCell(table, current, bits)];
  } while (bits.left >= 0);
  weights.push(current & 0xff);
  return weights;
}

/**
 * @typedef {object} HuffmanTable
 * @property {number} log the length of the longest code
 * @property {Uint16Array} cells for the next `log` bits: the code's length << 8 | the symbol
 */

/**
 * @param {Uint8Array} bytes
 * @param {number} start
 * @returns {[HuffmanTable, number]} the table, and where its description ends
 */
export function readHuffmanTable(bytes, start) {
  const header = bytes[start++];
  const end = start + (header < 128 ? header : (header - 126) >> 1);
  const weights =
    header < 128
      ? readCompressedWeights(bytes, start, end)
      : Array.from({ length: header - 127 }, (_, i) => (bytes[start + (i >> 1)] >> (i & 1 ? 0 : 4)) & 15);
  const total = weights.reduce((sum, weight) => sum + ((1 << weight) >> 1), 0);
  const log = 32 - Math.clz32(total);
  requireValid(log <= 11);
  // The last weight is whatever completes a power of two.
  weights.push(32 - Math.clz32((1 << log) - total));
  const cells = new Uint16Array(1 << log);
  for (let weight = 1, filled = 0; weight <= log; weight++) {
    for (let symbol = 0; symbol < weights.length; symbol++) {
      if (weights[symbol] === weight)
        cells.fill(((log + 1 - weight) << 8) | symbol, filled, (filled += 1 << (weight - 1)));
    }
  }
  return [{ log, cells }, end];
}

/**
 * @param {HuffmanTable} table
 * @param {BackwardBits} bits
 * @param {Uint8Array} output filled completely
 */
export function decodeHuffman({ log, cells }, bits, output) {
  for (let i = 0; i < output.length; i++) {
    const cell = cells[bits.read(log)];
    output[i] = cell;
    bits.left += log - (cell >> 8);
  }
  requireValid(bits.left === 0);
}
