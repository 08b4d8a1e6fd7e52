// Mutable byte sequences.
//
// The standard library builds most strings by `create`, `blit` and `unsafe_to_string`, and reads them through
// `unsafe_of_string`. So a value starts out as text, and moves to a typed array only when it is changed in place.

import { blitByteArray, blitStringToByteArray, isPooled, newByteArray, stringOfByteArray } from "./byte-array.js";
import { ifLinked } from "./config.js";
import { caml_array_bound_error, caml_invalid_argument } from "./exceptions.js";
import { PIECE, editMirror, newMirror, partOfString, textOfMirror } from "./mirror.js";
import { caml_string_compare } from "./string.js";

export const NO_ARRAY = new Uint8Array(0);

/** Up to this size, text is cheap enough to build that a wrong guess about its use costs little. */
const SMALL = 256;

/** Text is edited by joining pieces, which pays only while they are few. These are the allowance, and a costly edit. */
const TEXT_ALLOWANCE = 250;
const COSTLY_EDIT = 64;

/**
 * Large values that were turned from an array into a string: once, or, if they have a mirror, again.
 * @type {WeakMap<MlBytes, import("./mirror.js").Mirror | undefined>}
 */
const mirrors = new WeakMap();

/** Holds its content in `a`, or else in `s` or a mirror while `a` is empty: one bound check also tells which. */
export class MlBytes {
  /**
   * @param {string} s the first bytes; the rest are zero
   * @param {number} l the length
   */
  constructor(s, l) {
    this.s = s;
    this.l = l;
    /** @type {Uint8Array} */
    this.a = NO_ARRAY;
    this.edits = 0;
  }

  // `Obj.tag` cannot tell bytes from a string, so code such as `Printexc.to_string` goes on to read them as one.

  get length() {
    return this.l;
  }

  /** @param {number} i */
  charCodeAt(i) {
    return finishedString(this).charCodeAt(i);
  }

  /**
   * @param {number} start
   * @param {number} end
   */
  slice(start, end) {
    return finishedString(this).slice(start, end);
  }

  toString() {
    return finishedString(this);
  }
}

/**
 * The array that holds the content, to read or write. It is valid until the value is next turned into a string.
 * @param {MlBytes} b
 * @returns {Uint8Array}
 */
export function arrayOfBytes(b) {
  return arrayToEdit(b, 0, b.l);
}

/**
 * As `arrayOfBytes`, for code that writes only within a range.
 * @param {MlBytes} b
 * @param {number} start
 * @param {number} length
 * @returns {Uint8Array}
 */
export function arrayToEdit(b, start, length) {
  return b.a === NO_ARRAY ? moveToArray(b, start, length) : b.a;
}

/** @param {MlBytes} b */
export function arrayToRead(b) {
  return arrayToEdit(b, 0, 0);
}

/**
 * A mirrored value keeps `a` empty, so that each edit comes here.
 * @param {MlBytes} b
 * @param {number} start
 * @param {number} length
 */
function moveToArray(b, start, length) {
  if (ifLinked(moveToText) && b.l > PIECE) {
    const mirror = mirrors.get(b);
    if (mirror) return editMirror(mirror, start, length) ? mirror.array : (b.a = mirror.array);
  }
  const array = newByteArray(b.l);
  blitStringToByteArray(b.s, 0, array, 0, b.s.length);
  b.s = "";
  return (b.a = array);
}

/**
 * As `arrayOfBytes`, for code that may use the array's whole buffer.
 * @param {MlBytes} b
 * @returns {Uint8Array}
 */
export function caml_uint8_array_of_bytes(b) {
  const array = arrayOfBytes(b);
  // A mirror could not know of JavaScript's edits.
  mirrors.delete(b);
  return isPooled(array) ? (b.a = array.slice()) : array;
}

/**
 * For code that gives a value new content.
 * @param {MlBytes} b
 */
export function dropMirror(b) {
  mirrors.delete(b);
}

/**
 * Shares the array.
 * @pure
 * @param {Uint8Array} array
 */
export function caml_bytes_of_uint8_array(array) {
  const b = new MlBytes("", array.length);
  b.a = array;
  return b;
}

/**
 * @blocks !
 * @reads
 * @param {ArrayLike<number>} array
 */
export function caml_bytes_of_array(array) {
  return caml_bytes_of_uint8_array(array instanceof Uint8Array ? array : Uint8Array.from(array));
}

/** @param {number} length */
function checkedLength(length) {
  return length >>> 0 > 0x7ffffffb ? caml_invalid_argument("Bytes.create") : length;
}

/** @param {number} length */
export function caml_create_bytes(length) {
  return new MlBytes("", checkedLength(length));
}

// What the compiler puts in place of creating bytes, filling them and making them a string.

