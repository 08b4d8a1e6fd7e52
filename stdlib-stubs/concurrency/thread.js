// The threads library. A thread runs to its end when it is created.

import { caml_callback } from "../../runtime-js/apply.js";
import { caml_wrap_exception } from "../../runtime-js/exceptions.js";
import { writeToStandardError } from "../io/output.js";
import { describeException } from "../program.js";

/** A `Thread.t` is a block that holds its id. */
let currentThread = [0, 0];
let lastThread = 0;

/**
 * @blocks !
 * @param {any} body
 */
export function caml_thread_new(body) {
  const parent = currentThread;
  const thread = (currentThread = [0, ++lastThread]);
  try {
    caml_callback(body, [0]);
  } catch (thrown) {
    // The library has reported it already, and it ends only this thread.
    caml_wrap_exception(thrown);
  }
  currentThread = parent;
  return thread;
}

/**
 * @blocks !
 * @reads
 */
export function caml_thread_self() {
  return currentThread;
}

/**
 * @blocks !
 * @param {number[]} thread
 * @pure
 */
export function caml_thread_id(thread) {
  return thread[1];
}

/**
 * @blocks !
 * @param {any[]} exception
 */
export function caml_thread_uncaught_exception(exception) {
  writeToStandardError(`Thread ${currentThread[1]} killed on uncaught exception ${describeException(exception)}\n`);
  return 0;
}

/**
 * There is no scheduler to start, stop or call, and every other thread has ended.
 * @pure
 */
export function caml_thread_initialize() {
  return 0;
}

export const caml_thread_cleanup = caml_thread_initialize;
export const caml_thread_yield = caml_thread_initialize;
export const caml_thread_join = caml_thread_initialize;

// The name is for debuggers, which see only the engine's thread.
export const caml_set_current_thread_name = caml_thread_initialize;
