// Exceptions that nothing catches. They are reported as by ocamlrun, unless the host has a use for them.

import { framesOf } from "../runtime-js/boundary.js";
import { ifLinked, isMainScript, nodeRequire } from "../runtime-js/config.js";
import { describeException, isException, messageOf } from "../runtime-js/exception-text.js";
import { caml_named_value, caml_wrap_exception, isOwnBlock } from "../runtime-js/exceptions.js";
import { outsideFibers, saveFrame } from "../runtime-js/fibers.js";
import { exitRequest, nodeProcess } from "../runtime-js/host.js";
import { unwindTo } from "../runtime-js/trail.js";
import { describeBacktrace } from "./backtraces.js";
import { writeToStandardError } from "./io/output.js";
import { flushLateOutput, forgoLateOutput, mayRunLater } from "./program.js";

/** @typedef {import("../runtime-js/backtrace.js").Exception & { thrown?: any }} Exception */

const MONITOR = "uncaughtExceptionMonitor";

/**
 * Printexc does this itself when it is part of the program.
 * @param {any[]} exception
 */
export function reportUncaught(exception) {
  const handler = caml_named_value("Printexc.handle_uncaught_exception");
  const backtrace = ifLinked(unwindTo) ? describeBacktrace() : "";
  try {
    // Both take just these arguments, which spares small programs the general way to call.
    const report = () => (handler ? handler(exception, 0) : caml_named_value("Pervasives.do_at_exit")(0));
    if (ifLinked(saveFrame)) outsideFibers(report);
    else report();
  } catch {
    // The first exception is the one to report.
  }
  if (!handler) writeToStandardError(`Fatal error: exception ${describeException(exception)}\n${backtrace}`);
}

/** @param {Exception} exception */
function die(exception) {
  // Reporting may raise a constant exception again.
  const { js_error } = exception;
  if (mayRunLater) flushLateOutput();
  reportUncaught(exception);
  if (js_error && nodeProcess) console.error(js_error);
  // What the report left in a buffer is lost, as under ocamlrun.
  if (mayRunLater && nodeProcess) forgoLateOutput();
  nodeProcess?.exit(2);
}

/** A worker's failure is an event for the thread that started it. */
function isInWorker() {
  return !nodeRequire("worker_threads").isMainThread;
}

/** Whether an error that has reached Node's event loop is about to end the process. */
function wouldEndProcess() {
  return !(nodeProcess?.listenerCount("uncaughtException") || nodeProcess?.hasUncaughtExceptionCaptureCallback?.() || isInWorker());
}

/**
 * For what the program's initialiser throws.
 * @param {unknown} thrown
 */
export function failToLoad(thrown) {
  /** @type {Exception} */
  const exception = caml_wrap_exception(thrown);
  if (ifLinked(unwindTo)) unwindTo(undefined, exception);
  if (!nodeProcess || (isMainScript && !isInWorker())) die(exception);
  const error = "thrown" in exception ? exception.thrown : Object.assign(new Error(messageOf(exception)), [...exception]);
  if (mayRunLater || ifLinked(unwindTo)) {
    const frames = !("thrown" in exception) && framesOf(exception);
    if (frames) error.stack = error + frames;
  }
  // A bundle's entry point is the main script too, though it cannot tell.
  if (mayRunLater) {
    if (nodeProcess) watchThisTurn(error, exception);
  } else {
    const listener = (/** @type {unknown} */ uncaught) => uncaught === error && wouldEndProcess() && die(exception);
    if (nodeProcess?.on(MONITOR, listener)) setTimeout(() => nodeProcess?.off(MONITOR, listener));
  }
  throw error;
}

/**
 * What was last thrown to JavaScript, and the exception that it stands for.
 * @type {[error: unknown, thrown: any] | undefined}
 */
let lastThrown;

/**
 * @param {any} uncaught Node's error, or a page's event
 * @param {boolean} claimsBlocks whether a plain array can only be this program's
 */
function onUncaught(uncaught, claimsBlocks) {
  const error = nodeProcess ? uncaught : uncaught.error;
  if (ifLinked(exitRequest) && error === exitRequest) return void uncaught.preventDefault?.();
  const thrown = lastThrown && error === lastThrown[0] ? lastThrown[1] : error;
  const isOurs = thrown !== error || (isOwnBlock(error) && (claimsBlocks || error === lastThrown?.[0] || error.stack));
  if (isOurs && isException(thrown) && (!nodeProcess || wouldEndProcess())) die(thrown);
}

/**
 * @param {(uncaught: any) => void} listener
 * @param {number} change 1 to add it, or -1 to take it away
 */
function listen(listener, change) {
  // Many instances of a library may be listening at once, which Node would take for a leak.
  nodeProcess?.setMaxListeners(nodeProcess.getMaxListeners() && nodeProcess.getMaxListeners() + change);
  if (nodeProcess) nodeProcess[change > 0 ? "on" : "off"](MONITOR, listener);
  else globalThis[change > 0 ? "addEventListener" : "removeEventListener"]?.("error", listener);
}

/** The main script listens all the time, since JavaScript may call a closure that nothing has wrapped. */
export function watchForGood() {
  listen((uncaught) => onUncaught(uncaught, true), 1);
}

/**
 * A library listens only from a throw until the next timer, so that the host keeps no hold on it.
 * @param {unknown} error
 * @param {unknown} thrown
 */
export function watchThisTurn(error, thrown) {
  if (!lastThrown && "setTimeout" in globalThis) {
    const listener = (/** @type {any} */ uncaught) => onUncaught(uncaught, false);
    listen(listener, 1);
    setTimeout(() => {
      lastThrown = undefined;
      listen(listener, -1);
    });
  }
  lastThrown = [error, thrown];
}
