// Currying: calls whose number of arguments may differ from the callee's arity.

/** @typedef {((...args: any[]) => any) & { l?: number }} Closure */

/**
 * Reading `length` from a function is slow, so it is copied to a plain property.
 * @param {Closure} f
 * @returns {number}
 */
export function arityOf(f) {
  return f.l ?? (f.l = f.length);
}

/**
 * The common shapes get closures that pass their arguments on without building an array.
 * @param {Closure} f
 * @param {any[]} held
 * @param {number} missing
 * @returns {Closure}
 */
function partial(f, held, missing) {
  const x = held[0];
  const y = held[1];
  /** @type {Closure} */
  const closure =
    missing > 2 || held.length > 2
      ? (first, ...rest) => caml_call_gen(f, [...held, first, ...rest])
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
 * @param {Closure} f
 * @param {any[]} args
 * @returns {any}
 */
export function caml_call_gen(f, args) {
  for (;;) {
    const arity = arityOf(f);
    if (arity > args.length) return args.length ? partial(f, args, arity - args.length) : f;
    if (arity === args.length || !arity) return f(...args);
    f = f(...args.slice(0, arity));
    // JavaScript passes callbacks more arguments than they asked for.
    if (typeof f !== "function") return f;
    args = args.slice(arity);
  }
}

export const caml_callback = caml_call_gen;

/** @typedef {(f: Closure, ...args: any[]) => any} Call */

/** @type {Call} */
export const call1 = (f, a) => (f.l === 1 ? f(a) : caml_call_gen(f, [a]));

/** @type {Call} */
export const call2 = (f, a, b) => (f.l === 2 ? f(a, b) : caml_call_gen(f, [a, b]));

/** @type {Call} */
export const call3 = (f, a, b, c) => (f.l === 3 ? f(a, b, c) : caml_call_gen(f, [a, b, c]));

/** @type {Call} */
export const call4 = (f, a, b, c, d) => (f.l === 4 ? f(a, b, c, d) : caml_call_gen(f, [a, b, c, d]));

/** @type {Call} */
export const call5 = (f, a, b, c, d, e) => (f.l === 5 ? f(a, b, c, d, e) : caml_call_gen(f, [a, b, c, d, e]));

/** @type {Call} */
export const call6 = (f, a, b, c, d, e, g) => (f.l === 6 ? f(a, b, c, d, e, g) : caml_call_gen(f, [a, b, c, d, e, g]));

/** @type {Call} */
export const call7 = (f, a, b, c, d, e, g, h) => (f.l === 7 ? f(a, b, c, d, e, g, h) : caml_call_gen(f, [a, b, c, d, e, g, h]));

/** @type {Call} */
export const call8 = (f, a, b, c, d, e, g, h, i) => (f.l === 8 ? f(a, b, c, d, e, g, h, i) : caml_call_gen(f, [a, b, c, d, e, g, h, i]));
