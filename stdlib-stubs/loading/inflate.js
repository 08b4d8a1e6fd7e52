// Undoes DEFLATE (RFC 1951), for the back end. Engines offer only a decoder that cannot be waited for.

const CODE_LENGTH_ORDER = [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];

/**
 * A table from the next bits of the input to `16 * symbol + the length of its code`.
 * @param {Uint8Array} lengths by symbol
 */
function decodingTable(lengths) {
  const longest = Math.max(1, ...lengths);
  const table = new Uint16Array(1 << longest);
  for (let length = 1, code = 0; length <= longest; length++, code *= 2) {
    lengths.forEach((own, symbol) => {
      if (own !== length) return;
      let reversed = 0;
      for (let bit = 0; bit < length; bit++) reversed = 2 * reversed + ((code >> bit) & 1);
      for (let at = reversed; at < table.length; at += 1 << length) table[at] = 16 * symbol + length;
      code++;
    });
  }
  return table;
}

/**
 * The input is trusted, since the compiler wrote it.
 * @param {Uint8Array} input
 * @returns {Uint8Array<ArrayBuffer>}
 */
export function inflate(input) {
  let output = new Uint8Array(4 * input.length + 0x10000);
  let size = 0;
  let position = 0;
  const peek = () => (input[position >> 3] | (input[(position >> 3) + 1] << 8) | (input[(position >> 3) + 2] << 16)) >> (position & 7);
  const bits = (/** @type {number} */ count) => {
    const value = peek() & ((1 << count) - 1);
    position += count;
    return value;
  };
  const symbolOf = (/** @type {Uint16Array} */ table) => {
    const entry = table[peek() & (table.length - 1)];
    position += entry & 15;
    return entry >> 4;
  };
  /** Codes stand for ranges that double in width every `perWidth` codes. */
  const ranged = (/** @type {number} */ code, /** @type {number} */ perWidth) => {
    const extra = Math.floor(code / perWidth) - 1;
    return extra < 1 ? code : ((perWidth + (code % perWidth)) << extra) + bits(extra);
  };
  const makeRoom = () => {
    if (size + 0x10000 <= output.length) return;
    const larger = new Uint8Array(2 * output.length);
    larger.set(output);
    output = larger;
  };
  const givenLengths = () => {
    const [literals, distances, codes] = [257 + bits(5), 1 + bits(5), 4 + bits(4)];
    const codeLengths = new Uint8Array(19);
    for (let i = 0; i < codes; i++) codeLengths[CODE_LENGTH_ORDER[i]] = bits(3);
    const table = decodingTable(codeLengths);
    const lengths = new Uint8Array(literals + distances);
    for (let at = 0; at < lengths.length; ) {
      const code = symbolOf(table);
      const count = code < 16 ? 1 : code === 16 ? 3 + bits(2) : code === 17 ? 3 + bits(3) : 11 + bits(7);
      lengths.fill(code < 16 ? code : code === 16 ? lengths[at - 1] : 0, at, (at += count));
    }
    return [lengths.subarray(0, literals), lengths.subarray(literals)];
  };
  const fixedLengths = () => [new Uint8Array(288).fill(8).fill(9, 144, 256).fill(7, 256, 280), new Uint8Array(30).fill(5)];

  for (let isLast = 0; !isLast; ) {
    isLast = bits(1);
    const kind = bits(2);
    makeRoom();
    if (kind === 0) {
      const start = ((position + 7) >> 3) + 4;
      const length = input[start - 4] | (input[start - 3] << 8);
      output.set(input.subarray(start, start + length), size);
      size += length;
      position = 8 * (start + length);
      continue;
    }
    const [literals, distances] = (kind === 1 ? fixedLengths() : givenLengths()).map(decodingTable);
    for (let symbol; (symbol = symbolOf(literals)) !== 256; makeRoom()) {
      if (symbol < 256) {
        output[size++] = symbol;
        continue;
      }
      const end = size + (symbol === 285 ? 258 : 3 + ranged(symbol - 257, 4));
      for (const distance = 1 + ranged(symbolOf(distances), 2); size < end; size++) output[size] = output[size - distance];
    }
  }
  return output.subarray(0, size);
}