/** @type {(s: string, start: number, length: number) => string} */
export const copyOfString = (s, start, length) => partOfString(s, start, checkedLength(length));

/** @type {(b: MlBytes, start: number, length: number) => string} */
export const copyOfBytes = (b, start, length) => (checkedLength(length) ? bytesSubstring(b, start, length) : "");

/** @type {(length: number, byte: number) => string} */
export const repeatByte = (length, byte) => String.fromCharCode(byte & 255).repeat(checkedLength(length));

/**
 * @pure
 * @param {string} s
 */
export function caml_bytes_of_string(s) {
  return new MlBytes(s, s.length);
}

export const caml_bytes_of_jsbytes = caml_bytes_of_string;

/**
 * Keeps the text, so that converting an unchanged value again costs nothing.
 * @reads
 * @param {MlBytes} b
 * @returns {string}
 */
export function caml_string_of_bytes(b) {
  return b.s.length < b.l ? moveToText(b) : b.s;
}

/** @param {MlBytes} b */
function moveToText(b) {
  if (b.l > PIECE && b.a !== NO_ARRAY) {
    const mirror = mirrors.has(b) ? newMirror(b.a) : undefined;
    mirrors.set(b, mirror);
    b.edits = TEXT_ALLOWANCE;
    if (mirror) b.a = NO_ARRAY;
  }
  return finishedString(b);
}

/**
 * What the compiler puts in place of converting new bytes, which need no mirror.
 * @param {MlBytes} b
 * @returns {string}
 */
export function finishedString(b) {
  if (b.s.length < b.l) {
    if (ifLinked(moveToText) && b.l > PIECE) {
      const mirror = mirrors.get(b);
      if (mirror && b.a === NO_ARRAY) return textOfMirror(mirror);
      if (mirror) mirrors.delete(b);
    }
    b.s = b.a === NO_ARRAY ? b.s.padEnd(b.l, "\0") : stringOfByteArray(b.a, 0, b.l);
    b.a = NO_ARRAY;
  }
  return b.s;
}

/**
 * A copy of a range, which must be valid.
 * @param {MlBytes} b
 * @param {number} start
 * @param {number} length
 * @returns {string}
 */
export function bytesSubstring(b, start, length) {
  return readsAsText(b, start, length)
    ? partOfString(b.s, start, length)
    : stringOfByteArray(arrayToRead(b), start, length);
}

/**
 * Reading text that is still growing makes the engine copy all of it, so small reads must not do that repeatedly.
 * @param {MlBytes} b
 * @param {number} start
 * @param {number} length
 */
function readsAsText(b, start, length) {
  const held = b.s.length;
  return held === b.l || (start + length <= held && held <= SMALL + 4 * length);
}

/**
 * @pure
 * @param {MlBytes} b
 */
export function caml_ml_bytes_length(b) {
  return b.l;
}

/**
 * @reads
 * @param {MlBytes} b
 * @param {number} i
 * @returns {number}
 */
export function caml_bytes_unsafe_get(b, i) {
  const a = b.a;
  return i < a.length ? a[i] : getFromText(b, i);
}

/**
 * @param {MlBytes} b
 * @param {number} i
 */
function getFromText(b, i) {
  return b.s.length === b.l ? b.s.charCodeAt(i) : arrayToRead(b)[i];
}

/**
 * @param {MlBytes} b
 * @param {number} i
 * @returns {number}
 */
export function caml_bytes_get(b, i) {
  const a = b.a;
  return i >>> 0 < a.length ? a[i] : i >>> 0 < b.l ? getFromText(b, i) : caml_array_bound_error();
}

/**
 * @param {MlBytes} b
 * @param {number} i
 * @param {number} byte
 */
export function caml_bytes_unsafe_set(b, i, byte) {
  const a = b.a;
  if (i < a.length) a[i] = byte;
  else setInText(b, i, byte);
  return 0;
}

/**
 * @param {MlBytes} b
 * @param {number} i
 * @param {number} byte
 */
function setInText(b, i, byte) {
  if (mayAppend(b, i, COSTLY_EDIT)) b.s += String.fromCharCode(byte & 255);
  else arrayToEdit(b, i, 1)[i] = byte;
}

/**
 * The array, once an access of that many bytes is known to fit.
 * @param {MlBytes} b
 * @param {number} i
 * @param {number} width
 */
export function checkedArray(b, i, width) {
  const { a } = b;
  if (i >= 0 && i <= a.length - width) return a;
  return i >= 0 && i <= b.l - width ? moveToArray(b, i, width) : caml_array_bound_error();
}

/**
 * @param {MlBytes} b
 * @param {number} i
 * @param {number} byte
 */
