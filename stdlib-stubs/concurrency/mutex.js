// Mutexes and conditions. A wait that nothing could end raises, which is more use than a hang.

import { caml_raise_sys_error } from "../../runtime-js/exceptions.js";
import { currentDomain, runUnstartedDomain } from "./domain.js";

/** @typedef {{ owner: number }} Mutex the id of the domain that holds it, or UNLOCKED */

const UNLOCKED = -1;

export let mutexesHeld = 0;
export let conditionsMade = 0;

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
  mutexesHeld++;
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
  mutexesHeld--;
  return 0;
}

export function caml_ml_condition_new() {
  conditionsMade++;
  return {};
}

/**
 * Returns after any other domain has run, since callers must expect to be woken for nothing.
 * @type {(condition: object, mutex: Mutex) => number}
 */
export function caml_ml_condition_wait(_condition, mutex) {
  caml_ml_mutex_unlock(mutex);
  const anotherRan = runUnstartedDomain(true);
  caml_ml_mutex_lock(mutex);
  return anotherRan ? 0 : caml_raise_sys_error("Condition.wait: Resource deadlock avoided");
}

/**
 * Whoever waits is lower on the stack, and wakes when we return to it.
 * @pure
 */
export function caml_ml_condition_signal() {
  return 0;
}

export const caml_ml_condition_broadcast = caml_ml_condition_signal;

// The names in OCaml 4's threads library.
export const caml_mutex_new = caml_ml_mutex_new;
export const caml_mutex_lock = caml_ml_mutex_lock;
export const caml_mutex_try_lock = caml_ml_mutex_try_lock;
export const caml_mutex_unlock = caml_ml_mutex_unlock;
export const caml_condition_new = caml_ml_condition_new;
export const caml_condition_wait = caml_ml_condition_wait;
export const caml_condition_signal = caml_ml_condition_signal;
export const caml_condition_broadcast = caml_ml_condition_signal;
