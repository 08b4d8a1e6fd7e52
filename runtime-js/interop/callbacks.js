// OCaml closures as JavaScript functions. Each wrapper's `length` is 0, which tells `Js.export` not to wrap it again.

import { arityOf } from "../apply.js";
import { callFromJavaScript } from "../boundary.js";

/** @typedef {import("../apply.js").Closure} Closure */

/**
 * Pads with `undefined`, or cuts.
 * @param {any[]} args
 * @param {number} count
 */
function exactly(args, count) {
  while (args.length < count) args.push(undefined);
  if (args.length > count) args.length = count;
  return args;
}

/**
 * A function that comes back is taken for a partial application, which JavaScript may go on to call.
 * @param {any} result
 */
function wrapResult(result) {
  return typeof result === "function" ? caml_js_wrap_callback(result) : result;
}

/**
 * @param {Closure} f
 * @returns {(...args: any[]) => any}
 * @pure
 */
export function caml_js_wrap_callback(f) {
  return function (...args) {
    return wrapResult(callFromJavaScript(f, args.length ? args : [undefined]));
  };
}

/**
 * @param {Closure} f
 * @returns {(this: any, ...args: any[]) => any}
 * @pure
 */
export function caml_js_wrap_meth_callback(f) {
  return function (...args) {
    return wrapResult(callFromJavaScript(f, [this, ...args]));
  };
}

/**
 * @param {Closure} f
 * @returns {(...args: any[]) => any}
 * @pure
 */
export function caml_js_wrap_callback_arguments(f) {
  return function (...args) {
    return callFromJavaScript(f, [args]);
  };
}

/**
 * @param {Closure} f
 * @returns {(this: any, ...args: any[]) => any}
 * @pure
 */
export function caml_js_wrap_meth_callback_arguments(f) {
  return function (...args) {
    return callFromJavaScript(f, [this, args]);
  };
}

/**
 * @param {number} arity
 * @param {Closure} f
 * @returns {(...args: any[]) => any}
 * @pure
 */
export function caml_js_wrap_callback_strict(arity, f) {
  return function (...args) {
    return callFromJavaScript(f, exactly(args, arity));
  };
}

/**
 * @param {number} arity not counting `this`
 * @param {Closure} f
 * @returns {(this: any, ...args: any[]) => any}
 * @pure
 */
export function caml_js_wrap_meth_callback_strict(arity, f) {
  return function (...args) {
    return callFromJavaScript(f, [this, ...exactly(args, arity)]);
  };
}

/**
 * @param {Closure} f
 * @pure
 */
export function caml_js_wrap_callback_unsafe(f) {
  return caml_js_wrap_callback_strict(arityOf(f), f);
}

/**
 * @param {Closure} f
 * @pure
 */
export function caml_js_wrap_meth_callback_unsafe(f) {
  return caml_js_wrap_meth_callback_strict(arityOf(f) - 1, f);
}

export const caml_js_function_arity = arityOf;
