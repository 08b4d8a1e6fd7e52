// Reads the tables and constants that the compiler packed into text. src/lower/packing/ describes the formats.

import { stringOfByteArray } from "./byte-array.js";

// All this runs once, mostly before the engine has optimised it. So the loops are few and flat, and call nothing of ours.

/** @param {string} text */
function readNumbers(text) {
  const numbers = new Int32Array(text.length);
  let count = 0;
  for (let at = 0, number = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code > 92) number = number * 34 + code - 92;
    else {
      numbers[count++] = number * 57 + code - 35;
      number = 0;
    }
  }
  return numbers.subarray(0, count);
}

/**
 * @param {Int32Array} numbers
 * @param {Uint8Array | Uint16Array} words
 * @param {Uint16Array} recent with one spare place
 * @param {number} shift 8 to swap the bytes of each word
 */
function takeSteps(numbers, words, recent, shift) {
  const memory = numbers[3];
  for (let at = 0, word = 0, next = 5, end = 5 + numbers[4], nextWord = end; next < end; ) {
    const step = numbers[next++];
    if (step & 1) {
      const code = numbers[nextWord++];
      word = code < memory ? recent[code] : code - memory;
      for (let place = code < memory ? code : memory; place; place--) recent[place] = recent[place - 1];
      recent[0] = word;
      word = (word << shift) | (word >> shift);
    }
    at += step >> 2;
    let count = step & 2 ? numbers[next++] + 2 : 1;
    if (count > 12) words.fill(word, at, (at += count));
    else while (count--) words[at++] = word;
  }
}

/**
 * @param {string} text
 * @returns {string}
 */
export function unpackTable(text) {
  const numbers = readNumbers(text);
  const [size, layout, filler, memory] = numbers;
  const bytes = new Uint8Array((size + 1) & -2);
  const words = layout ? new Uint16Array(bytes.buffer) : bytes;
  // Whether the host's order of bytes is not the table's.
  const shift = layout && new Uint8Array(Uint16Array.of(0x102).buffer)[0] !== layout ? 8 : 0;
  takeSteps(numbers, words.fill((filler << shift) | (filler >> shift)), new Uint16Array(memory + 1), shift);
  return stringOfByteArray(bytes, 0, size);
}

/**
 * The pooled constants, from 1. The first element keeps the array, and so each block cut from it, of the general class.
 * @type {any[]}
 */
export const constantPool = [""];

/**
 * @param {string} steps
 * @param {string} joinedStrings
 * @param {any[]} others
 * @param {typeof import("./object-blocks.js").namedBlockAt} namedBlockAt if any block has names
 */
export function unpackPool(steps, joinedStrings, others, namedBlockAt) {
  const strings = joinedStrings.split("~");
  const numbers = readNumbers(steps);
  for (let next = 1 + 2 * numbers[0], stringCount = 0, otherCount = 0, top = 0; next < numbers.length; ) {
    const step = numbers[next++];
    let value;
    if (step > 3) {
      const size = numbers[2 * step - 7];
      const tag = (value = numbers[2 * step - 6]);
      if (size) {
        top -= size;
        if (tag > 255) value = namedBlockAt(constantPool, top, size, tag);
        else (value = constantPool.slice(top, top + size + 1))[0] = tag;
      }
    } else if (step > 1) {
      const number = numbers[next++];
      value = step > 2 ? constantPool[number] : (number >>> 1) ^ -(number & 1);
    } else value = step ? others[otherCount++] : strings[stringCount++];
    constantPool[++top] = value;
  }
}
