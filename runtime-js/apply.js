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
 * @param {Closure} f
 * @param {any[]} held
 * @param {number} missing
 * @returns {Closure}
 */
function partial(f, held, missing) {
  /** @type {Closure} */
  const closure =
    missing === 1
      ? (a) => f(...held, a)
      : missing === 2
        ? (a, b) => f(...held, a, b)
        : // eslint-disable-next-line no-unused-vars
          (_, ...rest) => f(...held, _, ...rest);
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
    if (arity > args.length) return partial(f, args, arity - args.length);
    if (arity === args.length || !arity) return f(...args);
    f = f(...args.slice(0, arity));
    // JavaScript passes callbacks more arguments than they asked for.
    if (typeof f !== "function") return f;
    args = args.slice(arity);
  }
}

export const caml_callback = caml_call_gen;
