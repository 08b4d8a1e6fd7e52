// MD5 (RFC 1321).

import { blitByteArray, blitStringToByteArray, stringOfByteArray } from "../../runtime-js/byte-array.js";
import { caml_bytes_of_uint8_array, arrayToRead } from "../../runtime-js/bytes.js";
import { caml_raise_end_of_file } from "../../runtime-js/exceptions.js";
import { caml_ml_input } from "../io/input.js";

const SINES = Int32Array.from({ length: 64 }, (_, i) => Math.abs(Math.sin(i + 1)) * 4294967296);

/** Input passes through here. There is room after a chunk for the padding. */
const CHUNK_SIZE = 8192;
const words = new Int32Array(CHUNK_SIZE / 4 + 16);
const chunk = new Uint8Array(words.buffer);

/**
 * @param {number} sum
 * @param {number} rotation
 * @param {number} previous
 */
function step(sum, rotation, previous) {
  return (((sum << rotation) | (sum >>> -rotation)) + previous) | 0;
}

/**
 * @param {number[]} state
 * @param {number} at where the block starts in `words`
 */
function mixBlock(state, at) {
  const w = words;
  const k = SINES;
  let a = state[0];
  let b = state[1];
  let c = state[2];
  let d = state[3];
  for (let i = 0; i < 16; i += 4) {
    a = step((a + w[at + i] + k[i] + (d ^ (b & (c ^ d)))) | 0, 7, b);
    d = step((d + w[at + i + 1] + k[i + 1] + (c ^ (a & (b ^ c)))) | 0, 12, a);
    c = step((c + w[at + i + 2] + k[i + 2] + (b ^ (d & (a ^ b)))) | 0, 17, d);
    b = step((b + w[at + i + 3] + k[i + 3] + (a ^ (c & (d ^ a)))) | 0, 22, c);
  }
  for (let i = 16; i < 32; i += 4) {
    a = step((a + w[at + ((i + 1) & 15)] + k[i] + (c ^ (d & (b ^ c)))) | 0, 5, b);
    d = step((d + w[at + ((i + 6) & 15)] + k[i + 1] + (b ^ (c & (a ^ b)))) | 0, 9, a);
    c = step((c + w[at + ((i + 11) & 15)] + k[i + 2] + (a ^ (b & (d ^ a)))) | 0, 14, d);
    b = step((b + w[at + (i & 15)] + k[i + 3] + (d ^ (a & (c ^ d)))) | 0, 20, c);
  }
  for (let i = 32; i < 48; i += 4) {
    a = step((a + w[at + ((5 - i) & 15)] + k[i] + (d ^ c ^ b)) | 0, 4, b);
    d = step((d + w[at + ((8 - i) & 15)] + k[i + 1] + (c ^ b ^ a)) | 0, 11, a);
    c = step((c + w[at + ((11 - i) & 15)] + k[i + 2] + (b ^ a ^ d)) | 0, 16, d);
    b = step((b + w[at + ((14 - i) & 15)] + k[i + 3] + (a ^ d ^ c)) | 0, 23, c);
  }
  for (let i = 48; i < 64; i += 4) {
    a = step((a + w[at + (-i & 15)] + k[i] + (c ^ (b | ~d))) | 0, 6, b);
    d = step((d + w[at + ((7 - i) & 15)] + k[i + 1] + (b ^ (a | ~c))) | 0, 10, a);
    c = step((c + w[at + ((14 - i) & 15)] + k[i + 2] + (a ^ (d | ~b))) | 0, 15, d);
    b = step((b + w[at + ((5 - i) & 15)] + k[i + 3] + (d ^ (c | ~a))) | 0, 21, c);
  }
  state[0] = (state[0] + a) | 0;
  state[1] = (state[1] + b) | 0;
  state[2] = (state[2] + c) | 0;
  state[3] = (state[3] + d) | 0;
}

/**
 * @param {(done: number) => number} fill fills `chunk`, completely until the end, and gives the count
 */
function digest(fill) {
  const state = [0x67452301, 0xefcdab89 | 0, 0x98badcfe | 0, 0x10325476];
  let total = 0;
  for (let count = CHUNK_SIZE; count === CHUNK_SIZE;) {
    count = fill(total);
    total += count;
    let end = count >> 2;
    if (count < CHUNK_SIZE) {
      end = ((count + 72) >> 6) << 4;
      words[count >> 2] = (words[count >> 2] & ~(-1 << (8 * count))) | (0x80 << (8 * count));
      for (let i = (count >> 2) + 1; i < end - 2; i++) words[i] = 0;
      words[end - 2] = total * 8;
      words[end - 1] = total / 536870912;
    }
    for (let at = 0; at < end; at += 16) mixBlock(state, at);
  }
  for (let i = 0; i < 4; i++) words[i] = state[i];
  return stringOfByteArray(chunk, 0, 16);
}

/**
 * @pure
 * @param {string} s
 * @param {number} start
 * @param {number} length
 */
export function caml_md5_string(s, start, length) {
  return digest((done) => {
    const count = Math.min(CHUNK_SIZE, length - done);
    blitStringToByteArray(s, start + done, chunk, 0, count);
    return count;
  });
}

/**
 * @reads
 * @param {import("../../runtime-js/bytes.js").MlBytes} b
 * @param {number} start
 * @param {number} length
 */
export function caml_md5_bytes(b, start, length) {
  if (b.s.length === b.l) return caml_md5_string(b.s, start, length);
  return digest((done) => {
    const count = Math.min(CHUNK_SIZE, length - done);
    blitByteArray(arrayToRead(b), start + done, chunk, 0, count);
    return count;
  });
}

/**
 * @blocks _
 * @param {any} channel
 * @param {number} length negative to read to the end
 */
export function caml_md5_chan(channel, length) {
  // A channel's refill function may itself compute a digest, so `chunk` is not filled directly.
  const buffer = new Uint8Array(CHUNK_SIZE);
  const target = caml_bytes_of_uint8_array(buffer);
  return digest((done) => {
    const wanted = length < 0 ? CHUNK_SIZE : Math.min(CHUNK_SIZE, length - done);
    let filled = 0;
    for (let count = 1; count && filled < wanted; filled += count) {
      count = caml_ml_input(channel, target, filled, wanted - filled);
    }
    if (filled < wanted && length >= 0) caml_raise_end_of_file();
    chunk.set(buffer);
    return filled;
  });
}
