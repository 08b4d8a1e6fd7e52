// The backtracking matcher that runs the programs compiled by `Str`.

import { caml_failwith, caml_invalid_argument } from "../runtime-js/exceptions.js";
import { partOfString } from "../runtime-js/mirror.js";
import { asArray, isObjectBlock } from "../runtime-js/named-fields.js";

// An instruction has its operation in the low byte, and above it a character, a constant's index or a jump.
const CHAR = 0;
const CHAR_FOLDED = 1;
const STRING = 2;
const STRING_FOLDED = 3;
const CLASS = 4;
const LINE_START = 5;
const LINE_END = 6;
const WORD_BOUNDARY = 7;
const GROUP_START = 8;
const GROUP_END = 9;
const BACK_REFERENCE = 10;
const ACCEPT = 11;
const CLASS_OPTIONAL = 12;
const CLASS_STAR = 13;
const CLASS_PLUS = 14;
const JUMP = 15;
const CHOICE = 16;
const MARK = 17;
const REQUIRE_PROGRESS = 18;

/**
 * Fields: instructions, constants, case-folding table, groups, registers, and the constant that lists first characters.
 * @typedef {[0, number[], string[], string, number, number, number]} Regexp
 */

/**
 * @param {string} set a bitmap
 * @param {number} code
 */
function inClass(set, code) {
  return (set.charCodeAt(code >> 3) >> (code & 7)) & 1;
}

/**
 * Letters of Latin-1, digits and the underscore.
 * @param {string} text
 * @param {number} position
 */
function isWordAt(text, position) {
  if (position < 0 || position >= text.length) return false;
  const code = text.charCodeAt(position);
  const lower = code | 32;
  return code >= 192 ? lower !== 247 : (lower >= 97 && lower <= 122) || (code >= 48 && code <= 57) || code === 95;
}

/**
 * How far a piece of text matches.
 * @param {string} text
 * @param {number} position
 * @param {string} expected
 * @param {string} folding empty when case matters
 */
function matchedLength(text, position, expected, folding) {
  let count = 0;
  for (; count < expected.length && position + count < text.length; count++) {
    const code = text.charCodeAt(position + count);
    if ((folding ? folding.charCodeAt(code) : code) !== expected.charCodeAt(count)) break;
  }
  return count;
}

/**
 * The groups' starts and ends as an OCaml array, followed by the registers.
 * @param {Regexp} regexp
 */
function newCells(regexp) {
  const cells = [0];
  for (let count = 2 * regexp[4] + regexp[5]; count > 0; count--) cells.push(-1);
  return cells;
}

/**
 * Tries to match at one position. On failure, `cells` and `trail` are left as they were.
 * @param {Regexp} regexp
 * @param {string} text
 * @param {number} start
 * @param {boolean} partial whether running out of text is a match
 * @param {number[]} cells
 * @param {number[]} trail pairs: an instruction and a position to retry, or a negated cell and its old value
 */
function matchAt(regexp, text, start, partial, cells, trail) {
  const program = regexp[1];
  const constants = regexp[2];
  const registers = 1 + 2 * regexp[4];
  const end = text.length;
  let depth = 0;
  let position = start;
  for (let counter = 1; ;) {
    const operation = program[counter] & 0xff;
    const argument = program[counter++] >> 8;
    let cell = 0;
    // Each case continues if it matches, and breaks if it fails or has a cell to set.
    switch (operation) {
      case CHAR:
      case CHAR_FOLDED:
      case CLASS:
      case CLASS_PLUS: {
        if (position === end) break;
        const code = text.charCodeAt(position);
        if (operation >= CLASS) {
          if (!inClass(constants[argument + 1], code)) break;
        } else if ((operation === CHAR ? code : regexp[3].charCodeAt(code)) !== argument) break;
        position++;
        if (operation !== CLASS_PLUS) continue;
      }
      // falls through
      case CLASS_STAR:
        while (position < end && inClass(constants[argument + 1], text.charCodeAt(position))) position++;
        continue;
      case CLASS_OPTIONAL:
        if (position < end && inClass(constants[argument + 1], text.charCodeAt(position))) position++;
        continue;
      case STRING:
      case STRING_FOLDED:
      case BACK_REFERENCE: {
        let expected;
        if (operation !== BACK_REFERENCE) expected = constants[argument + 1];
        else if (cells[2 * argument + 1] >= 0 && cells[2 * argument + 2] >= 0) {
          expected = text.slice(cells[2 * argument + 1], cells[2 * argument + 2]);
        } else {
          position = -1;
          break;
        }
        const count = matchedLength(text, position, expected, operation === STRING_FOLDED ? regexp[3] : "");
        position += count;
        if (count === expected.length) continue;
        break;
      }
      case LINE_START:
        if (position === 0 || text.charCodeAt(position - 1) === 10) continue;
        position = -1;
        break;
      case LINE_END:
        if (position === end || text.charCodeAt(position) === 10) continue;
        break;
      case WORD_BOUNDARY:
        if (isWordAt(text, position - 1) !== isWordAt(text, position)) continue;
        // Only the empty text counts as running out here.
        if (end) position = -1;
        break;
      case GROUP_START:
      case GROUP_END:
        cell = 2 * argument + (operation === GROUP_START ? 1 : 2);
        break;
      case MARK:
        cell = registers + argument;
        break;
      case REQUIRE_PROGRESS:
        if (cells[registers + argument] !== position) continue;
        position = -1;
        break;
      case JUMP:
        counter += argument;
        continue;
      case CHOICE:
        trail[depth++] = counter + argument;
        trail[depth++] = position;
        continue;
    }
    if (cell) {
      trail[depth++] = -cell;
      trail[depth++] = cells[cell];
      cells[cell] = position;
    } else if (operation === ACCEPT || (partial && position === end)) {
      cells[1] = start;
      cells[2] = position;
      return true;
    } else {
      do {
        if (!depth) return false;
        position = trail[--depth];
        counter = trail[--depth];
        if (counter < 0) cells[-counter] = position;
      } while (counter < 0);
    }
  }
}

