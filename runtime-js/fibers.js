// Suspending the OCaml stack and running it again, for effects, threads and deep recursion.
//
// While `suspending` is set, each function on the way out saves a frame: `[next, function, place, ...variables]`.
// A fiber's frames are later run one at a time, innermost first. An odd place lies under a handler.

import { apply } from "./apply.js";
import { ifLinked } from "./config.js";
import { caml_exn_Stack_overflow } from "./exceptions.js";
import { caught } from "./generated.js";

/** @typedef {import("./apply.js").Closure} Closure */
/** @typedef {import("./trail.js").Trail} Trail */
/** @typedef {any} Frame an array, or 0 for none */

/** In frames of an ordinary size. A worker's stack has room for several times as many. */
const ENGINE_STACK = 1200;
/** In words: about as many as ocamlrun's default allows. */
const LARGEST_HEAP_STACK = 100e6;

const BY_EFFECT = 1;
const BY_DEPTH = 2;

export class Fiber {
  /** @param {Closure[]} [handlers] for its result, an exception and an effect */
  constructor(handlers) {
    this.handlers = handlers;
    /** @type {Frame} */
    this.frames = 0;
    /** The words in those of its frames that are packed. */
    this.packed = 0;
    /** @type {Fiber | 0} a fiber inside it, whose effect it passed on */
    this.inner = 0;
    /** @type {Fiber | 0} the fiber around it, when that one is suspended rather than on the engine's stack */
    this.waiter = 0;
    /** Whether it and all the fibers around it, out to a thread's own, can be suspended. */
    this.isInThread = false;
    /** @type {{ base: Trail, top: Trail } | undefined} where it was started and suspended, if the program keeps a trail */
    this.trails;
  }
}

/** @type {Fiber | undefined} */
export let currentFiber;
export let suspending = 0;
/** @type {Frame} */
export let resuming = 0;
export let stackRoom = ENGINE_STACK;

/** What the last frame to run, or else the last fiber, ended with. @type {any} */
export let outcome;
export let hasFailed = false;
/** A failure as it was thrown, which is how JavaScript must get its own errors back. @type {any} */
let failure;

const beforeFirstFrame = [0];
/** @type {Frame} */
let lastSaved = beforeFirstFrame;

/** @param {Frame} frame */
export function saveFrame(frame) {
  lastSaved = lastSaved[0] = frame;
}

/** The result of the call at which the running function was suspended. */
export function resumedResult() {
  resuming = 0;
  if (hasFailed) throw failure;
  return outcome;
}

/** @param {any[]} args for the function that a suspended call will give */
export function saveRestOfCall(args) {
  saveFrame([0, () => apply(resumedResult(), args), 0]);
}

/** @param {number} frames */
export function setStackRoom(frames) {
  stackRoom = frames;
}

export function suspendForEffect() {
  suspending = BY_EFFECT;
}

export function forgetSuspension() {
  suspending = resuming = beforeFirstFrame[0] = 0;
  lastSaved = beforeFirstFrame;
}

/** With no fiber to come back to, the engine's own stack has to do. */
export function moveStackToHeap() {
  if (currentFiber) suspending = BY_DEPTH;
  else stackRoom = ENGINE_STACK;
}

/**
 * Calls `start` in a fiber and then runs its frames, until it ends or performs an effect.
 * @param {Fiber} fiber
 * @param {Closure} start
 * @param {any} argument
 * @returns {boolean} whether it ended, leaving `outcome` and `hasFailed`
 */
export function runFiber(fiber, start, argument) {
  const parent = currentFiber;
  const room = Math.max(stackRoom, ENGINE_STACK / 10);
  currentFiber = fiber;
  try {
    for (let step = start; ; step = resuming[1]) {
      try {
        outcome = step(argument);
        hasFailed = false;
      } catch (thrown) {
        outcome = caught((failure = thrown));
        hasFailed = true;
      }
      if (suspending && takeFrames(fiber)) return false;
      do {
        resuming = fiber.frames;
        if (!resuming) return true;
        fiber.frames = resuming[0];
      } while (hasFailed && !(resuming[2] & 1));
      if (ifLinked(moveStackToHeap)) stackRoom = room;
    }
  } finally {
    currentFiber = parent;
  }
}

/**
 * @param {Fiber} fiber
 * @returns {boolean} whether they were saved for an effect
 */
function takeFrames(fiber) {
  const isEffect = suspending === BY_EFFECT;
  if (ifLinked(moveStackToHeap) && !isEffect) packFrames(fiber);
  lastSaved[0] = fiber.frames;
  fiber.frames = beforeFirstFrame[0];
  forgetSuspension();
  return isEffect;
}

/**
 * Keeps all but the innermost saved frames in one flat array, in a third of the memory.
 * @param {Fiber} fiber
 */
function packFrames(fiber) {
  /** @type {Frame} */
  let kept = beforeFirstFrame;
  for (let count = 0; count < 50 && kept[0]; count++) kept = kept[0];
  /** @type {any[]} */
  const words = [];
  let isGuarded = 0;
  for (let frame = kept[0]; frame; frame = frame[0]) {
    isGuarded |= frame[2] & 1;
    words.push(frame.length);
    for (let i = 1; i < frame.length; i++) words.push(frame[i]);
  }
  if (!words.length) return;
  lastSaved = kept[0] = [0, unpackFrames, 1, words.slice(), isGuarded];
  fiber.packed += words.length;
  if (fiber.packed > LARGEST_HEAP_STACK) {
    outcome = failure = caml_exn_Stack_overflow;
    hasFailed = true;
  }
}

/** Runs as the frame that stands for packed ones. */
function unpackFrames() {
  const [, , , words, isGuarded] = resuming;
  const fiber = /** @type {Fiber} */ (currentFiber);
  fiber.packed -= words.length;
  if (isGuarded || !hasFailed) {
    for (let at = 0; at < words.length; at += words[at]) saveFrame(words.slice(at, at + words[at]));
    lastSaved[0] = fiber.frames;
    fiber.frames = beforeFirstFrame[0];
    forgetSuspension();
  }
  return resumedResult();
}

/**
 * @param {Closure} start
 * @param {Fiber} fiber
 */
function runToEnd(start, fiber) {
  runFiber(fiber, start, 0);
  return resumedResult();
}

/** For a call that the program's initialiser made, which has just come back suspended. */
export function finishDeepCall() {
  return runToEnd(() => 0, new Fiber());
}

/** @param {number} allowed whether the initialiser is running */
export function allowDeepCalls(allowed) {
  currentFiber = allowed ? new Fiber() : undefined;
}

/**
 * JavaScript's frames cannot be saved, so whatever it calls must not be suspended past it.
 * @param {() => any} action
 */
export function outsideFibers(action) {
  const fiber = currentFiber;
  currentFiber = undefined;
  try {
    return action();
  } finally {
    currentFiber = fiber;
  }
}

/**
 * @param {Closure} f
 * @param {any[]} args
 */
export function callOnOwnStack(f, args) {
  const call = () => apply(f, args);
  return ifLinked(moveStackToHeap) ? runToEnd(call, new Fiber()) : outsideFibers(call);
}
