// The start and the end of a program.

import { EXTERNAL_FILES, ifLinked } from "../runtime-js/config.js";
import { caml_named_value, caml_wrap_exception } from "../runtime-js/exceptions.js";
import { outsideFibers, saveFrame } from "../runtime-js/fibers.js";
import { exitRequest, nodeProcess } from "../runtime-js/host.js";
import { isBlock } from "../runtime-js/named-fields.js";
import { caml_fs_init } from "./fs/external.js";
import { placeOf } from "./fs/paths.js";
import { outChannels } from "./io/channel.js";
import { finishConsoleLines } from "./io/console.js";
import { flushEveryLine, flushOpenChannels, writeToStandardError } from "./io/output.js";

/**
 * @blocks !
 * @param {() => unknown} main
 */
export function caml_run_program(main) {
  if (nodeProcess) {
    nodeProcess.on("exit", flushOpenChannels).on("uncaughtExceptionMonitor", (thrown) => {
      // The surrounding application's own errors, and its own handlers, are left alone.
      if (isException(thrown) && !nodeProcess?.listenerCount("uncaughtException")) die(thrown);
    });
  } else {
    globalThis.addEventListener?.("error", (event) => {
      if (isException(event.error)) reportUncaught(event.error);
      else if (ifLinked(exitRequest) && event.error === exitRequest) event.preventDefault();
    });
  }
  try {
    if (EXTERNAL_FILES === "always" || (EXTERNAL_FILES === "with files" && ifLinked(placeOf))) caml_fs_init();
    main();
  } catch (thrown) {
    if (!(ifLinked(exitRequest) && thrown === exitRequest)) die(thrown);
  } finally {
    finishConsoleLines();
  }
  // From here on only callbacks run, and no `at_exit` follows them.
  flushEveryLine();
}

/** @param {any} thrown */
export function isException(thrown) {
  return isBlock(thrown) && (thrown[0] || thrown[1]?.[0]) === 248;
}

/** @param {any} thrown */
function die(thrown) {
  /** @type {any[] & { js_error?: Error }} */
  const exception = caml_wrap_exception(thrown);
  reportUncaught(exception);
  // Without a process, failing the script is the only way to tell the host.
  if (!nodeProcess) throw exception.js_error ?? new Error(describeException(exception));
  // A JavaScript error knows where it came from, which an OCaml exception does not.
  if (exception.js_error) console.error(exception.js_error);
  outChannels.clear();
  nodeProcess.exit(2);
}

/**
 * Printexc does this itself when it is part of the program.
 * @param {any[]} exception
 */
export function reportUncaught(exception) {
  const handler = caml_named_value("Printexc.handle_uncaught_exception");
  try {
    // Both take just these arguments, which spares small programs the general way to call.
    const report = () => (handler ? handler(exception, 0) : caml_named_value("Pervasives.do_at_exit")(0));
    if (ifLinked(saveFrame)) outsideFibers(report);
    else report();
  } catch {
    // The first exception is the one to report.
  }
  if (!handler) writeToStandardError(`Fatal error: exception ${describeException(exception)}\n`);
}

/** @param {any[]} exception */
export function describeException(exception) {
  if (exception[0]) return exception[1];
  const [, constructor, first] = exception;
  // The predefined exceptions, whose ids are negative, show a location's parts as arguments.
  const fields = constructor[2] < 0 && isBlock(first) ? first.slice(1) : exception.slice(2);
  const shown = fields.map((field) =>
    typeof field === "string" ? `"${field}"` : Number.isInteger(field) ? field : "_",
  );
  return `${constructor[1]}(${shown.join(", ")})`;
}

/**
 * Ends the program at once: `Stdlib.exit` has run `at_exit` by now, and `Unix._exit` must not.
 * @param {number} code
 * @returns {never}
 */
export function caml_sys_exit(code) {
  if (nodeProcess) {
    outChannels.clear();
    nodeProcess.exit(code & 255);
  }
  throw exitRequest;
}
