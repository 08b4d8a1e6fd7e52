// The automaton that runs ocamlyacc's tables. It returns to `Parsing.yyparse` whenever OCaml code must run.

import { asArray, fieldOf, isObjectBlock, tagOf } from "../runtime-js/named-fields.js";
import { caml_format_float } from "./format-float.js";
import { caml_ml_flush, caml_ml_open_descriptor_out, caml_ml_output } from "./io/output.js";
import { decodeShorts } from "./lexing.js";

// Fields of `Parsing.parser_env`.
const STATES = 1;
const VALUES = 2;
const STARTS = 3;
const ENDS = 4;
const CAPACITY = 5;
const BASE = 6;
const TOKEN = 7;
const TOKEN_VALUE = 8;
const TOKEN_START = 9;
const TOKEN_END = 10;
const RULE_TOP = 11;
const RULE_LENGTH = 12;
const RULE = 13;
const TOP = 14;
const STATE = 15;
const TOKENS_TO_RECOVER = 16;

// What the caller has just done.
const STARTED = 0;
const READ_TOKEN = 1;
const GROWN_FOR_SHIFT = 2;
const GROWN_FOR_REDUCE = 3;
const RAN_ACTION = 4;

// What the caller must do next.
const NEED_TOKEN = 0;
const GIVE_UP = 1;
const GROW_FOR_SHIFT = 2;
const GROW_FOR_REDUCE = 3;
const RUN_ACTION = 4;
const REPORT_ERROR = 5;

/** Not an answer: the automaton carries on by itself. */
const CARRY_ON = -1;

const ERROR_TOKEN = 256;

/** @param {any[]} tables a `Parsing.parse_tables` */
function decodeGrammar(tables) {
  tables = asArray(tables);
  const [leftSide, ruleLength, defaultRule, defaultGoto, shifts, reductions, gotos] = tables
    .slice(4, 11)
    .map(decodeShorts);
  const [entries, check] = tables.slice(12, 14).map(decodeShorts);
  return { leftSide, ruleLength, defaultRule, defaultGoto, shifts, reductions, gotos, entries, check };
}

/** @typedef {ReturnType<typeof decodeGrammar>} Grammar */

/**
 * A cell of the packed table, or -1 if it is empty.
 * @param {Grammar} grammar
 * @param {number} row
 * @param {number} column
 */
function lookUp({ entries, check }, row, column) {
  return row && (row + column) >>> 0 < check.length && check[row + column] === column ? entries[row + column] : -1;
}

/** @type {{ line: (text: string) => void, token: (tables: any[], token: any) => string } | undefined} */
let trace;

/**
 * @param {any[]} tables
 * @param {any} token
 */
function describeToken(tables, token) {
  if (typeof token === "number") return tables[15].split("\0")[token] || "<unknown token>";
  const value = token[1];
  const text = typeof value !== "number" ? value : (value | 0) === value ? "" + value : caml_format_float("%g", value);
  return `${tables[16].split("\0")[token[0]] || "<unknown token>"}(${typeof text === "string" ? text : "_"})`;
}

/** @type {any} */
let traceChannel;

/** @param {string} text */
function writeTraceLine(text) {
  traceChannel = traceChannel ?? caml_ml_open_descriptor_out(2);
  caml_ml_output(traceChannel, text + "\n", 0, text.length + 1);
  caml_ml_flush(traceChannel);
}

/** @param {number} enabled */
export function caml_set_parser_trace(enabled) {
  const previous = trace ? 1 : 0;
  trace = enabled ? { line: writeTraceLine, token: describeToken } : undefined;
  return previous;
}

/**
 * Enters a state by consuming the current token.
 * @param {any[]} env
 * @param {number} state
 */
function shift(env, state) {
  trace?.line(`State ${env[STATE]}: shift to state ${state}`);
  env[STATE] = state;
  return ++env[TOP] < env[CAPACITY] ? pushToken(env) : GROW_FOR_SHIFT;
}

/** @param {any[]} env */
function pushToken(env) {
  const slot = env[TOP] + 1;
  env[STATES][slot] = env[STATE];
  env[VALUES][slot] = env[TOKEN_VALUE];
  env[STARTS][slot] = env[TOKEN_START];
  env[ENDS][slot] = env[TOKEN_END];
  return CARRY_ON;
}

/**
 * @param {Grammar} grammar
 * @param {any[]} env
 * @param {number} rule
 */
function reduce(grammar, env, rule) {
  trace?.line(`State ${env[STATE]}: reduce by rule ${rule}`);
  const symbol = grammar.leftSide[rule];
  env[RULE] = rule;
  env[RULE_TOP] = env[TOP];
  env[RULE_LENGTH] = grammar.ruleLength[rule];
  env[TOP] += 1 - grammar.ruleLength[rule];
  const state = lookUp(grammar, grammar.gotos[symbol], env[STATES][env[TOP]]);
  env[STATE] = state < 0 ? grammar.defaultGoto[symbol] : state;
  return env[TOP] < env[CAPACITY] ? RUN_ACTION : GROW_FOR_REDUCE;
}

