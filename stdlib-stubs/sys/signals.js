// Signals. Those from outside reach a handler only between turns of the event loop.

import { caml_callback } from "../../runtime-js/apply.js";
import { ifLinked, nodeRequire } from "../../runtime-js/config.js";
import { caml_invalid_argument, caml_raise_sys_error } from "../../runtime-js/exceptions.js";
import { afterThisTurn, nodeProcess } from "../../runtime-js/host.js";

/** OCaml numbers these -1, -2, and so on. Other signals keep the system's positive numbers. */
const portableSignals = [
  "ABRT", "ALRM", "FPE", "HUP", "ILL", "INT", "KILL", "PIPE", "QUIT", "SEGV", "TERM", "USR1", "USR2", "CHLD", "CONT",
  "STOP", "TSTP", "TTIN", "TTOU", "VTALRM", "PROF", "BUS", "POLL", "SYS", "TRAP", "URG", "XCPU", "XFSZ", "IO", "WINCH",
];

/** Their numbers on Linux, for hosts that have none of their own. */
const linuxNumbers = [
  6, 14, 8, 1, 4, 2, 9, 13, 3, 11, 15, 10, 12, 17, 18, 19, 20, 21, 22, 26, 27, 7, 29, 31, 5, 23, 24, 25, 29, 28,
];

const SIGPIPE = -8;

/**
 * The `Sys.signal_behavior` of each signal, by OCaml's number.
 * @type {Map<number, any>}
 */
const behaviours = new Map();

/** @type {Map<number, () => void>} */
const hostListeners = new Map();

/** @type {Set<number>} */
export const blockedSignals = new Set();

/** @type {Set<number>} */
export const pendingSignals = new Set();

/**
 * The system's number for one of OCaml's.
 * @param {number} signal
 * @returns {number}
 */
export function caml_sys_convert_signal_number(signal) {
  return nodeRequire("os")?.constants.signals["SIG" + portableSignals[~signal]] ?? linuxNumbers[~signal] ?? signal;
}

/**
 * OCaml's number for one of the system's.
 * @param {number} number
 */
export function caml_sys_rev_convert_signal_number(number) {
  const index = portableSignals.findIndex((_, i) => caml_sys_convert_signal_number(~i) === number);
  return index < 0 ? number : ~index;
}

/**
 * A program may name a signal either way.
 * @param {number} signal
 */
export function canonicalSignal(signal) {
  return signal < 0 ? signal : caml_sys_rev_convert_signal_number(signal);
}

/**
 * Blocks, ignores or handles a signal as the program asked. False means that the default action is due.
 * @param {number} signal
 */
export function deliverSignal(signal) {
  const behaviour = behaviours.get(signal);
  if (blockedSignals.has(signal)) pendingSignals.add(signal);
  else if (!behaviour) return false;
  else if (behaviour !== 1) caml_callback(behaviour[1], [signal]);
  return true;
}

/** Whether the program survives a write to a pipe that has no reader. */
export function survivesBrokenPipe() {
  return !!ifLinked(behaviours) && deliverSignal(SIGPIPE);
}

/** @param {number} signal */
function updateHostListener(signal) {
  const signalName = "SIG" + portableSignals[~signal];
  const listener = hostListeners.get(signal);
  if (listener && !behaviours.get(signal)) {
    nodeProcess?.off(signalName, listener);
    hostListeners.delete(signal);
  } else if (!listener && behaviours.get(signal)) {
    const deliver = () => void deliverSignal(signal);
    nodeProcess?.on(signalName, deliver);
    hostListeners.set(signal, deliver);
  }
}

/**
 * @blocks !
 * @param {number} signal
 * @param {any} behaviour
 */
export function caml_install_signal_handler(signal, behaviour) {
  const number = caml_sys_convert_signal_number(signal);
  if (number <= 0 || number > 64) caml_invalid_argument("Sys.signal: unavailable signal");
  signal = canonicalSignal(signal);
  if (["KILL", "STOP"].includes(portableSignals[~signal])) caml_raise_sys_error("Invalid argument");
  const previous = behaviours.get(signal) ?? 0;
  behaviours.set(signal, behaviour);
  if (signal < 0 && signal !== SIGPIPE) {
    // A handler cannot interrupt running code. Listening at once would make that code deaf to Ctrl-C.
    if (Array.isArray(behaviour)) afterThisTurn(() => updateHostListener(signal));
    else updateHostListener(signal);
  }
  return previous;
}
