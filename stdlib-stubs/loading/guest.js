// Runs a guest, a phrase or a unit, against what the program has to offer.

import { caml_callback } from "../../runtime-js/apply.js";
import { ifLinked } from "../../runtime-js/config.js";
import { callGlobal } from "../../runtime-js/exceptions.js";
import { outsideFibers, saveFrame } from "../../runtime-js/fibers.js";
import { loadedResult, setLoadedResult } from "../../runtime-js/loaded-result.js";
import { flushOpenChannels } from "../io/output.js";
import { compileToJavaScript } from "./back-end.js";
import { globalTable } from "./shared.js";

/**
 * What loaded code may use, by name. A primitive's number is its place here.
 * @type {Map<string, any>}
 */
export const offered = new Map();

/** @type {any} */
let flushes = 0;

/**
 * Programs on js_of_ocaml's toplevel library expect all output to be flushed after each phrase.
 * @param {any} calls `Format`'s slot, and the fields of each function with its formatter, or 0
 */
export function flushAfterGuests(calls) {
  flushes = calls;
}

function flush() {
  const format = globalTable[flushes[1] + 1];
  for (const [, action, formatter] of flushes[2].slice(1)) caml_callback(format[action + 1], [format[formatter + 1], 0]);
  flushOpenChannels();
}

/**
 * @param {Uint8Array} code relocated against `table`
 * @param {any[]} table
 * @returns {() => any} a function that runs it
 */
export function compileGuest(code, table) {
  const [names, body] = compileToJavaScript(code, 0);
  const valueOf = (/** @type {string} */ name) => (offered.has(name) ? offered.get(name) : callGlobal.bind(null, name));
  const values = names.map(valueOf).map((value) => (value === globalTable ? table : value));
  const compiled = new Function(...names, '"use strict";' + body);
  const start = () => compiled(...values);
  return () => {
    // The top level of loaded code cannot be suspended.
    if (ifLinked(saveFrame)) outsideFibers(start);
    else start();
    const result = loadedResult;
    setLoadedResult(0);
    if (flushes) flush();
    return result;
  };
}