export function caml_bytes_set(b, i, byte) {
  const a = b.a;
  if (i >>> 0 < a.length) a[i] = byte;
  else checkedArray(b, i, 1)[i] = byte;
  return 0;
}

/**
 * @param {MlBytes} b
 * @param {number} position
 * @param {number} cost
 */
function mayAppend(b, position, cost) {
  return b.a === NO_ARRAY && position === b.s.length && (b.edits += cost) < TEXT_ALLOWANCE;
}

/**
 * @param {string} s
 * @param {number} start
 * @param {MlBytes} target
 * @param {number} position
 * @param {number} length
 */
export function caml_blit_string(s, start, target, position, length) {
  if (mayAppend(target, position, length < SMALL ? 1 : 0)) {
    target.s += length === s.length ? s : partOfString(s, start, length);
  } else if (position < target.s.length && target.l <= SMALL && (target.edits += 2 * COSTLY_EDIT) < TEXT_ALLOWANCE) {
    // Padding is done by overwriting part of a filled value, once.
    target.s = target.s.slice(0, position) + partOfString(s, start, length) + target.s.slice(position + length);
  } else if (length) blitStringToByteArray(s, start, arrayToEdit(target, position, length), position, length);
  return 0;
}

/**
 * @param {MlBytes} source
 * @param {number} start
 * @param {MlBytes} target
 * @param {number} position
 * @param {number} length
 */
export function caml_blit_bytes(source, start, target, position, length) {
  if (!length) return 0;
  if (readsAsText(source, start, length)) return caml_blit_string(source.s, start, target, position, length);
  const array = arrayToRead(source);
  // A small part that fills a new value is nearly always `sub_string` or `Buffer.contents`.
  if (length === target.l && length < source.l && length <= SMALL && target.a === NO_ARRAY) {
    target.s = stringOfByteArray(array, start, length);
  } else {
    blitByteArray(array, start, arrayToEdit(target, position, length), position, length);
  }
  return 0;
}

/**
 * @param {MlBytes} b
 * @param {number} start
 * @param {number} length
 * @param {number} byte
 */
export function caml_fill_bytes(b, start, length, byte) {
  if (length <= SMALL && mayAppend(b, start, 1)) b.s += String.fromCharCode(byte & 255).repeat(length);
  else arrayToEdit(b, start, length).fill(byte, start, start + length);
  return 0;
}

/**
 * @reads
 * @param {MlBytes} a
 * @param {MlBytes} b
 * @returns {number}
 */
export function caml_bytes_compare(a, b) {
  if (a.s.length === a.l && b.s.length === b.l) return caml_string_compare(a.s, b.s);
  for (let i = 0; i < a.l && i < b.l; i++) {
    const difference = caml_bytes_unsafe_get(a, i) - caml_bytes_unsafe_get(b, i);
    if (difference) return difference < 0 ? -1 : 1;
  }
  return Math.sign(a.l - b.l);
}

/**
 * @reads
 * @param {MlBytes} a
 * @param {MlBytes} b
 */
export function caml_bytes_equal(a, b) {
  return a.l === b.l && caml_bytes_compare(a, b) === 0 ? 1 : 0;
}

/**
 * @reads
 * @param {MlBytes} a
 * @param {MlBytes} b
 */
export function caml_bytes_notequal(a, b) {
  return 1 - caml_bytes_equal(a, b);
}

/**
 * @reads
 * @param {MlBytes} a
 * @param {MlBytes} b
 */
export function caml_bytes_lessthan(a, b) {
  return caml_bytes_compare(a, b) < 0 ? 1 : 0;
}

/**
 * @reads
 * @param {MlBytes} a
 * @param {MlBytes} b
 */
export function caml_bytes_lessequal(a, b) {
  return caml_bytes_compare(a, b) <= 0 ? 1 : 0;
}

/**
 * @reads
 * @param {MlBytes} a
 * @param {MlBytes} b
 */
export function caml_bytes_greaterthan(a, b) {
  return caml_bytes_compare(a, b) > 0 ? 1 : 0;
}

/**
 * @reads
 * @param {MlBytes} a
 * @param {MlBytes} b
 */
export function caml_bytes_greaterequal(a, b) {
  return caml_bytes_compare(a, b) >= 0 ? 1 : 0;
}

// Names from before strings were immutable, which OCaml 4 still declares on `bytes`.
export const caml_create_string = caml_create_bytes;
export const caml_fill_string = caml_fill_bytes;
export const caml_string_set = caml_bytes_set;

export const caml_array_of_bytes = caml_uint8_array_of_bytes;

/**
 * @blocks _
 * @pure
 * @param {any} value
 */
export function caml_is_ml_bytes(value) {
  return value instanceof MlBytes ? 1 : 0;
}
