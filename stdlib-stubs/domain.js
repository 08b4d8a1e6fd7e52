// Domains and threads, each run to its end when it is started, and their mutexes and conditions.

import { caml_callback } from "../runtime-js/apply.js";
import { OCAML_VERSION } from "../runtime-js/config.js";
import { caml_raise_sys_error, caml_wrap_exception } from "../runtime-js/exceptions.js";
import { describeException } from "../runtime-js/program.js";
import { writeToStandardError } from "./io/output.js";

/** @typedef {{ owner: number }} Mutex the id of the domain that holds it, or UNLOCKED */

const UNLOCKED = -1;

let currentDomain = 0;
let lastDomain = 0;

/** How many domains wait below the running one. */
let domainDepth = 0;

/** @type {any} */
let localStorageArray = [0];

/** @reads */
export function caml_domain_dls_get() {
  return localStorageArray;
}

/** @param {any} storage */
export function caml_domain_dls_set(storage) {
  localStorageArray = storage;
  return 0;
}

/** @type {(expected: any, storage: any) => number} */
export function caml_domain_dls_compare_and_set(expected, storage) {
  if (localStorageArray !== expected) return 0;
  localStorageArray = storage;
  return 1;
}

/**
 * @param {any} body
 * @param {any} termination from OCaml 5.2 a record for the result; before, a mutex that the body leaves locked
 */
export function caml_domain_spawn(body, termination) {
  const [parent, parentStorage] = [currentDomain, localStorageArray];
  const id = (currentDomain = ++lastDomain);
  domainDepth++;
  let result;
  try {
    result = [0, caml_callback(body, [0])];
  } catch (thrown) {
    result = [1, caml_wrap_exception(thrown)];
  }
  domainDepth--;
  currentDomain = parent;
  localStorageArray = parentStorage;
  if (OCAML_VERSION < 502) termination.owner = UNLOCKED;
  else termination[1] = [0, result];
  return id;
}

/** @reads */
export function caml_ml_domain_id() {
  return currentDomain;
}

/** @reads */
export function caml_ml_domain_index() {
  return domainDepth;
}

/** @pure */
export function caml_recommended_domain_count() {
  return 1;
}

/** @pure */
export function caml_ml_domain_cpu_relax() {
  return 0;
}

const uniqueToken = [0, 0];

/** @pure */
export function caml_ml_domain_unique_token() {
  return uniqueToken;
}

/**
 * @returns {Mutex}
 * @pure
 */
export function caml_ml_mutex_new() {
  return { owner: UNLOCKED };
}

/** @param {Mutex} mutex */
export function caml_ml_mutex_try_lock(mutex) {
  if (mutex.owner !== UNLOCKED) return 0;
  mutex.owner = currentDomain;
  return 1;
}

/** @param {Mutex} mutex */
export function caml_ml_mutex_lock(mutex) {
  if (!caml_ml_mutex_try_lock(mutex)) caml_raise_sys_error("Mutex.lock: Resource deadlock avoided");
  return 0;
}

/** @param {Mutex} mutex */
export function caml_ml_mutex_unlock(mutex) {
  if (mutex.owner !== currentDomain) caml_raise_sys_error("Mutex.unlock: Operation not permitted");
  mutex.owner = UNLOCKED;
  return 0;
}

/** @pure */
export function caml_ml_condition_new() {
  return {};
}

/** Nothing else runs that could end the wait, and an error is more use than a hang. */
export function caml_ml_condition_wait() {
  return caml_raise_sys_error("Condition.wait: Resource deadlock avoided");
}

// Nobody is ever waiting.
export const caml_ml_condition_signal = caml_ml_domain_cpu_relax;
export const caml_ml_condition_broadcast = caml_ml_domain_cpu_relax;

// The names in OCaml 4's threads library.
export const caml_mutex_new = caml_ml_mutex_new;
export const caml_mutex_lock = caml_ml_mutex_lock;
export const caml_mutex_try_lock = caml_ml_mutex_try_lock;
export const caml_mutex_unlock = caml_ml_mutex_unlock;
export const caml_condition_new = caml_ml_condition_new;
export const caml_condition_wait = caml_ml_condition_wait;
export const caml_condition_signal = caml_ml_domain_cpu_relax;
export const caml_condition_broadcast = caml_ml_domain_cpu_relax;

/** A `Thread.t` is a block that holds its id. */
let currentThread = [0, 0];
let lastThread = 0;

/** @param {any} body */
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

/** @reads */
export function caml_thread_self() {
  return currentThread;
}

/**
 * @param {number[]} thread
 * @pure
 */
export function caml_thread_id(thread) {
  return thread[1];
}

/** @param {any[]} exception */
export function caml_thread_uncaught_exception(exception) {
  writeToStandardError(`Thread ${currentThread[1]} killed on uncaught exception ${describeException(exception)}\n`);
  return 0;
}

// There is no scheduler to start, stop or call, and every other thread has ended.
export const caml_thread_initialize = caml_ml_domain_cpu_relax;
export const caml_thread_cleanup = caml_ml_domain_cpu_relax;
export const caml_thread_yield = caml_ml_domain_cpu_relax;
export const caml_thread_join = caml_ml_domain_cpu_relax;

// The name is for debuggers, which see only the engine's thread.
export const caml_set_current_thread_name = caml_ml_domain_cpu_relax;
