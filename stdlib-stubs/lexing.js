// The automaton that runs ocamllex's tables.

import { arrayOfBytes } from "../runtime-js/bytes.js";
import { caml_failwith } from "../runtime-js/exceptions.js";
import { asArray, fieldOf, isObjectBlock, setField } from "../runtime-js/named-fields.js";

// Fields of `Lexing.lexbuf`. Where it is an object, they are `b`, `c` and `e` to `j`.
const BUFFER = 2;
const BUFFER_LENGTH = 3;
const START = 5;
const CURRENT = 6;
const LAST_POSITION = 7;
const LAST_ACTION = 8;
const EOF_REACHED = 9;
const MEMORY = 10;

const END_OF_INPUT = 256;
const ROW_BITS = 8;
const STUCK = -1;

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

/** @param {any} record a `Lexing.lex_tables` */
function decodeLexer(record) {
  const tables = asArray(record);
  const states = decodeAutomaton(tables, 1);
  // Entries are filled in as they are needed, and pages that are never touched take no memory.
  const steps = new Int16Array(states.base.length << ROW_BITS);
  return (record.lexer = { states, steps, backtrack: states.backtrack, moves: decodeAutomaton(tables, 6), code: tables[11] });
}

/** @typedef {ReturnType<typeof decodeAutomaton>} Automaton */
/** @typedef {ReturnType<typeof decodeLexer>} Lexer */

/**
 * @param {Automaton} automaton
 * @param {number} state
 * @param {number} code
 */
function lookUp({ base, check, next, fallback }, state, code) {
  return check[base[state] + code] === state ? next[base[state] + code] : fallback[state];
}

/**
 * @param {Lexer} lexer
 * @param {number} state
 * @param {number} code
 * @returns {number} `STUCK`, one more than a state that goes on, or below `STUCK` for an action
 */
function findStep({ states, steps }, state, code) {
  const target = lookUp(states, state, code);
  const step = target < 0 ? STUCK : states.base[target] < 0 ? states.base[target] - 1 : target + 1;
  return code < END_OF_INPUT ? (steps[(state << ROW_BITS) | code] = step) : step;
}

/**
 * @param {any} tables
 * @param {number} state negative when resuming after a refill
 * @param {any} lexbuf
 * @param {boolean} records whether the rule binds parts of its match
 * @returns {number} an action, or the complement of a state when more input is needed
 */
function scan(tables, state, lexbuf, records) {
  /** @type {Lexer} */
  const lexer = tables.lexer ?? decodeLexer(tables);
  const { steps, backtrack } = lexer;
  const named = isObjectBlock(lexbuf);
  const buffer = named ? lexbuf.b : lexbuf[BUFFER];
  const text = buffer.s;
  const array = text.length === buffer.l ? null : arrayOfBytes(buffer);
  const end = (named ? lexbuf.c : lexbuf[BUFFER_LENGTH]) | 0;
  let position = (named ? lexbuf.f : lexbuf[CURRENT]) | 0;
  let lastPosition = position;
  let lastAction = -1;
  if (state < 0) {
    state = ~state;
    lastPosition = fieldOf(lexbuf, LAST_POSITION) | 0;
    lastAction = fieldOf(lexbuf, LAST_ACTION) | 0;
  } else if (named) lexbuf.e = position;
  else lexbuf[START] = position;
  let step = lexer.states.base[state] < 0 ? lexer.states.base[state] - 1 : state + 1;
  while (step > 0) {
    state = step - 1;
    if (backtrack[state] >= 0) {
      if (records) moveCells(lexer, lexer.moves.backtrack[state], lexbuf, -1);
      lastPosition = position;
      lastAction = backtrack[state];
    }
    let code = END_OF_INPUT;
    if (position < end) {
      code = array === null ? text.charCodeAt(position++) : array[position++];
      step = steps[(state << ROW_BITS) | code] || findStep(lexer, state, code);
    } else if (fieldOf(lexbuf, EOF_REACHED)) {
      step = findStep(lexer, state, code);
      if (step !== STUCK) setField(lexbuf, EOF_REACHED, 0);
    } else {
      setField(lexbuf, CURRENT, position);
      setField(lexbuf, LAST_POSITION, lastPosition);
      setField(lexbuf, LAST_ACTION, lastAction);
      return ~state;
    }
    if (records && step !== STUCK) {
      moveCells(lexer, lookUp(lexer.moves, state, code), lexbuf, position);
      state = lookUp(lexer.states, state, code);
    }
  }
  // When stuck, go back to the longest match so far.
  if (step === STUCK) position = lastPosition;
  else if (records) moveCells(lexer, lexer.moves.base[state], lexbuf, -1);
  if (named) lexbuf.f = position;
  else lexbuf[CURRENT] = position;
  return step < STUCK ? -2 - step : lastAction < 0 ? caml_failwith("lexing: empty token") : lastAction;
}

/**
 * Runs pairs of a target and a source cell. 255 ends the list as a target, and stands for `value` as a source.
 * @param {Lexer} lexer
 * @param {number} at 0 for the empty list
 * @param {any[]} lexbuf
 * @param {number} value
 */
function moveCells({ code }, at, lexbuf, value) {
  if (at <= 0) return;
  const memory = fieldOf(lexbuf, MEMORY);
  for (; code.charCodeAt(at) < 255; at += 2) {
    const source = code.charCodeAt(at + 1);
    memory[code.charCodeAt(at) + 1] = source === 255 ? value : memory[source + 1];
  }
}

/**
 * @blocks (), _, (_, _, _, _, _, _, _, _, _, [])
 * @param {any} tables
 * @param {number} state
 * @param {any[]} lexbuf
 */
export function caml_lex_engine(tables, state, lexbuf) {
  return scan(tables, state, lexbuf, false);
}

/**
 * The engine for rules that bind parts of their match.
 * @blocks (), _, (_, _, _, _, _, _, _, _, _, [])
 * @param {any} tables
 * @param {number} state
 * @param {any[]} lexbuf
 */
export function caml_new_lex_engine(tables, state, lexbuf) {
  return scan(tables, state, lexbuf, true);
}
