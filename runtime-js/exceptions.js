// The predefined exceptions, raising from the runtime, and catching what JavaScript throws.
// Messages are OCaml strings: pass text that may not be ASCII through `caml_string_of_jsstring`.

import { recordsBacktraces, setLastRaise, stackOfLastRaise, traced } from "./backtrace.js";
import { errorBlock } from "./boundary.js";
import { MEETS_JAVASCRIPT, ifLinked } from "./config.js";
import { exitRequest, failPastHandlers, fatalError } from "./host.js";
import { ObjectBlock, dual, isObjectBlock } from "./named-fields.js";
import { caml_string_of_jsstring } from "./string.js";

export const caml_exn_Out_of_memory = [248, "Out_of_memory", -1];
export const caml_exn_Sys_error = [248, "Sys_error", -2];
export const caml_exn_Failure = [248, "Failure", -3];
export const caml_exn_Invalid_argument = [248, "Invalid_argument", -4];
export const caml_exn_End_of_file = [248, "End_of_file", -5];
export const caml_exn_Division_by_zero = [248, "Division_by_zero", -6];
export const caml_exn_Not_found = [248, "Not_found", -7];
export const caml_exn_Match_failure = [248, "Match_failure", -8];
export const caml_exn_Stack_overflow = [248, "Stack_overflow", -9];
export const caml_exn_Sys_blocked_io = [248, "Sys_blocked_io", -10];
export const caml_exn_Assert_failure = [248, "Assert_failure", -11];
export const caml_exn_Undefined_recursive_module = [248, "Undefined_recursive_module", -12];

/**
 * @blocks !
 * @param {any} constructor
 * @returns {never}
 */
export function caml_raise_constant(constructor) {
  throw traced(constructor);
}

/**
 * @blocks !
 * @param {any} constructor
 * @param {any} argument
 * @returns {never}
 */
export function caml_raise_with_arg(constructor, argument) {
  throw traced([0, constructor, argument]);
}

export const caml_raise_with_string = caml_raise_with_arg;

/**
 * @blocks !
 * @param {any} constructor
 * @param {any[]} args a plain JavaScript array
 * @returns {never}
 */
export function caml_raise_with_args(constructor, args) {
  throw traced([0, constructor, ...args]);
}

/**
 * @param {string} message
 * @returns {never}
 */
export function caml_failwith(message) {
  throw traced([0, caml_exn_Failure, message]);
}

/**
 * @param {string} message
 * @returns {never}
 */
export function caml_invalid_argument(message) {
  throw traced([0, caml_exn_Invalid_argument, message]);
}

/**
 * @param {string} message
 * @returns {never}
 */
export function caml_raise_sys_error(message) {
  throw traced([0, caml_exn_Sys_error, message]);
}

/** @returns {never} */
export function caml_raise_end_of_file() {
  throw traced(caml_exn_End_of_file);
}

/** @returns {never} */
export function caml_raise_not_found() {
  throw traced(caml_exn_Not_found);
}

/** @returns {never} */
export function caml_raise_zero_divide() {
  throw traced(caml_exn_Division_by_zero);
}

/** @returns {never} */
export function caml_raise_out_of_memory() {
  throw traced(caml_exn_Out_of_memory);
}

/** @returns {never} */
export function caml_array_bound_error() {
  caml_invalid_argument("index out of bounds");
}

/**
 * @param {string} name
 * @returns {never}
 */
export function caml_missing_primitive(name) {
  caml_failwith(name + " not implemented");
}

/**
 * What the compiler puts in place of an external that nothing provides.
 * @param {string} name
 * @param {any[]} args
 */
export function callGlobal(name, ...args) {
  const provided = /** @type {any} */ (globalThis)[name];
  return provided === undefined ? caml_missing_primitive(name) : provided(...args);
}

/** @type {Record<string, any>} */
export const caml_named_values = { __proto__: null };

/**
 * @blocks !
 * @param {string} name
 * @param {any} value
 */
export function caml_register_named_value(name, value) {
  caml_named_values[name] = value;
  return 0;
}

/**
 * @blocks !
 * @reads
 * @param {string} name
 * @returns {any} `undefined` when nothing has that name
 */
export function caml_named_value(name) {
  return caml_named_values[name];
}

/**
 * Turns whatever a `catch` received into an OCaml exception.
 * @blocks !
 * @param {any} thrown
 * @returns {any[]}
 */
export function caml_wrap_exception(thrown) {
  if (ifLinked(ObjectBlock) && isObjectBlock(thrown)) return thrown;
  const exception = (MEETS_JAVASCRIPT ? isOwnBlock : Array.isArray)(thrown) ? thrown : exceptionOfJs(thrown);
  return ifLinked(nameExceptions) ? dual(exception) : exception;
}

/**
 * JavaScript may throw an array too, and so may another compiled program, which makes it an `Error` first.
 * @param {any} thrown
 * @returns {boolean}
 */
export function isOwnBlock(thrown) {
  if (!Array.isArray(thrown) || thrown.length < 2 || (thrown[0] !== 0 && thrown[0] !== 248)) return false;
  return !("stack" in thrown) || (!!ifLinked(errorBlock) && Object.getPrototypeOf(thrown) === errorBlock);
}

/** The first thing that a program does if it reads the fields of exceptions by name. */
export function nameExceptions() {
  [
    ifLinked(caml_exn_Out_of_memory),
    ifLinked(caml_exn_Sys_error),
    ifLinked(caml_exn_Failure),
    ifLinked(caml_exn_Invalid_argument),
    ifLinked(caml_exn_End_of_file),
    ifLinked(caml_exn_Division_by_zero),
    ifLinked(caml_exn_Not_found),
    ifLinked(caml_exn_Match_failure),
    ifLinked(caml_exn_Stack_overflow),
    ifLinked(caml_exn_Sys_blocked_io),
    ifLinked(caml_exn_Assert_failure),
    ifLinked(caml_exn_Undefined_recursive_module),
  ].forEach(dual);
}

/**
 * @param {any} thrown
 * @returns {any[]}
 */
function exceptionOfJs(thrown) {
  if (ifLinked(exitRequest) && thrown === exitRequest) throw thrown;
  if (ifLinked(failPastHandlers) && thrown && thrown === fatalError) throw thrown;
  // Each realm has an `Error` of its own.
  const isError = (MEETS_JAVASCRIPT && {}.toString.call(thrown) === "[object Error]") || thrown instanceof Error;
  if (ifLinked(stackOfLastRaise) && recordsBacktraces) setLastRaise(isError ? thrown : undefined);
  // No regular expression here: compiling one with the stack nearly full can fail for good.
  if (isError && (thrown.name === "InternalError" || thrown.message?.startsWith?.("Maximum call stack"))) {
    return caml_exn_Stack_overflow;
  }
  const jsError = MEETS_JAVASCRIPT && isError && caml_named_value("jsError");
  const exception = jsError ? [0, jsError, thrown] : [0, caml_exn_Failure, (MEETS_JAVASCRIPT || ifLinked(callGlobal) ? textOf : String)(thrown)];
  // If no handler stops it, JavaScript gets back what it threw.
  return Object.assign(exception, { thrown, js_error: isError && thrown });
}

/**
 * The engine's own errors need none of this care.
 * @param {unknown} thrown
 */
function textOf(thrown) {
  try {
    return caml_string_of_jsstring(String(thrown));
  } catch {
    return "[object Object]";
  }
}
