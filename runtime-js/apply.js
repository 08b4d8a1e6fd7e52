// Currying: calls whose number of arguments may differ from the callee's arity.

import { callDepth, callFromJavaScript } from "./boundary.js";
import { ifLinked } from "./config.js";
import { callOnOwnStack, saveFrame, saveRestOfCall, suspending } from "./fibers.js";
import { takes1 } from "./marks.js";
import { bounce } from "./tail-calls.js";

/**
 * `l` is its arity. `t` is the closure itself if it takes part in chains of tail calls, which neither a proxy of it nor
 * a copy of its properties can claim.
 * @typedef {((...args: any[]) => any) & { l?: number, t?: unknown }} Closure
 */

/** The `this` of a call that continues a chain. No function but ours ever gets it. */
export const CHAIN = {};

/**
 * Reading `length` from a function is slow, so it is copied to a plain property.
 * @param {Closure} f
 * @returns {number}
 */
export function arityOf(f) {
  return f.l ?? noteArity(f);
}

/** @param {Closure} f */
function noteArity(f) {
  return (f.l = f.length);
}

/**
 * The common shapes pass their arguments on without building an array.
 * @type {(f: Closure, held: any[], missing: number) => Closure}
 */
function partial(f, held, missing) {
  if (ifLinked(bounce) && f.t === f) return partialInChain(f, held, missing);
  const x = held[0];
  const y = held[1];
  /** @type {Closure} */
  const closure =
    missing > 2 || held.length > 2
      ? (first, ...rest) => f(...held, first, ...rest)
      : missing > 1
        ? held.length > 1
          ? (a, b) => f(x, y, a, b)
          : (a, b) => f(x, a, b)
        : held.length > 1
          ? (a) => f(x, y, a)
          : (a) => f(x, a);
  closure.l = missing;
  return closure;
}

/**
 * It passes on its `this`, and a few spare arguments, which no closure of ours looks at.
 * @type {(f: Closure, held: any[], missing: number) => Closure}
 */
function partialInChain(f, held, missing) {
  const x = held[0];
  const y = held[1];
  /** @type {Closure & ((this: any, ...args: any[]) => any)} */
  const closure =
    missing > 5 || held.length > 2
      ? /** @this {any} */ function (first, ...rest) {
          return f.call(this, ...held, first, ...rest);
        }
      : held.length > 1
        ? /** @this {any} */ function (a, b, c, d, e) {
            return f.call(this, x, y, a, b, c, d, e);
          }
        : /** @this {any} */ function (a, b, c, d, e) {
            return f.call(this, x, a, b, c, d, e);
          };
  closure.l = missing;
  return (closure.t = closure);
}

/**
 * @param {Closure} f
 * @param {any[]} args
 * @param {unknown} [chain] the token, for a call that continues a chain
 * @returns {any}
 */
export function apply(f, args, chain) {
  for (let used = 0; ; ) {
    const left = args.length - used;
    const arity = arityOf(f) || left;
    if (arity >= left) {
      const rest = used ? args.slice(used) : args;
      if (arity > left) return left ? partial(f, rest, arity - left) : f;
      return ifLinked(bounce) && f.t === f ? f.apply(chain, rest) : f(...rest);
    }
    f = arity > 1 ? f(...args.slice(used, used + arity)) : f(args[used]);
    used += arity;
    if (ifLinked(saveFrame) && suspending) return saveRestOfCall(args.slice(used));
    // JavaScript passes callbacks more arguments than they asked for.
    if (typeof f !== "function") return f;
  }
}

/**
 * The call comes back finished.
 * @type {(f: Closure, args: any[]) => any}
 */
export function callClosure(f, args) {
  return ifLinked(saveFrame) ? callOnOwnStack(f, args) : apply(f, args);
}

/**
 * How the runtime and stubs call an OCaml closure. Under OCaml code, its exceptions stay plain blocks.
 * @blocks !
 * @param {Closure} f
 * @param {any[]} args
 * @returns {any}
 */
export function caml_callback(f, args) {
  return callDepth ? callClosure(f, args) : callFromJavaScript(f, args);
}

export const caml_call_gen = caml_callback;

/** @typedef {(f: Closure, ...args: any[]) => any} Call */

// Methods, printers and monadic code are often given more or fewer arguments than they take. The commonest of those
// calls make no array.

/** @type {Call} */
export const call1 = (f, a) => (f.l === 1 ? f(a) : misfit1(f, a));

/** @type {Call} */
export const misfit1 = (f, a) => (f.l === 2 && !(ifLinked(bounce) && f.t === f) ? takes1((b) => f(a, b)) : apply(f, [a]));

/** @type {Call} */
export const call2 = (f, a, b) => (f.l === 2 ? f(a, b) : f.l === 1 && !ifLinked(saveFrame) ? call1(f(a), b) : apply(f, [a, b]));

/** @type {Call} */
export const call3 = (f, a, b, c) =>
  f.l === 3 ? f(a, b, c) : f.l === 1 && !ifLinked(saveFrame) ? call2(f(a), b, c) : apply(f, [a, b, c]);

/** @type {Call} */
export const call4 = (f, a, b, c, d) => (f.l === 4 ? f(a, b, c, d) : apply(f, [a, b, c, d]));

/** @type {Call} */
export const call5 = (f, a, b, c, d, e) => (f.l === 5 ? f(a, b, c, d, e) : apply(f, [a, b, c, d, e]));

/** @type {Call} */
export const call6 = (f, a, b, c, d, e, g) => (f.l === 6 ? f(a, b, c, d, e, g) : apply(f, [a, b, c, d, e, g]));

/** @type {Call} */
export const call7 = (f, a, b, c, d, e, g, h) => (f.l === 7 ? f(a, b, c, d, e, g, h) : apply(f, [a, b, c, d, e, g, h]));

/** @type {Call} */
export const call8 = (f, a, b, c, d, e, g, h, i) => (f.l === 8 ? f(a, b, c, d, e, g, h, i) : apply(f, [a, b, c, d, e, g, h, i]));
