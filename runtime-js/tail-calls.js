// Tail calls in constant stack. `chain` is the caller's `this`: the token if a chain of tail calls led to it, and
// anything else after an ordinary call. The call that starts a chain stays to make the calls that are left to it.

import { apply, CHAIN, misfit1 } from "./apply.js";
import { ifLinked } from "./config.js";
import { saveFrame } from "./fibers.js";

/** @typedef {import("./apply.js").Closure} Closure */
/** @typedef {(chain: any, f: Closure, ...args: any[]) => any} TailCall */

/**
 * How many more calls all the live chains together may keep on the stack. A throw out of a chain does not give back its
 * share until a chain around it goes on, which only makes the others bounce sooner.
 */
let room = 64;
let isBouncing = false;

/**
 * Leaves a call to the start of the chain, which gets it as the result.
 * @type {(f: Closure, ...args: any[]) => any}
 */
export function bounce(f, a, b, c, d, e, g) {
  isBouncing = true;
  return { f, a, b, c, d, e, g };
}

export function forgetBounce() {
  isBouncing = false;
}

/** @type {(left: number, result: any) => any} */
function finish(left, result) {
  while (isBouncing) {
    isBouncing = false;
    room = left;
    result = result.f.call(CHAIN, result.a, result.b, result.c, result.d, result.e, result.g);
  }
  room = left;
  return result;
}

/** @type {(chain: any, f: Closure, args: any[]) => any} */
export const tailApply = (chain, f, args) =>
  chain !== CHAIN ? finish(room, apply(f, args, CHAIN)) : --room > 0 ? apply(f, args, CHAIN) : bounce(apply, f, args, CHAIN);

// A callee that is known to be ours is called on the spot, which keeps no frame of the runtime on the stack:
// `leaveChain(roomFor(this), nextInChain(this, f).call(CHAIN, a, b))`.

/** @type {Closure} */
let postponed;

/** @type {Closure} */
const postpone = (a, b, c, d, e, g) => bounce(postponed, a, b, c, d, e, g);

/** @type {(chain: any) => number | undefined} */
export const roomFor = (chain) => (chain === CHAIN ? undefined : room);

/** @type {(chain: any, f: Closure) => Closure} */
export const nextInChain = (chain, f) => (chain !== CHAIN || --room > 0 ? f : ((postponed = f), postpone));

/** @type {(left: number | undefined, result: any) => any} */
export const leaveChain = (left, result) => (left === undefined ? result : finish(left, result));

// As in apply.js, the commonest calls that do not fit make no array.

/** @type {TailCall} */
const tailMisfit1 = (chain, f, a) => (f.l === 2 ? misfit1(f, a) : tailApply(chain, f, [a]));

/** @type {TailCall} */
const tailMisfit2 = (chain, f, a, b) => (f.l === 1 && !ifLinked(saveFrame) ? tail1(chain, f(a), b) : tailApply(chain, f, [a, b]));

/** @type {TailCall} */
const tailMisfit3 = (chain, f, a, b, c) =>
  f.l === 1 && !ifLinked(saveFrame) ? tail2(chain, f(a), b, c) : tailApply(chain, f, [a, b, c]);

/** @type {TailCall} */
export const tail1 = (chain, f, a) =>
  f.l !== 1
    ? tailMisfit1(chain, f, a)
    : f.t !== f
      ? f(a)
      : chain !== CHAIN
        ? finish(room, f.call(CHAIN, a))
        : --room > 0
          ? f.call(chain, a)
          : bounce(f, a);

/** @type {TailCall} */
export const tail2 = (chain, f, a, b) =>
  f.l !== 2
    ? tailMisfit2(chain, f, a, b)
    : f.t !== f
      ? f(a, b)
      : chain !== CHAIN
        ? finish(room, f.call(CHAIN, a, b))
        : --room > 0
          ? f.call(chain, a, b)
          : bounce(f, a, b);

/** @type {TailCall} */
export const tail3 = (chain, f, a, b, c) =>
  f.l !== 3
    ? tailMisfit3(chain, f, a, b, c)
    : f.t !== f
      ? f(a, b, c)
      : chain !== CHAIN
        ? finish(room, f.call(CHAIN, a, b, c))
        : --room > 0
          ? f.call(chain, a, b, c)
          : bounce(f, a, b, c);

/** @type {TailCall} */
export const tail4 = (chain, f, a, b, c, d) =>
  f.l !== 4
    ? tailApply(chain, f, [a, b, c, d])
    : f.t !== f
      ? f(a, b, c, d)
      : chain !== CHAIN
        ? finish(room, f.call(CHAIN, a, b, c, d))
        : --room > 0
          ? f.call(chain, a, b, c, d)
          : bounce(f, a, b, c, d);

/** @type {TailCall} */
export const tail5 = (chain, f, a, b, c, d, e) =>
  f.l !== 5
    ? tailApply(chain, f, [a, b, c, d, e])
    : f.t !== f
      ? f(a, b, c, d, e)
      : chain !== CHAIN
        ? finish(room, f.call(CHAIN, a, b, c, d, e))
        : --room > 0
          ? f.call(chain, a, b, c, d, e)
          : bounce(f, a, b, c, d, e);

/** @type {TailCall} */
export const tail6 = (chain, f, a, b, c, d, e, g) =>
  f.l !== 6
    ? tailApply(chain, f, [a, b, c, d, e, g])
    : f.t !== f
      ? f(a, b, c, d, e, g)
      : chain !== CHAIN
        ? finish(room, f.call(CHAIN, a, b, c, d, e, g))
        : --room > 0
          ? f.call(chain, a, b, c, d, e, g)
          : bounce(f, a, b, c, d, e, g);
