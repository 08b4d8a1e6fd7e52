// The start and the end of a program. Only the main script owns its process. See docs/hosts.md.

import { boundaryHooks, callFromJavaScript, changeCallDepth } from "../runtime-js/boundary.js";
import { EXTERNAL_FILES, MEETS_JAVASCRIPT, ifLinked, isMainScript } from "../runtime-js/config.js";
import { callGlobal, caml_named_value } from "../runtime-js/exceptions.js";
import { outsideFibers } from "../runtime-js/fibers.js";
import { afterThisTurn, exitRequest, nodeProcess } from "../runtime-js/host.js";
import { returnToTrail, unwindTo } from "../runtime-js/trail.js";
import { runThreadsBetweenEvents } from "./concurrency/background.js";
import { dropThreads, startThread } from "./concurrency/scheduler.js";
import { caml_fs_init } from "./fs/external.js";
import { placeOf } from "./fs/paths.js";
import { finishConsoleLines } from "./io/console.js";
import { dropBufferedOutput, flushAfterEachTurn, flushEveryLine, flushIfWritten, flushOpenChannels } from "./io/output.js";
import { failToLoad, watchForGood, watchThisTurn } from "./uncaught.js";

/** Whether any of its code may run once it has loaded. */
export const mayRunLater = !!(MEETS_JAVASCRIPT || ifLinked(callGlobal) || ifLinked(callFromJavaScript));

/**
 * @blocks !
 * @param {() => unknown} main
 */
export function caml_run_program(main) {
  if (mayRunLater && isMainScript) {
    nodeProcess?.on("exit", flushLateOutput);
    watchForGood();
  }
  if (ifLinked(callFromJavaScript)) {
    changeCallDepth(1);
    if (!isMainScript) Object.assign(boundaryHooks, { threw: watchThisTurn, returned: flushOnReturn });
  }
  try {
    if (EXTERNAL_FILES === "always" || (EXTERNAL_FILES === "with files" && ifLinked(placeOf))) caml_fs_init();
    main();
  } catch (thrown) {
    if (!(ifLinked(exitRequest) && thrown === exitRequest)) failToLoad(thrown);
  } finally {
    flushOpenChannels();
    finishConsoleLines();
    if (ifLinked(unwindTo)) returnToTrail(undefined);
    if (ifLinked(startThread) && MEETS_JAVASCRIPT) runThreadsBetweenEvents();
    if (ifLinked(callFromJavaScript)) changeCallDepth(-1);
    // From here on only callbacks run, and no `at_exit` follows them.
    if (mayRunLater) {
      mayHaveLateOutput = true;
      flushEveryLine();
      if (nodeProcess && !isMainScript) flushAfterEachTurn();
    }
  }
}

let mayHaveLateOutput = false;

/** `Format` flushes by `at_exit`, which runs each function once only, at the end of the main program. */
export function flushLateOutput() {
  try {
    if (mayHaveLateOutput) outsideFibers(() => caml_named_value("Format.flush_standard_formatters")?.(0));
  } catch {
    // As for a channel that cannot be flushed.
  }
  flushOpenChannels();
}

let willFlushFormat = false;

/** A library never hears of the process's exit. Flushing `Format` closes its boxes, so that waits until the turn is over. */
function flushOnReturn() {
  flushIfWritten();
  if (willFlushFormat || !nodeProcess || !caml_named_value("Format.flush_standard_formatters")) return;
  willFlushFormat = true;
  afterThisTurn(() => {
    willFlushFormat = false;
    flushLateOutput();
  });
}

export function forgoLateOutput() {
  mayHaveLateOutput = false;
  dropBufferedOutput();
}

/**
 * `Stdlib.exit` has run `at_exit` by now.
 * @param {number} code
 * @returns {never}
 */
export function caml_sys_exit(code) {
  if (mayRunLater && mayHaveLateOutput) flushLateOutput();
  return exitAtOnce(code);
}

/**
 * @param {number} code
 * @returns {never}
 */
export function exitAtOnce(code) {
  if (ifLinked(startThread)) dropThreads();
  if (mayRunLater) forgoLateOutput();
  nodeProcess?.exit(code & 255);
  throw exitRequest;
}
