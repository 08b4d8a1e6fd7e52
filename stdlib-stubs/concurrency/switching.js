// What the compiler adds to a program that can start a thread: see `src/lower/control/threads.rs`.

import { MEETS_JAVASCRIPT } from "../../runtime-js/config.js";
import { now } from "../sys/clock.js";
import { liveDomains } from "./domain.js";
import { running } from "./running.js";
import { enableSwitching, isPinned, lengthOfTurn, liveThreads, yieldTurn } from "./scheduler.js";

export const allowSwitching = enableSwitching;

/** In milliseconds. ocamlrun's threads have turns of this length, and programs that race rely on that. */
const TURN = 50;
/** Domains expect to run at the same time. */
const TURN_AMONG_DOMAINS = 1;
/** See `mayBeNeededByOthers`. */
const TURN_WHILE_NEEDED = 250;
const MOST_POLLS_PER_CHECK = 1024;
/** A thread that reads atomic values this often is probably spinning. */
const ATOMIC_READS_PER_TURN = 200;

let pollsPerCheck = 1;
let pollsLeft = 0;
let lastCheck = 0;
let atomicReadsLeft = ATOMIC_READS_PER_TURN;

export function pollInLoop() {
  if (--pollsLeft < 0) checkTurn();
}

/** The clock is slow to read, so the quicker a loop turns, the more of its turns go unchecked. */
function checkTurn() {
  const time = now();
  pollsLeft = pollsPerCheck = time - lastCheck < 1 ? Math.min(2 * pollsPerCheck, MOST_POLLS_PER_CHECK) : 1;
  lastCheck = time;
  const turn = mayBeNeededByOthers() ? TURN_WHILE_NEEDED : liveDomains.size ? TURN_AMONG_DOMAINS : TURN;
  if (liveThreads && lengthOfTurn(time) >= turn) yieldTurn();
}

/**
 * If a pinned thread gave way, another could be pinned on top of it in a callback and then wait for it, for ever. So it gives way
 * only when it seems to be waiting itself.
 */
function mayBeNeededByOthers() {
  return MEETS_JAVASCRIPT && isPinned() && (!!running.fiber || running.mutexesHeld > 0);
}

export function pollBeforeAtomic() {
  if (--atomicReadsLeft < 0) {
    atomicReadsLeft = ATOMIC_READS_PER_TURN;
    if (mayBeNeededByOthers()) checkTurn();
    else yieldTurn();
  }
}
