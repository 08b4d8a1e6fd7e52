// `Gc`. The engine's collector can be neither run nor measured, so settings are only remembered.

import { caml_callback } from "../runtime-js/apply.js";
import { OCAML_VERSION } from "../runtime-js/config.js";
import { caml_failwith, caml_invalid_argument } from "../runtime-js/exceptions.js";
import { isCollectable } from "./weak.js";

/** A `Gc.control`, starting with ocamlrun's defaults. */
let control =
  OCAML_VERSION < 500
    ? [0, 262144, 15, 120, 0, 500, 1048576, 2, 1, 44, 100, 8192]
    : [0, 262144, 0, 120, 0, 0, 134217728, 0, 0, 44, 100, 70000];

let minorRequests = 0;
let majorRequests = 0;
let compactionRequests = 0;

/**
 * @blocks -> data
 * @reads
 */
export function caml_gc_get() {
  return control.slice();
}

/**
 * @blocks _
 * @param {number[]} settings
 */
export function caml_gc_set(settings) {
  control = settings.slice();
  return 0;
}

/**
 * @blocks -> data
 * @reads
 */
export function caml_gc_stat() {
  const stat = [0, 0, 0, 0, minorRequests, majorRequests, 0, 0, 0, 0, 0, 0, 0, 0, compactionRequests, 0, 0, majorRequests];
  return OCAML_VERSION < 505 ? stat : [...stat, 0];
}

export const caml_gc_quick_stat = caml_gc_stat;

/**
 * @blocks -> data
 * @pure
 */
export function caml_gc_counters() {
  return [0, 0, 0, 0];
}

export function caml_gc_minor() {
  minorRequests++;
  return 0;
}

export function caml_gc_major() {
  majorRequests++;
  return caml_gc_minor();
}

export const caml_gc_full_major = caml_gc_major;

export function caml_gc_compaction() {
  compactionRequests++;
  return caml_gc_major();
}

/**
 * Zero words, and also unit: for the questions and requests that mean nothing without OCaml's heap.
 * @pure
 */
export function caml_gc_minor_words() {
  return 0;
}

export const caml_gc_major_slice = caml_gc_minor_words;
export const caml_gc_huge_fallback_count = caml_gc_minor_words;
export const caml_get_minor_free = caml_gc_minor_words;
export const caml_get_major_bucket = caml_gc_minor_words;
export const caml_get_major_credit = caml_gc_minor_words;
export const caml_ml_gc_ramp_down = caml_gc_minor_words;
export const caml_final_release = caml_gc_minor_words;
export const caml_ensure_stack_capacity = caml_gc_minor_words;
export const caml_process_pending_actions_with_root = caml_gc_minor_words;
export const caml_gc_tweak_list_active = caml_gc_minor_words;

/** The engine's collector has no parameter by any name. */
export function caml_gc_tweak_get() {
  return caml_invalid_argument("Gc.Tweak: parameter not found");
}

export const caml_gc_tweak_set = caml_gc_tweak_get;

/**
 * @blocks !
 * @param {any} action
 */
export function caml_ml_gc_ramp_up(action) {
  return [0, caml_callback(action, [0]), 0];
}

/**
 * JavaScript reports a value only once it is gone, too late to hand it to a finaliser.
 * @blocks _
 * @param {any} _finaliser
 * @param {any} value
 */
export function caml_final_register(_finaliser, value) {
  if (typeof value === "number") caml_invalid_argument("Gc.finalise");
  return 0;
}

const lastFinalisers = globalThis.FinalizationRegistry && new FinalizationRegistry((run) => caml_callback(run, [0]));

/**
 * @blocks {_ -> _}
 * @param {any} finaliser
 * @param {any} value
 */
export function caml_final_register_called_without_value(finaliser, value) {
  if (isCollectable(value) && value !== finaliser) lastFinalisers?.register(value, finaliser);
  return caml_final_register(finaliser, value);
}

/** @typedef {{ discarded: boolean }} Profile */

/** @type {Profile | undefined} */
let runningProfile;

/**
 * A profile that never samples anything.
 * @param {number} rate
 * @param {number} callstackSize
 */
export function caml_memprof_start(rate, callstackSize) {
  if (!(rate >= 0 && rate <= 1) || callstackSize < 0) caml_invalid_argument("Gc.Memprof.start");
  if (runningProfile) caml_failwith("Gc.Memprof.start: already started.");
  runningProfile = { discarded: false };
  return OCAML_VERSION < 502 ? 0 : runningProfile;
}

/** @reads */
export function caml_memprof_is_sampling() {
  return runningProfile ? 1 : 0;
}

export function caml_memprof_stop() {
  if (!runningProfile) caml_failwith(`Gc.Memprof.stop: ${OCAML_VERSION < 500 ? "not started" : "no profile running"}.`);
  runningProfile = undefined;
  return 0;
}

/** @param {Profile} profile */
export function caml_memprof_discard(profile) {
  if (profile === runningProfile) caml_failwith("Gc.Memprof.discard: profile not stopped.");
  if (profile.discarded) caml_failwith("Gc.Memprof.discard: profile already discarded.");
  profile.discarded = true;
  return 0;
}
