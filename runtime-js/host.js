// What runs the program: Node, or something that may have no more than the language itself.

import { IS_ES_MODULE, MEETS_JAVASCRIPT, ifLinked, isMainScript, nodeRequire } from "./config.js";
import { setLoadedResult } from "./loaded-result.js";

/** @type {typeof import("node:fs") | undefined} */
export const nodeFs = nodeRequire("fs");

/**
 * Bundlers define a partial `process` in browsers, so its presence alone proves nothing.
 * @type {NodeJS.Process | undefined}
 */
export const nodeProcess = nodeFs && globalThis.process;

/** An ES module or a bundle cannot tell that it is the main script, but a stack trace says which file this code is in. */
function isInMainFile() {
  return !!new Error().stack?.split("\n")[1]?.includes(`${nodeProcess?.argv[1]}:`);
}

export const ownsProcess = IS_ES_MODULE || MEETS_JAVASCRIPT ? () => isMainScript || isInMainFile() : () => isMainScript;

/**
 * Blocks the thread. A browser's main thread may not do this.
 * @param {number} milliseconds
 */
export function blockFor(milliseconds) {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

/**
 * Runs an action once the JavaScript stack is empty.
 * @param {() => void} action
 */
export function afterThisTurn(action) {
  Promise.resolve().then(action);
}

/**
 * While a debugger is attached, V8 parses a function again to put it in a stack trace. A program that loads code is
 * megabytes long, so that would double the time that it takes to start.
 * @param {string} message
 * @returns {Error}
 */
export function errorWithoutStack(message) {
  return Object.assign(Object.create(Error.prototype), { message });
}

/** What `exit` throws where there is no process to end. OCaml handlers let it through. */
export const exitRequest = ifLinked(setLoadedResult)
  ? errorWithoutStack("the OCaml program called exit")
  : new Error("the OCaml program called exit");

/**
 * The last error that OCaml handlers must let through.
 * @type {Error | undefined}
 */
export let fatalError;

/**
 * @param {string} message
 * @returns {never}
 */
export function failPastHandlers(message) {
  throw (fatalError = new Error(message));
}
