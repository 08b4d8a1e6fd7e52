// Domains. Each is a thread with local storage of its own.

import { call1 } from "../../runtime-js/apply.js";
import { OCAML_VERSION, ifLinked } from "../../runtime-js/config.js";
import { caml_get_exception_raw_backtrace } from "../backtraces.js";
import { caml_ml_condition_broadcast, caml_ml_mutex_unlock } from "./mutex.js";
import { running } from "./running.js";
import { startThread, yieldTurn } from "./scheduler.js";

let lastDomain = 0;

/**
 * The indices of those that have been spawned and have not ended.
 * @type {Set<number>}
 */
export const liveDomains = new Set();

/**
 * @blocks -> storage
 * @reads
 */
export function caml_domain_dls_get() {
  return running.domain.storage;
}

/**
 * @blocks storage
 * @param {any} storage
 */
export function caml_domain_dls_set(storage) {
  running.domain.storage = storage;
  return 0;
}

/**
 * @blocks storage, storage
 * @type {(expected: any, storage: any) => number}
 */
export function caml_domain_dls_compare_and_set(expected, storage) {
  if (running.domain.storage !== expected) return 0;
  running.domain.storage = storage;
  return 1;
}

/**
 * The domain lasts until its last thread has ended.
 * @blocks !
 * @param {any} body
 * @param {any} termination from OCaml 5.2 the result's place, its mutex and its condition; before, a mutex that joining locks
 */
export function caml_domain_spawn(body, termination) {
  let index = 1;
  while (liveDomains.has(index)) index++;
  liveDomains.add(index);
  /** @type {import("./running.js").Domain} */
  const domain = { id: ++lastDomain, index, storage: [0], threads: 0 };
  const thread = startThread(domain, () => call1(body, 0), (hasFailed, outcome) => {
    if (OCAML_VERSION < 502 && termination.owner === thread) caml_ml_mutex_unlock(termination);
    const failure = OCAML_VERSION < 505 ? outcome : [0, outcome, caml_get_exception_raw_backtrace()];
    domain.onEnd = () => {
      liveDomains.delete(index);
      if (OCAML_VERSION < 502) return;
      termination[1] = [0, hasFailed ? [1, failure] : [0, outcome]];
      caml_ml_condition_broadcast(termination[3]);
    };
  });
  if (OCAML_VERSION < 501) termination.owner = thread;
  return lastDomain;
}

/** @returns {number} */
export function caml_ml_domain_cpu_relax() {
  return ifLinked(startThread) ? yieldTurn() : 0;
}

/** @reads */
export function caml_ml_domain_id() {
  return running.domain.id;
}

/** @reads */
export function caml_ml_domain_index() {
  return running.domain.index;
}

/** @reads */
export function caml_domain_count() {
  return 1 + liveDomains.size;
}

/** @pure */
export function caml_recommended_domain_count() {
  return 1;
}

const uniqueToken = [0, 0];

/**
 * @blocks -> data
 * @pure
 */
export function caml_ml_domain_unique_token() {
  return uniqueToken;
}
