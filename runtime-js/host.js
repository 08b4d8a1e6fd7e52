// What runs the program: Node, or something with a console and no more.

import { ifLinked, nodeRequire } from "./config.js";
import { setLoadedResult } from "./loaded-result.js";

/** @type {typeof import("node:fs") | undefined} */
export const nodeFs = nodeRequire("fs");

/**
 * Bundlers define a partial `process` in browsers, so its presence alone proves nothing.
 * @type {NodeJS.Process | undefined}
 */
export const nodeProcess = nodeFs && globalThis.process;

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
