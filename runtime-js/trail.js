// The calls under way, as a program compiled with `--backtraces` keeps them. `src/lower/trail.rs` adds the calls of these.
//
// A throw leaves the trail as it is. So a handler finds the calls that were abandoned between its end and the handler's own
// place, and they are the backtrace.

import { recordsBacktraces } from "./backtrace.js";

/**
 * One call. `scope` is a definition and its file on two lines, and `span` the numbers of an `Entry`.
 * @typedef {{ caller: Trail, scope: string, span: string } | undefined} Trail
 */

/**
 * One line of a backtrace, in four lines of text: 1 for a raise or else 0, the definition, the file, and five numbers.
 * They are the first line, the first and last columns as counted in that line, the last line, and the last column in it.
 * Text can be compared and hashed, as OCaml's own entries can.
 * @typedef {string} Entry
 */

const FRESH = 1;
const AGAIN = 2;
const UNTRACED = 3;
/** As in ocamlrun. */
const MOST_ENTRIES = 1024;

/** @type {Trail} */
let trail;

/** The kind of the raise that is on its way to a handler, or 0 if the runtime or JavaScript threw. */
let raising = 0;

/** @type {unknown} */
export let lastTraced;

/** @type {Entry[]} */
export let lastEntries = [];

/** @reads */
export function currentTrail() {
  return trail;
}

/** @param {Trail} caller */
export function returnToTrail(caller) {
  trail = caller;
}

/** @type {(caller: Trail, scope: string, span: string) => void} */
export function stepFrom(caller, scope, span) {
  trail = { caller, scope, span };
}

/** @type {(isRaise: number, scope: string, span: string) => Entry} */
function entryOf(isRaise, scope, span) {
  return `${isRaise}\n${scope || "\n"}\n${span}`;
}

/** @type {(exception: unknown, entries: Entry[]) => void} */
export function startBacktrace(exception, entries) {
  lastTraced = exception;
  lastEntries = entries;
}

/** @type {(caller: Trail, scope: string, span: string, exception: unknown, kind: number) => void} */
export function raiseFrom(caller, scope, span, exception, kind) {
  trail = caller;
  raising = kind;
  if (!recordsBacktraces || kind === UNTRACED) return;
  if (kind === FRESH || exception !== lastTraced) startBacktrace(exception, []);
  if (lastEntries.length < MOST_ENTRIES) lastEntries.push(entryOf(1, scope, span));
}

/**
 * Adds the calls from `start` out to `end`.
 * @type {(entries: Entry[], most: number, start: Trail, end?: Trail) => Entry[]}
 */
export function addCalls(entries, most, start, end) {
  for (let step = start; step && step !== end && entries.length < most; step = step.caller) {
    entries.push(entryOf(0, step.scope, step.span));
  }
  return entries;
}

/**
 * @param {Trail} caller of the function that has caught the exception
 * @param {unknown} exception
 */
export function unwindTo(caller, exception) {
  if (recordsBacktraces && raising !== UNTRACED) {
    if (!raising || exception !== lastTraced) startBacktrace(exception, []);
    addCalls(lastEntries, MOST_ENTRIES, trail, caller);
  }
  trail = caller;
  raising = 0;
}

/**
 * The same for the runtime, when it has caught an exception only to throw it on.
 * @type {typeof unwindTo}
 */
export function unwindThrough(caller, exception) {
  unwindTo(caller, exception);
  raising = AGAIN;
}

/**
 * The last backtrace as the lines of an engine's stack trace.
 * @returns {string}
 */
export function stackOfTrail() {
  const known = lastEntries.map((entry) => entry.split("\n")).filter(([, , file]) => file);
  const lines = known.map(([, definition, file, span]) => {
    const [line, column] = span.split(" ");
    return `\n    at ${definition} (${file}:${line}:${+column + 1})`;
  });
  return lines.join("");
}
