// The automaton that runs ocamllex's tables.

import { arrayOfBytes } from "../runtime-js/bytes.js";
import { caml_failwith } from "../runtime-js/exceptions.js";

// Fields of `Lexing.lexbuf`.
const BUFFER = 2;
const BUFFER_LENGTH = 3;
const START = 5;
const CURRENT = 6;
const LAST_POSITION = 7;
const LAST_ACTION = 8;
const EOF_REACHED = 9;
const MEMORY = 10;

const END_OF_INPUT = 256;

/**
 * @param {string} table signed 16-bit little-endian entries
 */
export function decodeShorts(table) {
  const shorts = new Int16Array(table.length >> 1);
  for (let i = 0; i < shorts.length; i++) shorts[i] = table.charCodeAt(2 * i) | (table.charCodeAt(2 * i + 1) << 8);
  return shorts;
}

/**
 * One packed table of ocamllex: for states, or for the code that records the positions of `as` bindings.
 * @param {string[]} tables
 * @param {number} first
 */
function decodeAutomaton(tables, first) {
  const [base, backtrack, fallback, next, check] = tables.slice(first, first + 5).map(decodeShorts);
  return { base, backtrack, fallback, next, check };
}

/** @typedef {ReturnType<typeof decodeAutomaton>} Automaton */
/** @typedef {string[] & { states?: Automaton, moves?: Automaton }} Tables */

/**
 * @param {Tables} tables
 * @param {number} state negative when resuming after a refill
 * @param {any[]} lexbuf
 * @param {Automaton | null} moves
 * @returns {number} an action, or the complement of a state when more input is needed
 */
function scan(tables, state, lexbuf, moves) {
  const { base, backtrack, fallback, next, check } = tables.states ?? (tables.states = decodeAutomaton(tables, 1));
  const buffer = lexbuf[BUFFER];
  const text = buffer.s;
  const array = text.length === buffer.l ? null : arrayOfBytes(buffer);
  const end = lexbuf[BUFFER_LENGTH] | 0;
  let position = lexbuf[CURRENT] | 0;
  let lastPosition = position;
  let lastAction = -1;
  if (state >= 0) lexbuf[START] = position;
  else {
    state = ~state;
    lastPosition = lexbuf[LAST_POSITION] | 0;
    lastAction = lexbuf[LAST_ACTION] | 0;
  }
  for (;;) {
    const row = base[state];
    if (row < 0) {
      if (moves !== null) moveCells(tables, moves.base[state], lexbuf, -1);
      lexbuf[CURRENT] = position;
      return ~row;
    }
    if (backtrack[state] >= 0) {
      if (moves !== null) moveCells(tables, moves.backtrack[state], lexbuf, -1);
      lastPosition = position;
      lastAction = backtrack[state];
    }
    let code = END_OF_INPUT;
    if (position < end) code = array === null ? text.charCodeAt(position++) : array[position++];
    else if (!lexbuf[EOF_REACHED]) {
      lexbuf[CURRENT] = position;
      lexbuf[LAST_POSITION] = lastPosition;
      lexbuf[LAST_ACTION] = lastAction;
      return ~state;
    }
    const target = check[row + code] === state ? next[row + code] : fallback[state];
    if (target < 0) {
      // Go back to the longest match so far.
      lexbuf[CURRENT] = lastPosition;
      return lastAction < 0 ? caml_failwith("lexing: empty token") : lastAction;
    }
    if (moves !== null) {
      const entry = moves.base[state] + code;
      moveCells(tables, moves.check[entry] === state ? moves.next[entry] : moves.fallback[state], lexbuf, position);
    }
    if (code === END_OF_INPUT) lexbuf[EOF_REACHED] = 0;
    state = target;
  }
}

/**
 * Runs pairs of a target and a source cell. 255 ends the list as a target, and stands for `value` as a source.
 * @param {Tables} tables
 * @param {number} at 0 for the empty list
 * @param {any[]} lexbuf
 * @param {number} value
 */
function moveCells(tables, at, lexbuf, value) {
  if (at <= 0) return;
  const code = tables[11];
  const memory = lexbuf[MEMORY];
  for (; code.charCodeAt(at) < 255; at += 2) {
    const source = code.charCodeAt(at + 1);
    memory[code.charCodeAt(at) + 1] = source === 255 ? value : memory[source + 1];
  }
}

/**
 * @param {Tables} tables
 * @param {number} state
 * @param {any[]} lexbuf
 */
export function caml_lex_engine(tables, state, lexbuf) {
  return scan(tables, state, lexbuf, null);
}

/**
 * The engine for rules that bind parts of their match.
 * @param {Tables} tables
 * @param {number} state
 * @param {any[]} lexbuf
 */
export function caml_new_lex_engine(tables, state, lexbuf) {
  return scan(tables, state, lexbuf, tables.moves ?? (tables.moves = decodeAutomaton(tables, 6)));
}
