// Children that are put off because they read a pipe that is still being written.

import { nodeProcess } from "../../runtime-js/host.js";

/**
 * Each function runs a child, and is kept with the pipe that it reads.
 * @type {Map<() => void, import("../io/pipe.js").Pipe>}
 */
export const deferredChildren = new Map();

/** In milliseconds: how long a child is left waiting for input that does not come. It may want none. */
export const PATIENCE = 1000;

/** Ending closes every pipe, and children outlive their parent. */
function runAll() {
  deferredChildren.forEach((_input, run) => run());
}

/**
 * @param {() => void} run which must call `forgetChild`
 * @param {import("../io/pipe.js").Pipe} input
 */
export function deferChild(run, input) {
  if (!deferredChildren.size) nodeProcess?.on("exit", runAll);
  deferredChildren.set(run, input);
}

/**
 * Tells whether the child had been put off.
 * @param {() => void} run
 */
export function forgetChild(run) {
  const wasDeferred = deferredChildren.delete(run);
  if (!deferredChildren.size) nodeProcess?.off("exit", runAll);
  return wasDeferred;
}

/** Runs those whose input is complete. This comes before whatever could see their work, such as a look at a file. */
export function runReadyChildren() {
  for (const [run, input] of deferredChildren) {
    if (input.writable) continue;
    run();
    // That may have completed the input of one that was passed over.
    return void runReadyChildren();
  }
}
