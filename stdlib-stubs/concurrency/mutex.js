// Mutexes and conditions.

import { ifLinked } from "../../runtime-js/config.js";
import { caml_raise_sys_error } from "../../runtime-js/exceptions.js";
import { running } from "./running.js";
import { startThread, waitOn, wake, wakeAll, wakeForWork } from "./scheduler.js";

/** @typedef {import("./scheduler.js").Wait} Wait */
/** @typedef {{ owner?: import("./running.js").Thread, waits: Wait[] }} Mutex */
/** @typedef {{ waits: Wait[] }} Condition */

/**
 * @returns {Mutex}
 * @pure
 */
export function caml_ml_mutex_new() {
  return { owner: undefined, waits: [] };
}

/** @param {Mutex} mutex */
export function caml_ml_mutex_try_lock(mutex) {
  if (mutex.owner) return 0;
  mutex.owner = running;
  running.mutexesHeld++;
  return 1;
}

/** @type {(mutex: Mutex) => number} */
export function caml_ml_mutex_lock(mutex) {
  if (caml_ml_mutex_try_lock(mutex)) return 0;
  if (ifLinked(startThread) && mutex.owner !== running) return waitOn([mutex.waits], () => 0);
  return caml_raise_sys_error("Mutex.lock: Resource deadlock avoided");
}

/**
 * Gives the thread that it woke, if any.
 * @param {Wait[]} queue
 * @param {typeof wake} wakeUp
 */
function wakeFirst(queue, wakeUp) {
  for (let wait; (wait = queue.shift()); ) if (wakeUp(wait)) return wait.thread;
}

/**
 * The mutex goes straight to the first in line, whom a thread that locks it again at once would otherwise starve.
 * @param {Mutex} mutex
 */
export function caml_ml_mutex_unlock(mutex) {
  if (mutex.owner !== running) caml_raise_sys_error("Mutex.unlock: Operation not permitted");
  running.mutexesHeld--;
  mutex.owner = ifLinked(startThread) && wakeFirst(mutex.waits, wake);
  if (mutex.owner) mutex.owner.mutexesHeld++;
  return 0;
}

/**
 * @returns {Condition}
 * @pure
 */
export function caml_ml_condition_new() {
  return { waits: [] };
}

/** @type {(condition: Condition, mutex: Mutex) => number} */
export function caml_ml_condition_wait(condition, mutex) {
  if (!ifLinked(startThread)) return caml_raise_sys_error("Condition.wait: Resource deadlock avoided");
  if (mutex.owner !== running) caml_raise_sys_error("Condition.wait: Operation not permitted");
  caml_ml_mutex_unlock(mutex);
  return waitOn([condition.waits], () => caml_ml_mutex_lock(mutex));
}

/** @param {Condition} condition */
export function caml_ml_condition_signal(condition) {
  if (ifLinked(startThread)) wakeFirst(condition.waits, wakeForWork);
  return 0;
}

/** @param {Condition} condition */
export function caml_ml_condition_broadcast(condition) {
  if (ifLinked(startThread)) wakeAll(condition.waits);
  return 0;
}

// The names in OCaml 4's threads library.
export const caml_mutex_new = caml_ml_mutex_new;
export const caml_mutex_lock = caml_ml_mutex_lock;
export const caml_mutex_try_lock = caml_ml_mutex_try_lock;
export const caml_mutex_unlock = caml_ml_mutex_unlock;
export const caml_condition_new = caml_ml_condition_new;
export const caml_condition_wait = caml_ml_condition_wait;
export const caml_condition_signal = caml_ml_condition_signal;
export const caml_condition_broadcast = caml_ml_condition_broadcast;
