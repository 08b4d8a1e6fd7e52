// Backtraces, runtime events and runtime warnings. The switches work, and nothing is ever recorded.

import { caml_failwith, caml_invalid_argument } from "../runtime-js/exceptions.js";

let recordsBacktraces = 0;

/** @param {number} enabled */
export function caml_record_backtrace(enabled) {
  recordsBacktraces = enabled;
  return 0;
}

/** @reads */
export function caml_backtrace_status() {
  return recordsBacktraces;
}

/**
 * The empty array.
 * @blocks -> []
 * @pure
 */
export function caml_get_exception_raw_backtrace() {
  return [0];
}

export const caml_get_current_callstack = caml_get_exception_raw_backtrace;
export const caml_get_continuation_callstack = caml_get_exception_raw_backtrace;
export const caml_convert_raw_backtrace = caml_get_exception_raw_backtrace;

/**
 * @blocks -> data
 * @pure
 */
export function caml_get_exception_backtrace() {
  return [0, [0]];
}

export function caml_raw_backtrace_slot() {
  return caml_invalid_argument("Printexc.get_raw_backtrace_slot: index out of bounds");
}

export function caml_convert_raw_backtrace_slot() {
  return caml_failwith("No debug information available");
}

/**
 * Zero, and so also unit, false and None.
 * @pure
 */
export function caml_raw_backtrace_length() {
  return 0;
}

export const caml_raw_backtrace_next_slot = caml_raw_backtrace_length;
export const caml_restore_raw_backtrace = caml_raw_backtrace_length;
export const caml_ml_debug_info_status = caml_raw_backtrace_length;
export const caml_eventlog_pause = caml_raw_backtrace_length;
export const caml_eventlog_resume = caml_raw_backtrace_length;
export const caml_ml_runtime_events_start = caml_raw_backtrace_length;
export const caml_ml_runtime_events_pause = caml_raw_backtrace_length;
export const caml_ml_runtime_events_resume = caml_raw_backtrace_length;
export const caml_ml_runtime_events_are_active = caml_raw_backtrace_length;
export const caml_ml_runtime_events_path = caml_raw_backtrace_length;
export const caml_runtime_events_user_write = caml_raw_backtrace_length;
export const caml_reset_afl_instrumentation = caml_raw_backtrace_length;

// The names up to OCaml 5.1.
export const caml_runtime_events_start = caml_raw_backtrace_length;
export const caml_runtime_events_pause = caml_raw_backtrace_length;
export const caml_runtime_events_resume = caml_raw_backtrace_length;

/**
 * Gives a `Runtime_events.User.t`, whose first field is its index in a ring that we do not have.
 * @blocks !
 * @param {string} eventName
 * @param {any} tag
 * @param {any} type
 * @pure
 */
export function caml_runtime_events_user_register(eventName, tag, type) {
  return [0, 0, eventName, type, tag];
}

let warningsEnabled = 0;

/** @param {number} enabled */
export function caml_ml_enable_runtime_warnings(enabled) {
  warningsEnabled = enabled;
  return 0;
}

/** @reads */
export function caml_ml_runtime_warnings_enabled() {
  return warningsEnabled;
}
