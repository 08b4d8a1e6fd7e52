// OCaml 5's effect handlers. A continuation is a block that holds a fiber until it is resumed.
//
// In the `@blocks` tags, `given` is what a fiber is resumed with or ends with, and `handled` is what a handler returns.
// Effects are of one kind with exceptions, one of which holds an unhandled effect. A continuation needs no names:
// programs read only its last fiber, which we ignore.

import { call1, call3 } from "../runtime-js/apply.js";
import { ifLinked } from "../runtime-js/config.js";
import { caml_named_value, caml_raise_constant, caml_raise_with_arg } from "../runtime-js/exceptions.js";
import {
  currentFiber,
  Fiber,
  hasFailed,
  outcome,
  outsideFibers,
  runFiber,
  suspendForEffect,
} from "../runtime-js/fibers.js";
import { tail1, tail3 } from "../runtime-js/tail-calls.js";
import { currentTrail, returnToTrail, unwindTo } from "../runtime-js/trail.js";

/** @typedef {import("../runtime-js/apply.js").Closure} Closure */

const CONTINUATION_TAG = 245;

/** @type {any} */
let performed;

/** @typedef {[fiber: Fiber, f: Closure, argument: any]} Resumption */

/**
 * Nested fibers use the engine's stack. Past this many, a fiber that starts another is suspended to wait for it, and
 * hands it over to be run in its own place.
 */
const MOST_NESTED_FIBERS = 100;
let nestedFibers = 0;

/** @type {Resumption | undefined} */
let handedOver;

/**
 * @blocks {given -> handled}, {exn -> handled}, {exn -> {continuation -> {_ -> handled}}}
 * @param {...Closure} handlers
 */
export function caml_alloc_stack(...handlers) {
  return new Fiber(handlers);
}

/** @param {any} effect */
function raiseUnhandled(effect) {
  const constructor = caml_named_value("Effect.Unhandled");
  // `perform` is a primitive, so a program can use it without linking the module that defines the exception.
  return constructor ? caml_raise_with_arg(constructor, effect) : caml_raise_constant([248, "Effect.Unhandled", 0]);
}

function raiseAlreadyResumed() {
  return caml_raise_constant(caml_named_value("Effect.Continuation_already_resumed"));
}

/**
 * @blocks exn=(_, exn) -> given
 * @param {any} effect
 */
export function caml_perform(effect) {
  if (!currentFiber?.handlers) raiseUnhandled(effect);
  performed = effect;
  suspendForEffect();
}

/** The effect by which a thread hands over. Only the scheduler, outside all the thread's fibers, handles it. */
const SWITCH = {};

export function suspendThread() {
  performed = SWITCH;
  suspendForEffect();
}

/** @param {Fiber} inner */
function passSwitchOn(inner) {
  /** @type {Fiber} */ (currentFiber).inner = inner;
  suspendThread();
}

/**
 * A handler runs in the fiber around its own, so passing an effect on suspends that one too.
 * @blocks exn, continuation -> handled
 * @this {any}
 * @param {any} effect
 * @param {any[]} continuation
 */
export function caml_reperform(effect, continuation) {
  const inner = caml_continuation_use_noexc(continuation);
  if (!currentFiber?.handlers) return caml_resume.call(this, inner, raiseUnhandled, effect);
  currentFiber.inner = inner;
  return caml_perform(effect);
}

/**
 * Applies `f` to `argument` on top of a fiber, then tail-calls the handler for what happens.
 * @blocks _, {a -> given}, a -> handled
 * @this {any}
 * @param {Fiber | 0} fiber
 * @param {Closure} f
 * @param {any} argument
 * @returns {any}
 */
