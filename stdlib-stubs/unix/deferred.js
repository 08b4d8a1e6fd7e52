// Children that are put off because they read a pipe that is still being written.

import { nodeProcess } from "../../runtime-js/host.js";

/**
 * Each function runs a child, and is kept with the pipe that it reads.
 * @type {Map<() => void, import("../io/pipe.js").Pipe>}
 */
export const deferredChildren = new Map();

let watchesExit = false;

/**
 * @param {() => void} run which must take itself out of `deferredChildren`
 * @param {import("../io/pipe.js").Pipe} input
 */
export function deferChild(run, input) {
  deferredChildren.set(run, input);
  // Ending closes every pipe, and children outlive their parent.
  if (!watchesExit) nodeProcess?.on("exit", () => deferredChildren.forEach((_input, runChild) => runChild()));
  watchesExit = true;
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
