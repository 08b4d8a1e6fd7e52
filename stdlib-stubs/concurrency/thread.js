// The threads library.

import { call1 } from "../../runtime-js/apply.js";
import { recordsBacktraces } from "../../runtime-js/backtrace.js";
import { ifLinked } from "../../runtime-js/config.js";
import { describeException } from "../../runtime-js/exception-text.js";
import { describeBacktrace } from "../backtraces.js";
import { flushOpenChannels, writeToStandardError } from "../io/output.js";
import { caml_sys_exit } from "../program.js";
import { running } from "./running.js";
import { endThread, liveThreads, startThread, waitInPlace, waitOn, yieldTurn } from "./scheduler.js";

/** @typedef {import("./running.js").Thread} Thread */
/** @typedef {number[] & { thread: Thread }} Handle */

/**
 * A `Thread.t` is a block that holds its id, so that it can be compared and hashed.
 * @param {Thread} thread
 * @returns {Handle}
 */
function handleOf(thread) {
  return thread.handle ?? (thread.handle = Object.assign([0, thread.id], { thread }));
}

/**
 * The library reports an exception that ends the body.
 * @blocks !
 * @param {any} body
 */
export function caml_thread_new(body) {
  return handleOf(startThread(running.domain, () => call1(body, 0)));
}

/**
 * @blocks !
 * @reads
 */
export function caml_thread_self() {
  return handleOf(running);
}

/**
 * @blocks !
 * @param {Handle} handle
 * @pure
 */
export function caml_thread_id(handle) {
  return handle[1];
}

/**
 * @blocks !
 * @param {Handle} handle
 */
export function caml_thread_join({ thread }) {
  if (!ifLinked(startThread) || thread.hasEnded) return 0;
  return waitOn([thread.joiners ?? (thread.joiners = [])], () => 0);
}

/** @returns {number} */
export function caml_thread_yield() {
  return ifLinked(startThread) ? yieldTurn() : 0;
}

/**
 * OCaml 4's way to end a thread. When the main thread does so, the program lasts as long as the others.
 * @returns {number}
 */
export function caml_thread_exit() {
  if (ifLinked(startThread)) {
    if (running.fiber) {
      endThread(false, 0);
      return waitOn([], () => 0);
    }
    waitInPlace([]);
  }
  flushOpenChannels();
  return caml_sys_exit(ifLinked(startThread) && liveThreads ? 2 : 0);
}

/**
 * @blocks !
 * @param {any[]} exception
 */
export function caml_thread_uncaught_exception(exception) {
  const backtrace = recordsBacktraces ? describeBacktrace() : "";
  writeToStandardError(`Thread ${running.id} killed on uncaught exception ${describeException(exception)}\n${backtrace}`);
  return 0;
}

/**
 * The scheduler needs no starting or stopping.
 * @pure
 */
export function caml_thread_initialize() {
  return 0;
}

export const caml_thread_cleanup = caml_thread_initialize;

// The name is for debuggers, which see only the engine's thread.
export const caml_set_current_thread_name = caml_thread_initialize;
