// Notes where exceptions are raised, by the engine's own stack traces. A program that keeps a trail uses that instead.

import { STARTS_RECORDING, ifLinked } from "./config.js";
import { nodeProcess } from "./host.js";
import { unwindTo } from "./trail.js";

/** @typedef {any[] & { js_error?: Error }} Exception */

const isAskedFromOutside =
  STARTS_RECORDING ||
  /(^|,)b(?!=0)/.test(nodeProcess?.env.OCAMLRUNPARAM ?? /** @type {any} */ (globalThis).jsoo_env?.OCAMLRUNPARAM);

export let recordsBacktraces = isAskedFromOutside;

/**
 * Whose stack is that of the last raise.
 * @type {Error | undefined}
 */
let lastRaise;

export function stackOfLastRaise() {
  return lastRaise;
}

/** @param {Error | undefined} error */
export function setLastRaise(error) {
  lastRaise = error;
}

/** @param {number} enabled */
export function caml_record_backtrace(enabled) {
  recordsBacktraces = !!enabled;
  return 0;
}

/** @reads */
export function caml_backtrace_status() {
  return +recordsBacktraces;
}

/**
 * Every fresh raise goes through this.
 * @template T
 * @param {T} exception
 * @returns {T}
 */
export function traced(exception) {
  return !ifLinked(unwindTo) && recordsBacktraces ? noteRaise(exception) : exception;
}

/** @param {any} exception */
function noteRaise(exception) {
  const error = ifLinked(caml_record_backtrace) && isTooFrequent(exception) ? undefined : stackAbove(traced);
  // `Obj.magic` can raise a number.
  Object(exception).js_error = error;
  if (ifLinked(stackOfLastRaise)) lastRaise = error;
  return exception;
}

/**
 * V8 keeps ten frames unless told otherwise. Other engines ignore both requests.
 * @param {Function} callee the innermost function to leave out
 */
export function stackAbove(callee) {
  const limit = Error.stackTraceLimit;
  Error.stackTraceLimit = 64;
  const error = new Error("OCaml exception");
  Error.captureStackTrace?.(error, callee);
  Error.stackTraceLimit = limit;
  return error;
}

/** For each constructor, in one turn of the event loop. */
const MOST_UNMAPPED_TRACES = 1000;

/** @type {Map<unknown, number>} */
const tracesThisTurn = new Map();

/** @type {boolean | undefined} */
let stacksNameSources;

/**
 * Libraries such as Base turn recording on in every program, and a stack trace takes as long as a thousand hot raises.
 * Where it would name no OCaml source anyway, the exceptions that serve as control flow go without.
 * @param {any} exception
 */
function isTooFrequent(exception) {
  if (isAskedFromOutside || stacksNameSources) return false;
  if (!tracesThisTurn.size) Promise.resolve().then(() => tracesThisTurn.clear());
  const constructorName = exception[0] ? exception[1] : exception[1]?.[1];
  const count = tracesThisTurn.get(constructorName) ?? 0;
  if (count < MOST_UNMAPPED_TRACES) return !tracesThisTurn.set(constructorName, count + 1);
  stacksNameSources = stacksNameSources ?? /\.ml\w?:/.test(`${stackAbove(traced).stack}`);
  return !stacksNameSources;
}