/** @param {any} record */
function arrayOfRegexp(record) {
  return record.array ?? (record.array = asArray(record));
}

/**
 * @param {Regexp} regexp
 * @param {string} text
 * @param {number} start
 * @param {number} step 0 to try one position only
 * @param {string} caller
 * @returns {number[]} the groups' bounds, or an empty array
 */
function search(regexp, text, start, step, caller) {
  if (start >>> 0 > text.length) caml_invalid_argument(caller);
  if (isObjectBlock(regexp)) regexp = arrayOfRegexp(regexp);
  const partial = caller === "Str.string_partial_match";
  const firstCharacters = step && regexp[6] >= 0 ? regexp[2][regexp[6] + 1] : "";
  const cells = newCells(regexp);
  /** @type {number[]} */
  const trail = [];
  do {
    const canStart = !firstCharacters || start === text.length || firstCharacters.charCodeAt(text.charCodeAt(start));
    if (canStart && matchAt(regexp, text, start, partial, cells, trail)) {
      const groups = cells.slice(0, 1 + 2 * regexp[4]);
      // A partial match may have entered a group without leaving it.
      for (let i = 3; i < groups.length; i += 2) if (groups[i] < 0 || groups[i + 1] < 0) groups.fill(-1, i, i + 2);
      return groups;
    }
    start += step;
  } while (step && start >>> 0 <= text.length);
  return [0];
}

/**
 * @blocks ([], []) -> []
 * @param {Regexp} regexp
 * @param {string} text
 * @param {number} start
 */
export function re_string_match(regexp, text, start) {
  return search(regexp, text, start, 0, "Str.string_match");
}

/**
 * @blocks ([], []) -> []
 * @param {Regexp} regexp
 * @param {string} text
 * @param {number} start
 */
export function re_partial_match(regexp, text, start) {
  return search(regexp, text, start, 0, "Str.string_partial_match");
}

/**
 * @blocks ([], []) -> []
 * @param {Regexp} regexp
 * @param {string} text
 * @param {number} start
 */
export function re_search_forward(regexp, text, start) {
  return search(regexp, text, start, 1, "Str.search_forward");
}

/**
 * @blocks ([], []) -> []
 * @param {Regexp} regexp
 * @param {string} text
 * @param {number} start
 */
export function re_search_backward(regexp, text, start) {
  return search(regexp, text, start, -1, "Str.search_backward");
}

/**
 * @blocks _, []
 * @param {string} template
 * @param {number[]} groups
 * @param {string} text
 */
export function re_replacement_text(template, groups, text) {
  return template.replace(/\\(.?)/gs, (sequence, /** @type {string} */ escaped) => {
    if (!escaped) caml_failwith("Str.replace: illegal backslash sequence");
    if (escaped < "0" || escaped > "9") return escaped === "\\" ? escaped : sequence;
    const start = groups[2 * +escaped + 1];
    return start >= 0
      ? partOfString(text, start, groups[2 * +escaped + 2] - start)
      : caml_failwith("Str.replace: reference to unmatched group");
  });
}
