// Runs threads and domains in turn. See docs/threads.md.
//
// A thread that waits is suspended, as by an effect. One that cannot be, such as the main thread or one inside a callback
// from JavaScript, is *pinned*: it runs the others on top of its own stack until its wait is over.

import { recordsBacktraces } from "../../runtime-js/backtrace.js";
import { ifLinked } from "../../runtime-js/config.js";
import { Fiber, currentFiber, hasFailed, outcome } from "../../runtime-js/fibers.js";
import { failPastHandlers, nodeProcess, ownsProcess } from "../../runtime-js/host.js";
import { takes1 } from "../../runtime-js/marks.js";
import { currentTrail, returnToTrail, unwindTo } from "../../runtime-js/trail.js";
import { exchangeBacktrace } from "../backtraces.js";
import { enterFiber, suspendThread } from "../effect.js";
import { flushOpenChannels, writeToStandardError } from "../io/output.js";
import { caml_sys_exit } from "../program.js";
import { now, sleepUntil } from "../sys/clock.js";
import { deferChild, runReadyChildren } from "../unix/deferred.js";
import { planBackgroundTurn, runThreadsBetweenEvents, worksForHost } from "./background.js";
import { running, setRunning } from "./running.js";

/** @typedef {import("./running.js").Thread} Thread */

/**
 * @typedef {object} Wait
 * @property {Thread} thread
 * @property {() => any} resume gives the result of the external that waited
 * @property {number} deadline in milliseconds, or infinite
 * @property {boolean} isPinned
 * @property {boolean} isOver
 */

/**
 * The waits that are over, oldest first.
 * @type {Wait[]}
 */
export let runnable = [];

/**
 * Those with a deadline, earliest first.
 * @type {Wait[]}
 */
export let sleepers = [];

/** Other than the main thread. */
export let liveThreads = 0;
let lastThreadId = 0;

let turnStart = 0;

/** Whether the compiler has made the program's waits resumable. */
let maySwitch = false;

export function enableSwitching() {
  maySwitch = true;
}

/** Whether the running thread would have to wait in place. */
export function isPinned() {
  return !(maySwitch && currentFiber?.isInThread);
}

/** @type {(thread: Thread, resume: () => any, deadline: number, pinned: boolean) => Wait} */
function newWait(thread, resume, deadline, pinned) {
  return { thread, resume, deadline, isPinned: pinned, isOver: false };
}

/**
 * It first runs when the caller waits or its turn ends.
 * @param {import("./running.js").Domain} domain
 * @param {() => any} body
 * @param {Thread["onEnd"]} [onEnd]
 */
export function startThread(domain, body, onEnd) {
  /** @type {Thread} */
  const thread = { id: ++lastThreadId, domain, mutexesHeld: 0, fiber: Object.assign(new Fiber(), { isInThread: true }), onEnd };
  liveThreads++;
  domain.threads++;
  wakeForWork(newWait(thread, body, Infinity, false));
  return thread;
}

/**
 * Gives false if something else has ended the wait.
 * @param {Wait} wait
 */
export function wake(wait) {
  if (wait.isOver) return false;
  wait.isOver = true;
  if (wait.deadline < Infinity) sleepers.splice(sleepers.indexOf(wait), 1);
  runnable.push(wait);
  if (ifLinked(runThreadsBetweenEvents)) planBackgroundTurn(0);
  return true;
}

/**
 * The same, where the running thread gives the other something to do.
 * @param {Wait} wait
 */
export function wakeForWork(wait) {
  if (ifLinked(runThreadsBetweenEvents) && !wait.isOver && worksForHost(running)) wait.thread.worksForHost = true;
  return wake(wait);
}

/** @param {Wait[] | undefined} queue */
export function wakeAll(queue) {
  queue?.splice(0).forEach(wakeForWork);
}

export function wakeSleepers() {
  if (sleepers.length) for (const time = now(); sleepers[0]?.deadline <= time; ) wake(sleepers[0]);
}

/**
 * Waits until something wakes one of the queues, or until the deadline, and then goes on with `resume`. An external must
 * return what this does, and do nothing after it, for the thread may have been suspended.
 * @param {Wait[][]} queues
 * @param {() => any} resume
 * @param {number} [deadline]
 */
