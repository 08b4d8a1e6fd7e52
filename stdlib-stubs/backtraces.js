// Backtraces as `Printexc` sees them. A raw one is an array of the entries of `runtime-js/trail.js`.

import { setLastRaise, stackAbove, stackOfLastRaise } from "../runtime-js/backtrace.js";
import { OCAML_VERSION, ifLinked } from "../runtime-js/config.js";
import { caml_invalid_argument } from "../runtime-js/exceptions.js";
import { caml_string_of_jsstring } from "../runtime-js/string.js";
import { addCalls, currentTrail, lastEntries, lastTraced, startBacktrace, unwindTo } from "../runtime-js/trail.js";

/** @typedef {import("../runtime-js/trail.js").Entry} Entry */

/** `at name (file:line:column)`, with or without the name, or `name@file:line:column`. */
const STACK_LINE = /^(?: +at (?:(.+?) \()?|(\S*)@)(.+):(\d+):(\d+)\)?$/gm;

/**
 * If a source map has been applied, only OCaml's own lines are kept.
 * @param {(Error & { entries?: Entry[] }) | undefined} error
 * @param {number} isRaise whether the first is
 * @returns {Entry[]}
 */
function entriesOf(error, isRaise) {
  if (!error || error.entries) return error?.entries ?? [];
  const all = [...caml_string_of_jsstring(`${error.stack}`).matchAll(STACK_LINE)];
  const mapped = all.filter(([, , , file]) => /\.ml\w?$/.test(file));
  return (mapped.length ? mapped : all).map(([, name, otherName, file, line, column], index) => {
    const start = +column - 1;
    return `${index ? 0 : isRaise}\n${name || otherName || "(fun)"}\n${file}\n${line} ${start} ${start} ${line} ${start}`;
  });
}

/**
 * @blocks -> []
 * @reads
 * @returns {any[]}
 */
export function caml_get_exception_raw_backtrace() {
  return [0, ...(ifLinked(unwindTo) ? lastEntries : entriesOf(stackOfLastRaise(), 1))];
}

/**
 * @blocks _, []
 * @param {unknown} exception
 * @param {any[]} backtrace
 */
export function caml_restore_raw_backtrace(exception, [, ...entries]) {
  if (ifLinked(unwindTo)) startBacktrace(exception, entries);
  else setLastRaise(/** @type {any} */ ({ entries }));
  return 0;
}

/**
 * Not `@reads`, since the trail has a step only for an external that may raise.
 * @blocks -> []
 * @param {number} most
 */
export function caml_get_current_callstack(most) {
  const entries = ifLinked(unwindTo) ? addCalls([], most, currentTrail()) : entriesOf(stackAbove(caml_get_current_callstack), 0);
  return [0, ...entries.slice(0, Math.max(most, 0))];
}

/**
 * Without a trail, a suspended fiber's frames do not say where they are.
 * @blocks _ -> []
 * @reads
 * @param {any[]} continuation
 * @param {number} most
 */
export function caml_get_continuation_callstack(continuation, most) {
  /** @type {import("../runtime-js/fibers.js").Fiber[]} */
  const fibers = [];
  for (let fiber = ifLinked(unwindTo) && continuation[1]; fiber; fiber = fiber.inner) fibers.unshift(fiber);
  /** @type {Entry[]} */
  const entries = [];
  if (ifLinked(unwindTo)) for (const { trails } of fibers) if (trails) addCalls(entries, most, trails.top, trails.base);
  return [0, ...entries];
}

/** @typedef {[error: Error | undefined, exception?: unknown, entries?: Entry[]]} LastBacktrace */

/**
 * Each thread has a last backtrace of its own. Gives the one that is replaced.
 * @param {LastBacktrace} next
 * @returns {LastBacktrace}
 */
export function exchangeBacktrace([error, exception, entries]) {
  /** @type {LastBacktrace} */
  const last = ifLinked(unwindTo) ? [undefined, lastTraced, lastEntries] : [stackOfLastRaise()];
  if (ifLinked(unwindTo)) startBacktrace(exception, entries ?? []);
  else setLastRaise(error);
  return last;
}

/**
 * A `Printexc.backtrace_slot`.
 * @blocks -> data
 * @pure
 * @param {Entry} entry
 * @returns {any[]}
 */
export function caml_convert_raw_backtrace_slot(entry) {
  const [isRaise, definition, file, span] = entry.split("\n");
  const numbers = span.split(" ", OCAML_VERSION < 502 ? 3 : 5).map(Number);
  return file ? [0, +isRaise, file, ...numbers, 0, definition] : [1, +isRaise];
}

/**
 * @blocks [] -> data
 * @reads
 * @param {any[]} backtrace
 */
export function caml_convert_raw_backtrace([, ...entries]) {
  return [0, ...entries.map(caml_convert_raw_backtrace_slot)];
}

/**
 * @blocks -> data
 * @reads
 */
export function caml_get_exception_backtrace() {
  return [0, caml_convert_raw_backtrace(caml_get_exception_raw_backtrace())];
}

/**
 * @blocks []
 * @param {any[]} backtrace
 * @param {number} index
 */
export function caml_raw_backtrace_slot(backtrace, index) {
  if (index >>> 0 >= backtrace.length - 1) caml_invalid_argument("Printexc.get_raw_backtrace_slot: index out of bounds");
  return backtrace[index + 1];
}

/**
 * @blocks []
 * @pure
 * @param {any[]} backtrace
 */
export function caml_raw_backtrace_length(backtrace) {
  return backtrace.length - 1;
}

/**
 * No entry stands for inlined calls, and there is no file of debug data that could be missing.
 * @pure
 */
export function caml_raw_backtrace_next_slot() {
  return 0;
}

export const caml_ml_debug_info_status = caml_raw_backtrace_next_slot;

/** The last backtrace in ocamlrun's words, for where Printexc cannot give it. */
export function describeBacktrace() {
  const lines = caml_get_exception_raw_backtrace().slice(1).map((/** @type {Entry} */ entry, index) => {
    const [isRaise, definition, file, span] = entry.split("\n");
    const [line, start, end, lastLine, lastColumn] = span.split(" ");
    const what = +isRaise ? (index ? "Re-raised at" : "Raised at") : index ? "Called from" : "Raised by primitive operation at";
    const place =
      OCAML_VERSION < 502 || line === lastLine
        ? `line ${line}, characters ${start}-${end}`
        : `lines ${line}-${lastLine}, characters ${start}-${lastColumn}`;
    return file ? `${what} ${definition} in file "${file}", ${place}\n` : +isRaise ? "" : `${what} unknown location\n`;
  });
  return lines.join("");
}
