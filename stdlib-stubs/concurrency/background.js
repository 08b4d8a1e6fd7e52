// Threads that go on between the host's events, once a program that JavaScript can call has loaded.

import { exitRequest } from "../../runtime-js/host.js";
import { now } from "../sys/clock.js";
import { runTurn, runnable, sleepers, takeRunnable } from "./scheduler.js";

/** In milliseconds: after this, no further thread gets a turn before the host's next event. */
const SLICE = 10;
/** Timers take no more. */
const LONGEST_DELAY = 1e9;

let hasLoaded = false;
/** @type {any} */
let timer;
let plannedDelay = Infinity;

export function runThreadsBetweenEvents() {
  hasLoaded = true;
  planNextTurn();
}

/**
 * As under ocamlrun, the threads that the main program leaves behind do not keep the process alive. Those that a later call from
 * the host has given work do, like a timer.
 * @param {import("./running.js").Thread} thread
 */
export function worksForHost(thread) {
  return thread.fiber ? !!thread.worksForHost : hasLoaded;
}

/** @param {number} delay in milliseconds */
export function planBackgroundTurn(delay) {
  if (!hasLoaded || delay >= plannedDelay || !("setTimeout" in globalThis)) return void timer?.ref?.();
  clearTimeout(timer);
  plannedDelay = delay;
  timer = setTimeout(runInBackground, Math.min(delay, LONGEST_DELAY));
}

function planNextTurn() {
  if (timer) clearTimeout(timer);
  plannedDelay = Infinity;
  const waits = [...runnable, ...sleepers];
  if (waits.length) planBackgroundTurn(runnable.length ? 0 : Math.max(0, sleepers[0].deadline - now()));
  if (!waits.some(({ thread }) => thread.worksForHost)) timer?.unref?.();
}

function runInBackground() {
  try {
    for (let next, end = now() + SLICE; now() < end && (next = takeRunnable()); ) runTurn(next);
  } catch (thrown) {
    if (thrown !== exitRequest) throw thrown;
  } finally {
    planNextTurn();
  }
}
