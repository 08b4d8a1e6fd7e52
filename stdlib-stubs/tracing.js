// Runtime events and runtime warnings. The switches work, and nothing is ever recorded.

/**
 * Zero, and so also unit, false and None.
 * @pure
 */
export function caml_eventlog_pause() {
  return 0;
}

export const caml_eventlog_resume = caml_eventlog_pause;
export const caml_ml_runtime_events_start = caml_eventlog_pause;
export const caml_ml_runtime_events_pause = caml_eventlog_pause;
export const caml_ml_runtime_events_resume = caml_eventlog_pause;
export const caml_ml_runtime_events_are_active = caml_eventlog_pause;
export const caml_ml_runtime_events_path = caml_eventlog_pause;
export const caml_runtime_events_user_write = caml_eventlog_pause;
export const caml_reset_afl_instrumentation = caml_eventlog_pause;

// The names up to OCaml 5.1.
export const caml_runtime_events_start = caml_eventlog_pause;
export const caml_runtime_events_pause = caml_eventlog_pause;
export const caml_runtime_events_resume = caml_eventlog_pause;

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