/**
 * @param {any[]} env
 * @param {any} value
 */
function pushResult(env, value) {
  const slot = env[TOP] + 1;
  const end = env[ENDS][env[RULE_TOP] + 1];
  env[STATES][slot] = env[STATE];
  env[VALUES][slot] = value;
  env[ENDS][slot] = end;
  // An empty rule starts where the previous symbol ended.
  if (env[TOP] > env[RULE_TOP]) env[STARTS][slot] = end;
  return CARRY_ON;
}

/**
 * Pops states until one accepts `error`, or drops the token if that has just been done.
 * @param {Grammar} grammar
 * @param {any[]} env
 */
function recover(grammar, env) {
  if (env[TOKENS_TO_RECOVER] === 3) {
    if (env[TOKEN] === 0) return GIVE_UP;
    trace?.line("Discarding last token read");
    env[TOKEN] = -1;
    return CARRY_ON;
  }
  for (env[TOKENS_TO_RECOVER] = 3; ; env[TOP]--) {
    const state = env[STATES][env[TOP] + 1];
    const next = lookUp(grammar, grammar.shifts[state], ERROR_TOKEN);
    trace?.line(`${next < 0 ? "Discarding" : "Recovering in"} state ${state}`);
    if (next >= 0) return shift(env, next);
    if (env[TOP] <= env[BASE]) {
      trace?.line("No more states to discard");
      return GIVE_UP;
    }
  }
}

/**
 * @param {Grammar} grammar
 * @param {any[]} env
 */
function advance(grammar, env) {
  const state = env[STATE];
  const token = env[TOKEN];
  if (grammar.defaultRule[state]) return reduce(grammar, env, grammar.defaultRule[state]);
  if (token < 0) return NEED_TOKEN;
  const next = lookUp(grammar, grammar.shifts[state], token);
  if (next >= 0) {
    env[TOKEN] = -1;
    if (env[TOKENS_TO_RECOVER]) env[TOKENS_TO_RECOVER]--;
    return shift(env, next);
  }
  const rule = lookUp(grammar, grammar.reductions[state], token);
  if (rule >= 0) return reduce(grammar, env, rule);
  return env[TOKENS_TO_RECOVER] ? recover(grammar, env) : REPORT_ERROR;
}

/**
 * @blocks (_, [], []), ([], [a], [p], [p], _, _, _, a, p, p), _, a=(a)
 * @param {any[] & { grammar?: Grammar }} tables
 * @param {any[]} env
 * @param {number} event
 * @param {any} argument the token that was read, or the action's result
 * @returns {number}
 */
export function caml_parse_engine(tables, env, event, argument) {
  return isObjectBlock(env) ? runOnCopy(tables, env, event, argument) : run(tables, env, event, argument);
}

/** @type {(tables: any, env: any, event: number, argument: any) => number} */
function runOnCopy(tables, env, event, argument) {
  const copy = [0, env.a, env.b, env.c, env.d, env.e, env.f, env.g, env.h, env.i, env.j, env.k, env.l, env.m, env.n, env.o, env.p];
  const answer = run(tables, copy, event, argument);
  env.g = copy[TOKEN];
  env.h = copy[TOKEN_VALUE];
  env.k = copy[RULE_TOP];
  env.l = copy[RULE_LENGTH];
  env.m = copy[RULE];
  env.n = copy[TOP];
  env.o = copy[STATE];
  env.p = copy[TOKENS_TO_RECOVER];
  return answer;
}

/** @type {typeof caml_parse_engine} */
function run(tables, env, event, argument) {
  const grammar = tables.grammar ?? (tables.grammar = decodeGrammar(tables));
  let answer = CARRY_ON;
  if (event === STARTED) env[STATE] = env[TOKENS_TO_RECOVER] = 0;
  else if (event === READ_TOKEN) {
    const isConstant = typeof argument === "number";
    env[TOKEN] = isConstant ? fieldOf(tables, 2)[argument + 1] : fieldOf(tables, 3)[tagOf(argument) + 1];
    env[TOKEN_VALUE] = isConstant ? 0 : fieldOf(argument, 1);
    trace?.line(`State ${env[STATE]}: read token ${trace.token(tables, argument)}`);
  } else if (event === GROWN_FOR_SHIFT) pushToken(env);
  else if (event === GROWN_FOR_REDUCE) return RUN_ACTION;
  else answer = event === RAN_ACTION ? pushResult(env, argument) : recover(grammar, env);
  while (answer === CARRY_ON) answer = advance(grammar, env);
  return answer;
}