export function waitOn(queues, resume, deadline = Infinity) {
  const wait = newWait(running, resume, deadline, isPinned());
  for (const queue of queues) {
    // Waits that time out would pile up in a queue that is never woken.
    while (queue[queue.length - 1]?.isOver) queue.pop();
    queue.push(wait);
  }
  if (deadline < Infinity) {
    let place = sleepers.length;
    while (sleepers[place - 1]?.deadline > deadline) place--;
    sleepers.splice(place, 0, wait);
  }
  return handOver(wait);
}

/** Lets every thread that can run have a turn first. */
export function yieldTurn() {
  wakeSleepers();
  if (!runnable.length) return 0;
  const wait = newWait(running, () => 0, Infinity, isPinned());
  wake(wait);
  return handOver(wait);
}

/** For just before the main thread blocks the whole process, as ocamlrun's other threads would run meanwhile. */
export function yieldBeforeBlocking() {
  if (!running.fiber) yieldTurn();
}

/** @param {Wait} wait */
function handOver(wait) {
  if (!wait.isPinned) return suspendThread();
  return runOthers(wait) ? wait.resume() : reportDeadlock();
}

/**
 * For the middle of an external, where no thread can be suspended. Gives false if nothing could wake the queue.
 * @param {Wait[]} queue
 */
export function waitInPlace(queue) {
  const wait = newWait(running, () => 0, Infinity, true);
  queue.push(wait);
  return runOthers(wait);
}

/**
 * Gives false if all are stuck. A thread that is pinned lower on the stack cannot go on before this one does.
 * @param {Wait} own
 */
function runOthers(own) {
  try {
    for (;;) {
      const next = takeRunnable(own);
      if (next === own) return true;
      if (next) runTurn(next);
      else if (!idle()) return false;
    }
  } finally {
    // It may not be over, if another thread has exited or all are stuck.
    if (wake(own) || runnable.includes(own)) runnable = runnable.filter((wait) => wait !== own);
    turnStart = 0;
  }
}

/** @param {Wait} [own] */
export function takeRunnable(own) {
  wakeSleepers();
  const index = runnable.findIndex((wait) => wait === own || !wait.isPinned);
  return index > 0 ? runnable.splice(index, 1)[0] : index ? undefined : runnable.shift();
}

/** Gives false if no thread will ever be able to run. */
function idle() {
  const known = runnable.length;
  if (ifLinked(deferChild)) runReadyChildren();
  if (runnable.length > known) return true;
  if (sleepers.length) sleepUntil(sleepers[0].deadline);
  return sleepers.length > 0;
}

const resumeWait = takes1((/** @type {Wait} */ wait) => wait.resume());

/** @param {Wait} wait */
export function runTurn(wait) {
  const [caller, { thread }] = [running, wait];
  setRunning(thread);
  turnStart = 0;
  const callersBacktrace = recordsBacktraces && exchangeBacktrace(thread.backtrace ?? [undefined]);
  const callersTrail = ifLinked(unwindTo) && currentTrail();
  if (ifLinked(unwindTo)) returnToTrail(undefined);
  try {
    if (enterFiber(/** @type {Fiber} */ (thread.fiber), resumeWait, wait)) endThread(hasFailed, outcome);
  } finally {
    setRunning(caller);
    if (callersBacktrace) thread.backtrace = exchangeBacktrace(callersBacktrace);
    if (ifLinked(unwindTo)) returnToTrail(callersTrail);
  }
}

/** @type {(failed: boolean, result: any) => void} */
export function endThread(failed, result) {
  running.hasEnded = true;
  liveThreads--;
  running.onEnd?.(failed, result);
  wakeAll(running.joiners);
  if (!--running.domain.threads) running.domain.onEnd?.();
}

/**
 * How long the running thread has had its turn. Asking the time at every switch would be slow, so a turn counts from the
 * first time that this is asked.
 * @param {number} time
 */
export function lengthOfTurn(time) {
  turnStart = turnStart || time;
  return time - turnStart;
}

/** @returns {never} */
function reportDeadlock() {
  const message = "deadlock: every thread and domain is waiting for another";
  if (!(nodeProcess && ownsProcess())) return failPastHandlers(message);
  flushOpenChannels();
  writeToStandardError(`Fatal error: ${message}\n`);
  return caml_sys_exit(2);
}

/** For when the program exits. */
export function dropThreads() {
  for (const wait of sleepers) wait.isOver = true;
  runnable = [];
  sleepers = [];
}