export function caml_resume(fiber, f, argument) {
  if (!fiber) return raiseAlreadyResumed();
  if (nestedFibers >= MOST_NESTED_FIBERS && currentFiber?.handlers) {
    fiber.waiter = currentFiber;
    handedOver = [fiber, f, argument];
    return suspendForEffect();
  }
  let hasEnded = enterFiber(fiber, f, argument);
  while (handedOver || fiber.waiter) {
    [fiber, f, argument] = handedOver ?? returnToWaiter(fiber, hasEnded);
    handedOver = undefined;
    hasEnded = enterFiber(fiber, f, argument);
  }
  if (ifLinked(suspendThread) && !hasEnded && performed === SWITCH) return passSwitchOn(fiber);
  const handlers = /** @type {Closure[]} */ (fiber.handlers);
  if (hasEnded) return tail1(this, handlers[hasFailed ? 1 : 0], outcome);
  return tail3(this, handlers[2], performed, [CONTINUATION_TAG, fiber], 0);
}

/**
 * @param {Fiber} fiber
 * @param {Closure} f
 * @param {any} argument
 * @returns {boolean} whether the fiber ended
 */
export function enterFiber(fiber, f, argument) {
  const { inner } = fiber;
  fiber.inner = 0;
  if (ifLinked(suspendThread) && fiber.handlers) fiber.isInThread = !!currentFiber?.isInThread;
  const start = inner || f.l !== 1 ? starter(inner, f, argument) : f;
  nestedFibers++;
  try {
    return ifLinked(unwindTo) ? runOnTrail(fiber, start, argument) : runFiber(fiber, start, argument);
  } finally {
    nestedFibers--;
  }
}

/**
 * Its handlers run where it was entered.
 * @type {typeof runFiber}
 */
function runOnTrail(fiber, start, argument) {
  const caller = currentTrail();
  const hasEnded = runFiber(fiber, start, argument);
  fiber.trails = { base: fiber.trails ? fiber.trails.base : caller, top: currentTrail() };
  if (hasEnded && hasFailed) unwindTo(fiber.trails.base, outcome);
  returnToTrail(caller);
  return hasEnded;
}

/**
 * Apart from `enterFiber`, which would otherwise allocate a scope for these closures at every call.
 * @param {Fiber | 0} inner
 * @param {Closure} f
 * @param {any} argument
 * @returns {Closure}
 */
function starter(inner, f, argument) {
  return inner ? () => caml_resume(inner, f, argument) : () => call1(f, argument);
}

/**
 * The handler for what a fiber has just done, to be run on top of the fiber that waits for it.
 * @param {Fiber} fiber
 * @param {boolean} hasEnded
 * @returns {Resumption}
 */
function returnToWaiter(fiber, hasEnded) {
  const waiter = /** @type {Fiber} */ (fiber.waiter);
  const handlers = /** @type {Closure[]} */ (fiber.handlers);
  fiber.waiter = 0;
  if (hasEnded) return [waiter, handlers[hasFailed ? 1 : 0], outcome];
  if (ifLinked(suspendThread) && performed === SWITCH) return [waiter, passSwitchOn, fiber];
  return [waiter, (effect) => call3(handlers[2], effect, [CONTINUATION_TAG, fiber], 0), performed];
}

/**
 * @blocks continuation
 * @param {any[]} continuation
 * @returns {Fiber | 0}
 */
export function caml_continuation_use_noexc(continuation) {
  const fiber = continuation[1];
  continuation[1] = 0;
  return fiber;
}

/**
 * @blocks continuation
 * @param {any[]} continuation
 */
export function caml_continuation_use(continuation) {
  return caml_continuation_use_noexc(continuation) || raiseAlreadyResumed();
}

/**
 * @blocks continuation, {given -> handled}, {exn -> handled}, {exn -> {continuation -> {_ -> handled}}}
 * @param {any[]} continuation
 * @param {...Closure} handlers
 */
export function caml_continuation_use_and_update_handler_noexc(continuation, ...handlers) {
  const fiber = caml_continuation_use_noexc(continuation);
  if (fiber) fiber.handlers = handlers;
  return fiber;
}

/**
 * @blocks {_ -> a} -> a
 * @param {Closure} thunk
 */
export function caml_assume_no_perform(thunk) {
  return outsideFibers(() => call1(thunk, 0));
}
