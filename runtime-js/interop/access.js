// `Js.Unsafe`: properties, calls and operators. The compiler writes the constant forms in line.

import { caml_callback } from "../apply.js";
import { caml_jsstring_of_string } from "../string.js";

/** @type {(object: any, key: any) => any} */
export function caml_js_get(object, key) {
  return object[key];
}

/** @type {(object: any, key: any, value: any) => number} */
export function caml_js_set(object, key, value) {
  object[key] = value;
  return 0;
}

/** @type {(object: any, key: any) => number} */
export function caml_js_delete(object, key) {
  delete object[key];
  return 0;
}

/** @type {(callee: any, receiver: any, args: any[]) => any} */
export function caml_js_call(callee, receiver, args) {
  return callee.call(receiver, ...args.slice(1));
}

/** @type {(callee: any, args: any[]) => any} */
export function caml_js_fun_call(callee, args) {
  return callee(...args.slice(1));
}

/** @type {(object: any, method: string, args: any[]) => any} */
export function caml_js_meth_call(object, method, args) {
  return object[caml_jsstring_of_string(method)](...args.slice(1));
}

/** @type {(constructor: any, args: any[]) => any} */
export function caml_js_new(constructor, args) {
  return new constructor(...args.slice(1));
}

/** @type {(constructor: any, args: ArrayLike<any>) => any} */
export function caml_ojs_new_arr(constructor, args) {
  return Reflect.construct(constructor, args);
}

/**
 * @param {any[]} pairs an OCaml array of names and values
 * @reads
 */
export function caml_js_object(pairs) {
  /** @type {Record<string, any>} */
  const object = {};
  for (let i = 1; i < pairs.length; i++) object[caml_jsstring_of_string(pairs[i][1])] = pairs[i][2];
  return object;
}

/** @type {(a: any, b: any) => number} */
export function caml_js_equals(a, b) {
  // eslint-disable-next-line eqeqeq
  return +(a == b);
}

/**
 * @param {any} a
 * @param {any} b
 * @pure
 */
export function caml_js_strict_equals(a, b) {
  return +(a === b);
}

/** @type {(value: any, constructor: any) => number} */
export function caml_js_instanceof(value, constructor) {
  return +(value instanceof constructor);
}

/**
 * @param {any} value
 * @pure
 */
export function caml_js_typeof(value) {
  return typeof value;
}

/**
 * Evaluates in the global scope.
 * @param {string} source
 */
export function caml_js_eval_string(source) {
  return globalThis.eval(caml_jsstring_of_string(source));
}

/**
 * For source that is known only at run time. The brackets make an object literal or a function an expression.
 * @param {string} source
 */
export function caml_js_expr(source) {
  return caml_js_eval_string(`(${source.replace(/;\s*$/, "")}\n)`);
}

export const caml_js_var = caml_js_expr;
export const caml_pure_js_expr = caml_js_expr;

/**
 * The caller promises that the thunk has no effect.
 * @reads
 * @param {any} thunk
 */
export function caml_js_pure_expr(thunk) {
  return caml_callback(thunk, [0]);
}
