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
 * @param {any[]} lexbuf
 * @param {number} state negative when resuming after a refill
 */
function enter(lexbuf, state) {
  if (state < 0) return ~state;
  lexbuf[LAST_POSITION] = lexbuf[START] = lexbuf[CURRENT];
  lexbuf[LAST_ACTION] = -1;
  return state;
}

/**
 * Goes back to the longest match so far.
 * @param {any[]} lexbuf
 * @returns {number}
 */
function backUp(lexbuf) {
  lexbuf[CURRENT] = lexbuf[LAST_POSITION];
  return lexbuf[LAST_ACTION] < 0 ? caml_failwith("lexing: empty token") : lexbuf[LAST_ACTION];
}

/**
 * @param {Tables} tables
 * @param {number} state
 * @param {any[]} lexbuf
 * @returns {number} an action, or the complement of a state when more input is needed
 */
export function caml_lex_engine(tables, state, lexbuf) {
  const { base, backtrack, fallback, next, check } = tables.states ?? (tables.states = decodeAutomaton(tables, 1));
  const buffer = lexbuf[BUFFER];
  const text = buffer.s;
  const array = text.length === buffer.l ? null : arrayOfBytes(buffer);
  const end = lexbuf[BUFFER_LENGTH] | 0;
  state = enter(lexbuf, state);
  let position = lexbuf[CURRENT] | 0;
  let lastPosition = lexbuf[LAST_POSITION] | 0;
  let lastAction = lexbuf[LAST_ACTION] | 0;
  let result = 0;
  do {
    const row = base[state];
    if (row < 0) {
      result = ~row;
      break;
    }
    if (backtrack[state] >= 0) {
      lastPosition = position;
      lastAction = backtrack[state];
    }
    let code = END_OF_INPUT;
    if (position < end) code = array === null ? text.charCodeAt(position++) : array[position++];
    else if (!lexbuf[EOF_REACHED]) {
      result = ~state;
      break;
    }
    state = check[row + code] === state ? next[row + code] : fallback[state];
    if (code === END_OF_INPUT && state >= 0) lexbuf[EOF_REACHED] = 0;
  } while (state >= 0);
  lexbuf[CURRENT] = position;
  lexbuf[LAST_POSITION] = lastPosition;
  lexbuf[LAST_ACTION] = lastAction;
  return state < 0 ? backUp(lexbuf) : result;
}

/**
 * Runs pairs of a target and a source cell. 255 ends the list as a target, and stands for `value` as a source.
 * @param {string} code
 * @param {number} at
 * @param {number[]} memory
 * @param {number} value
 */
function moveCells(code, at, memory, value) {
  for (; code.charCodeAt(at) < 255; at += 2) {
    const source = code.charCodeAt(at + 1);
    memory[code.charCodeAt(at) + 1] = source === 255 ? value : memory[source + 1];
  }
}

/**
 * The engine for rules that bind parts of their match.
 * @param {Tables} tables
 * @param {number} state
 * @param {any[]} lexbuf
 * @returns {number}
 */
export function caml_new_lex_engine(tables, state, lexbuf) {
  const states = tables.states ?? (tables.states = decodeAutomaton(tables, 1));
  const moves = tables.moves ?? (tables.moves = decodeAutomaton(tables, 6));
  const moveCode = tables[11];
  const buffer = lexbuf[BUFFER];
  const array = buffer.s.length === buffer.l ? null : arrayOfBytes(buffer);
  const memory = lexbuf[MEMORY];
  for (state = enter(lexbuf, state); ;) {
    const row = states.base[state];
    if (row < 0) {
      moveCells(moveCode, moves.base[state], memory, -1);
      return ~row;
    }
    if (states.backtrack[state] >= 0) {
      moveCells(moveCode, moves.backtrack[state], memory, -1);
      lexbuf[LAST_POSITION] = lexbuf[CURRENT];
      lexbuf[LAST_ACTION] = states.backtrack[state];
    }
    let code = END_OF_INPUT;
    if (lexbuf[CURRENT] < lexbuf[BUFFER_LENGTH]) {
      code = array === null ? buffer.s.charCodeAt(lexbuf[CURRENT]++) : array[lexbuf[CURRENT]++];
    } else if (!lexbuf[EOF_REACHED]) return ~state;
    const target = transition(states, state, code);
    if (target < 0) return backUp(lexbuf);
    const move = transition(moves, state, code);
    if (move > 0) moveCells(moveCode, move, memory, lexbuf[CURRENT]);
    if (code === END_OF_INPUT) lexbuf[EOF_REACHED] = 0;
    state = target;
  }
}

/**
 * @param {Automaton} automaton
 * @param {number} state
 * @param {number} code
 */
function transition({ base, fallback, next, check }, state, code) {
  const entry = base[state] + code;
  return check[entry] === state ? next[entry] : fallback[state];
}
