// The running thread and its domain, which every program has. Only one that starts another has the scheduler.

/**
 * @typedef {object} Domain
 * @property {number} id
 * @property {number} index the least that no other live domain had when it started
 * @property {any} storage
 * @property {number} threads how many have not ended
 * @property {() => void} [onEnd] for when none is left
 */

/**
 * @typedef {object} Thread
 * @property {number} id
 * @property {Domain} domain
 * @property {import("../../runtime-js/fibers.js").Fiber} [fiber] the main thread runs on the engine's stack instead
 * @property {(hasFailed: boolean, outcome: any) => void} [onEnd]
 * @property {number} mutexesHeld
 * @property {boolean} [worksForHost]
 * @property {boolean} [hasEnded]
 * @property {import("./scheduler.js").Wait[]} [joiners]
 * @property {import("../backtraces.js").LastBacktrace} [backtrace] while it is not running
 * @property {any} [handle] its `Thread.t`
 */

/** @type {Thread} */
export let running = { id: 0, mutexesHeld: 0, domain: { id: 0, index: 0, storage: [0], threads: 1 } };

/** @param {Thread} thread */
export function setRunning(thread) {
  running = thread;
}
