// Tail calls in constant stack. `depth` is the caller's `this`: the length of the chain of tail calls that led to it,
// or anything but a number after an ordinary call. The call that starts a chain stays to finish its bounces.

import { apply, arityOf } from "./apply.js";

/** @typedef {import("./apply.js").Closure} Closure */
/** @typedef {(depth: any, f: Closure, ...args: any[]) => any} TailCall */

const LONGEST_CHAIN = 50;

/**
 * The call that a chain has left to its start, or 0.
 * @type {any}
 */
let nextCallee = 0;
/** @type {any[]} */
let nextArguments;

/**
 * @param {Closure} f
 * @param {any[]} args
 */
export function bounce(f, args) {
  nextCallee = f;
  nextArguments = args;
}

export function forgetBounce() {
  nextCallee = 0;
}

/**
 * @param {any} result
 * @returns {any}
 */
function finish(result) {
  while (nextCallee) {
    const f = nextCallee;
    nextCallee = 0;
    result = apply(f, nextArguments, 1);
  }
  return result;
}

/**
 * @param {any} depth
 * @param {Closure} f
 * @param {any[]} args
 * @returns {any}
 */
export function tailApply(depth, f, args) {
  if (typeof depth !== "number") return finish(apply(f, args, 1));
  return depth < LONGEST_CHAIN ? apply(f, args, depth + 1) : bounce(f, args);
}

/**
 * For a callee that is known to take just the arguments that are given. It does not look at the spare ones.
 * @type {TailCall}
 */
export const tailExact = (depth, f, a, b, c, d, e, g) =>
  depth === LONGEST_CHAIN
    ? bounce(f, [a, b, c, d, e, g].slice(0, arityOf(f)))
    : typeof depth === "number"
      ? f.call(depth + 1, a, b, c, d, e, g)
      : finish(f.call(1, a, b, c, d, e, g));

/** @type {TailCall} */
export const tail1 = (depth, f, a) =>
  f.l !== 1 || depth === LONGEST_CHAIN
    ? tailApply(depth, f, [a])
    : typeof depth === "number"
      ? f.call(depth + 1, a)
      : finish(f.call(1, a));

/** @type {TailCall} */
export const tail2 = (depth, f, a, b) =>
  f.l !== 2 || depth === LONGEST_CHAIN
    ? tailApply(depth, f, [a, b])
    : typeof depth === "number"
      ? f.call(depth + 1, a, b)
      : finish(f.call(1, a, b));

/** @type {TailCall} */
export const tail3 = (depth, f, a, b, c) =>
  f.l !== 3 || depth === LONGEST_CHAIN
    ? tailApply(depth, f, [a, b, c])
    : typeof depth === "number"
      ? f.call(depth + 1, a, b, c)
      : finish(f.call(1, a, b, c));

/** @type {TailCall} */
export const tail4 = (depth, f, a, b, c, d) =>
  f.l !== 4 || depth === LONGEST_CHAIN
    ? tailApply(depth, f, [a, b, c, d])
    : typeof depth === "number"
      ? f.call(depth + 1, a, b, c, d)
      : finish(f.call(1, a, b, c, d));

/** @type {TailCall} */
export const tail5 = (depth, f, a, b, c, d, e) =>
  f.l !== 5 || depth === LONGEST_CHAIN
    ? tailApply(depth, f, [a, b, c, d, e])
    : typeof depth === "number"
      ? f.call(depth + 1, a, b, c, d, e)
      : finish(f.call(1, a, b, c, d, e));

/** @type {TailCall} */
export const tail6 = (depth, f, a, b, c, d, e, g) =>
  f.l !== 6 || depth === LONGEST_CHAIN
    ? tailApply(depth, f, [a, b, c, d, e, g])
    : typeof depth === "number"
      ? f.call(depth + 1, a, b, c, d, e, g)
      : finish(f.call(1, a, b, c, d, e, g));
