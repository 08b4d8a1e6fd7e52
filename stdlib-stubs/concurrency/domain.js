// Domains. They share one stack, so each runs to its end once it has started.
//
// A domain normally starts when it is spawned. If the program has some means of waiting, the domain may need its
// parent to go on first, so it is put off until something waits: a join, a condition, a sleep or `cpu_relax`.

import { caml_callback } from "../../runtime-js/apply.js";
import { OCAML_VERSION, ifLinked } from "../../runtime-js/config.js";
import { caml_wrap_exception } from "../../runtime-js/exceptions.js";
import { caml_get_exception_raw_backtrace } from "../tracing.js";
import { caml_unix_sleep } from "../unix/time.js";
import { caml_ml_mutex_unlock, conditionsMade, mutexesHeld } from "./mutex.js";

export let currentDomain = 0;
let lastDomain = 0;

/** How many domains lie below the running one on the stack. */
let domainDepth = 0;

/** @type {{ parent: number, run: () => void }[]} */
const unstartedDomains = [];

/** @type {any} */
let domainStorage = [0];

/**
 * @blocks -> storage
 * @reads
 */
export function caml_domain_dls_get() {
  return domainStorage;
}

/**
 * @blocks storage
 * @param {any} storage
 */
export function caml_domain_dls_set(storage) {
  domainStorage = storage;
  return 0;
}

/**
 * @blocks storage, storage
 * @type {(expected: any, storage: any) => number}
 */
export function caml_domain_dls_compare_and_set(expected, storage) {
  if (domainStorage !== expected) return 0;
  domainStorage = storage;
  return 1;
}

/**
 * @param {number} id
 * @param {any} body
 * @param {any} termination from OCaml 5.2 a record for the result; before, a mutex that the body may leave locked
 */
function runDomain(id, body, termination) {
  const [parent, parentStorage] = [currentDomain, domainStorage];
  currentDomain = id;
  domainDepth++;
  let result;
  try {
    result = [0, caml_callback(body, [0])];
  } catch (thrown) {
    const exception = caml_wrap_exception(thrown);
    result = [1, OCAML_VERSION < 505 ? exception : [0, exception, caml_get_exception_raw_backtrace()]];
  }
  if (OCAML_VERSION >= 502) termination[1] = [0, result];
  else if (termination.owner === id) caml_ml_mutex_unlock(termination);
  domainDepth--;
  currentDomain = parent;
  domainStorage = parentStorage;
}

function hasMeansOfWaiting() {
  // Every spawn makes one condition of its own.
  return ifLinked(caml_unix_sleep) || ifLinked(caml_ml_domain_cpu_relax) || conditionsMade > lastDomain || mutexesHeld;
}

/**
 * @blocks !
 * @type {(body: any, termination: any) => number}
 */
export function caml_domain_spawn(body, termination) {
  const id = ++lastDomain;
  const run = () => runDomain(id, body, termination);
  // OCaml 5.0 joins by locking a mutex rather than by waiting for a condition.
  if (OCAML_VERSION >= 501 && hasMeansOfWaiting()) unstartedDomains.push({ parent: currentDomain, run });
  else run();
  return id;
}

/**
 * Runs the oldest of the caller's children that were put off, and tells whether any domain ran.
 * @param {boolean} [stuck] lets another's child run instead: a last resort, since it may wait for the caller
 */
export function runUnstartedDomain(stuck) {
  if (!ifLinked(caml_domain_spawn) || !unstartedDomains.length) return false;
  const own = unstartedDomains.findIndex(({ parent }) => parent === currentDomain);
  if (own < 0 && !stuck) return false;
  unstartedDomains.splice(Math.max(own, 0), 1)[0].run();
  return true;
}

/** A few calls may be mere backing off. This many are a spin, at a barrier for instance. */
const SPINS_WHEN_STUCK = 1000;
let spins = 0;

export function caml_ml_domain_cpu_relax() {
  spins = (spins + 1) % SPINS_WHEN_STUCK;
  runUnstartedDomain(!spins);
  return 0;
}

/** @reads */
export function caml_ml_domain_id() {
  return currentDomain;
}

/** @reads */
export function caml_ml_domain_index() {
  return domainDepth;
}

/**
 * The first domain, those that run above it, and those that were put off.
 * @reads
 */
export function caml_domain_count() {
  return 1 + domainDepth + unstartedDomains.length;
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
