// BLAKE2b (RFC 7693). Each 64-bit word is two slots of an `Int32Array`, low half first.

import { blitByteArray, blitStringToByteArray, stringOfByteArray } from "../../runtime-js/byte-array.js";
import { arrayToRead } from "../../runtime-js/bytes.js";
import { carry } from "../../runtime-js/int64.js";

/** @typedef {import("../../runtime-js/bytes.js").MlBytes} MlBytes */
/** @typedef {{ hash: Int32Array, words: Int32Array, block: Uint8Array, filled: number, total: number }} State */

const BLOCK_SIZE = 128;

const INITIAL = Int32Array.of(
  ...[0xf3bcc908, 0x6a09e667, 0x84caa73b, 0xbb67ae85, 0xfe94f82b, 0x3c6ef372, 0x5f1d36f1, 0xa54ff53a],
  ...[0xade682d1, 0x510e527f, 0x2b3e6c1f, 0x9b05688c, 0xfb41bd6b, 0x1f83d9ab, 0x137e2179, 0x5be0cd19],
);

/** The slot of each message word, in the order in which ten rounds use them. */
const SCHEDULE = Uint8Array.from(
  "0123456789abcdefea489fd61c02b753b8c052fdae3671947931dcbe265a40f8905724afe1bc683d" +
    "2c6a0b834d75fe19c51fed4a0763928bdb7ec13950f4862a6fe9b308c2d714a5a2847615fb9e3cd0",
  (digit) => 2 * parseInt(digit, 16),
);

const work = new Int32Array(32);

/**
 * The function G, on four slots of `work`.
 * @param {Int32Array} words
 * @param {number} turn a position in `SCHEDULE`
 * @param {number} a
 * @param {number} b
 * @param {number} c
 * @param {number} d
 */
function mix(words, turn, a, b, c, d) {
  const v = work;
  for (let half = 0; half < 2; half++) {
    const word = SCHEDULE[turn + half];
    const partial = (v[a] + v[b]) | 0;
    const aLow = (partial + words[word]) | 0;
    const aHigh = (v[a + 1] + v[b + 1] + words[word + 1] + carry(v[a], v[b]) + carry(partial, words[word])) | 0;
    let low = v[d] ^ aLow;
    let high = v[d + 1] ^ aHigh;
    // Rotate right by 32, or by 16 the second time.
    const dLow = half ? (low >>> 16) | (high << 16) : high;
    const dHigh = half ? (high >>> 16) | (low << 16) : low;
    const cLow = (v[c] + dLow) | 0;
    const cHigh = (v[c + 1] + dHigh + carry(v[c], dLow)) | 0;
    low = v[b] ^ cLow;
    high = v[b + 1] ^ cHigh;
    // Rotate right by 24, or by 63 the second time.
    v[b] = half ? (low << 1) | (high >>> 31) : (low >>> 24) | (high << 8);
    v[b + 1] = half ? (high << 1) | (low >>> 31) : (high >>> 24) | (low << 8);
    v[a] = aLow;
    v[a + 1] = aHigh;
    v[c] = cLow;
    v[c + 1] = cHigh;
    v[d] = dLow;
    v[d + 1] = dHigh;
  }
}

/**
 * @param {State} state
 * @param {boolean} isLast
 */
function compress(state, isLast) {
  const { hash, words } = state;
  state.total += state.filled;
  state.filled = 0;
  work.set(hash);
  work.set(INITIAL, 16);
  work[24] ^= state.total;
  work[25] ^= state.total / 4294967296;
  if (isLast) {
    work[28] ^= -1;
    work[29] ^= -1;
  }
  for (let round = 0; round < 12; round++) {
    const turn = (round % 10) * 16;
    for (let i = 0; i < 8; i += 2) mix(words, turn + i, i, 8 + i, 16 + i, 24 + i);
    for (let i = 0; i < 8; i += 2)
      mix(words, turn + 8 + i, i, 8 + ((i + 2) & 7), 16 + ((i + 4) & 7), 24 + ((i + 6) & 7));
  }
  for (let i = 0; i < 16; i++) hash[i] ^= work[i] ^ work[i + 16];
}

/**
 * @pure
 * @param {number} size of the digest
 * @param {string} key
 * @returns {State}
 */
export function caml_blake2_create(size, key) {
  const words = new Int32Array(BLOCK_SIZE / 4);
  const block = new Uint8Array(words.buffer);
  const keyLength = Math.min(key.length, 64);
  const hash = INITIAL.slice();
  hash[0] ^= 0x01010000 | (keyLength << 8) | size;
  blitStringToByteArray(key, 0, block, 0, keyLength);
  return { hash, words, block, filled: keyLength ? BLOCK_SIZE : 0, total: 0 };
}

/**
 * @param {State} state
 * @param {string | MlBytes} source a string before OCaml 5.3
 * @param {number} start
 * @param {number} length
 */
export function caml_blake2_update(state, source, start, length) {
  if (typeof source !== "string" && source.s.length === source.l) source = source.s;
  for (const end = start + length; start < end;) {
    // A full block waits, since the last one is compressed differently.
    if (state.filled === BLOCK_SIZE) compress(state, false);
    const count = Math.min(end - start, BLOCK_SIZE - state.filled);
    if (typeof source === "string") blitStringToByteArray(source, start, state.block, state.filled, count);
    else blitByteArray(arrayToRead(source), start, state.block, state.filled, count);
    state.filled += count;
    start += count;
  }
  return 0;
}

/**
 * @param {State} state
 * @param {number} size
 */
export function caml_blake2_final(state, size) {
  state.block.fill(0, state.filled);
  compress(state, true);
  return stringOfByteArray(new Uint8Array(state.hash.buffer), 0, size);
}

/**
 * @reads
 * @param {number} size
 * @param {string} key
 * @param {string | MlBytes} source
 * @param {number} start
 * @param {number} length
 */
export function caml_blake2_string(size, key, source, start, length) {
  const state = caml_blake2_create(size, key);
  caml_blake2_update(state, source, start, length);
  return caml_blake2_final(state, size);
}

export const caml_blake2_bytes = caml_blake2_string;
