// Large bytes that are edited and turned into a string over and over, as `Buffer.add_subbytes` and
// `Digest.subbytes` do in older versions of OCaml. Copying the whole each time would take quadratic time.
//
// Such a value keeps its array beside a tree of strings, of which an edit renews one branch. The engine joins the
// strings only when the root is read, so whoever wants just a part of the latest root is given it from the array.

import { stringOfByteArray } from "./byte-array.js";
import { ifLinked } from "./config.js";

/**
 * @typedef {object} Mirror
 * @property {Uint8Array} array
 * @property {string[]} texts a tree in which node n joins 2n and 2n + 1; "" where it is out of date
 * @property {number} leaves a power of two, and the first leaf's node
 * @property {number} credit how much more editing is cheaper than copying the whole
 */

/** The length of a leaf. Anything up to this size is cheap to copy, and harmless to keep alive. */
export const PIECE = 1024;

/** @type {Mirror | undefined} */
let latest;

/** Telling the latest root from another string of its length may read both, so that is tried only a few times. */
let triesLeft = 0;

/**
 * @param {Uint8Array} array
 * @returns {Mirror}
 */
export function newMirror(array) {
  const leaves = 1 << (32 - Math.clz32(array.length / PIECE));
  const texts = Array(2 * leaves).fill("");
  // The branches are made only once a small edit shows that they are needed.
  texts[1] = stringOfByteArray(array, 0, array.length);
  return { array, texts, leaves, credit: 0 };
}

/**
 * @param {Mirror} mirror
 * @param {number} node
 * @returns {string}
 */
function textAt(mirror, node) {
  const start = (node - mirror.leaves) * PIECE;
  const length = Math.min(mirror.array.length - start, PIECE);
  return (mirror.texts[node] =
    mirror.texts[node] ||
    (start < 0
      ? textAt(mirror, 2 * node) + textAt(mirror, 2 * node + 1)
      : length > 0
        ? stringOfByteArray(mirror.array, start, length)
        : ""));
}

/** @param {Mirror} mirror */
export function textOfMirror(mirror) {
  latest = mirror;
  triesLeft = 16;
  mirror.credit = mirror.array.length;
  return textAt(mirror, 1);
}

/**
 * Notes that a range is about to change. False once the mirror is no longer worth keeping.
 * @param {Mirror} mirror
 * @param {number} start
 * @param {number} length
 */
export function editMirror(mirror, start, length) {
  const { texts, leaves } = mirror;
  for (let leaf = (start / PIECE) | 0; length && leaf * PIECE < start + length; leaf++) {
    for (let node = leaves + leaf; texts[node]; node >>= 1) texts[node] = "";
  }
  const isKept = (mirror.credit -= 16 + length) > 0;
  // Once it is dropped, edits go unnoticed, so the root can no longer be matched with the array.
  if (length || !isKept) texts[1] = "";
  return isKept;
}

/**
 * The array with a string's content, if that string is the latest root.
 * @param {string} s
 */
export function arrayBehind(s) {
  return s.length === latest?.texts[1].length && triesLeft-- > 0 && s === latest.texts[1] && latest.array;
}

/**
 * A part of a string, which must be valid. A small one is copied, since a slice would keep the whole alive.
 * @param {string} s
 * @param {number} start
 * @param {number} length
 * @returns {string}
 */
export function partOfString(s, start, length) {
  return s.length > PIECE + 16 * length ? smallPart(s, start, length) : s.slice(start, start + length);
}

/**
 * @param {string} s
 * @param {number} start
 * @param {number} length
 */
function smallPart(s, start, length) {
  if (ifLinked(textOfMirror)) {
    const array = arrayBehind(s);
    if (array) return stringOfByteArray(array, start, length);
  }
  const part = s.slice(start, start + length);
  // V8 copies the shortest slices anyway. Slicing a joined string makes it copy the rest.
  return length < 13 ? part : (" " + part).slice(1);
}
