// Where JavaScript calls OCaml. An exception that comes out is an `Error`, and is still the block that it was.

import { callClosure } from "./apply.js";
import { recordsBacktraces, stackAbove } from "./backtrace.js";
import { ifLinked } from "./config.js";
import { isException, messageOf } from "./exception-text.js";
import { caml_named_value, isOwnBlock } from "./exceptions.js";
import { asArray, hasNames, isObjectBlock } from "./named-fields.js";
import { currentTrail, lastTraced, returnToTrail, stackOfTrail, unwindThrough, unwindTo } from "./trail.js";

/** The prototype of an exception that has been thrown to JavaScript: an `Error`'s, with the methods of arrays. */
export const errorBlock = Object.create(Error.prototype, {
  .../** @type {PropertyDescriptorMap} */ (/** @type {unknown} */ (Object.getOwnPropertyDescriptors(Array.prototype))),
  constructor: hidden(Error),
  // The js_of_ocaml library has `Printexc` print every `Error` by this, so it must add nothing.
  toString: hidden(
    /** @this {{ text: string }} */ function () {
      return this.text;
    },
  ),
  [Symbol.toStringTag]: hidden("Error"),
  // Node would show the elements instead.
  [Symbol.for("nodejs.util.inspect.custom")]: hidden(
    /** @this {Error} */ function () {
      return this.stack;
    },
  ),
});

/**
 * @param {unknown} value
 * @returns {any} the descriptor of a property that is not enumerable
 */
function hidden(value) {
  return { value, writable: true, configurable: true };
}

/** How many calls from JavaScript are under way. Loading the program is one. */
export let callDepth = 0;

/** @param {number} change */
export function changeCallDepth(change) {
  callDepth += change;
}

/**
 * What the program does when something is thrown to JavaScript, and when the outermost call ends.
 * @type {{ threw?: (error: unknown, thrown: unknown) => void, returned?: () => void }}
 */
export const boundaryHooks = {};

/**
 * @param {import("./apply.js").Closure} f
 * @param {any[]} args
 * @returns {any}
 */
export function callFromJavaScript(f, args) {
  const caller = ifLinked(unwindTo) && currentTrail();
  callDepth++;
  try {
    return callClosure(f, args);
  } catch (thrown) {
    if (ifLinked(unwindTo)) unwindThrough(caller, thrown);
    const error = (isObjectBlock(thrown) || isOwnBlock(thrown)) && isException(thrown) ? errorOf(thrown) : thrown;
    boundaryHooks.threw?.(error, thrown);
    throw error;
  } finally {
    if (ifLinked(unwindTo)) returnToTrail(caller);
    if (!--callDepth) boundaryHooks.returned?.();
  }
}

/**
 * The exception itself is changed, since stubs and handlers know a constant one by its identity.
 * @param {any} exception
 */
function errorOf(exception) {
  if ("thrown" in exception) return exception.thrown;
  if (exception[1] === caml_named_value("jsError")) return exception[2];
  if (!Object.isExtensible(exception)) return exception;
  const frames = framesOf(exception) || withoutHeading(stackAbove(errorOf));
  const earlierText = exception.text;
  const text = messageOf(earlierText ? Object.setPrototypeOf(exception, Array.prototype) : exception);
  const block = Object.setPrototypeOf(hasNames(exception) ? [...asArray(exception)] : exception, errorBlock);
  // One that is only passing through again keeps what JavaScript has made of it. A constant one has probably been raised anew.
  if (text === earlierText && !exception[0]) return block;
  // These two are enumerable, for where only that shows: Node's report of a crash, and a copy for another thread.
  return Object.assign(Object.defineProperty(block, "text", hidden(text)), { message: text, stack: `Error: ${text}${frames}` });
}

/**
 * The lines of a stack trace for where an exception was raised, if that was recorded.
 * @param {import("./backtrace.js").Exception} exception
 */
export function framesOf(exception) {
  if (ifLinked(unwindTo) && recordsBacktraces && exception === lastTraced) return stackOfTrail();
  return exception.js_error && withoutHeading(exception.js_error);
}

/**
 * Only some engines start a stack trace with the message.
 * @param {Error} error
 */
function withoutHeading({ stack }) {
  return `\n${stack}`.replace(/^\nError.*/, "");
}
