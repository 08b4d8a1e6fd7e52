// What Node does differently from a C program when it reads or writes a pipe.

import { ifLinked } from "../../runtime-js/config.js";
import { blockFor, nodeFs, nodeProcess, ownsProcess } from "../../runtime-js/host.js";
import { caml_install_signal_handler, survivesBrokenPipe } from "../sys/signals.js";
import { writeToConsole } from "./console.js";

/**
 * Runs one read or write as if its descriptor were blocking and SIGPIPE not ignored. Node, or
 * whatever shares the descriptor, may have made it non-blocking at any time.
 * @param {() => number} call
 * @param {boolean} [nonBlocking] whether the program itself asked for EAGAIN
 * @returns {number}
 */
export function transfer(call, nonBlocking) {
  for (let delay = 0.05; ; delay = Math.min(delay * 2, 10)) {
    try {
      return call();
    } catch (/** @type {any} */ error) {
      if (error.code === "EPIPE" && !(ifLinked(caml_install_signal_handler) && survivesBrokenPipe()) && ownsProcess()) {
        nodeProcess?.exit(141);
      }
      if (error.code !== "EAGAIN" || nonBlocking) throw error;
      blockFor(delay);
    }
  }
}

/**
 * Writes to standard output or error in a program that has no table of descriptors.
 * @param {number} fd
 * @param {Uint8Array} bytes
 * @param {number} start
 * @param {number} length
 */
export function writeStandardStream(fd, bytes, start, length) {
  return transfer(() => (nodeFs?.writeSync ?? writeToConsole)(fd, bytes, start, length));
}
