// Standard output and error in a browser or a worker.

import { afterThisTurn } from "../../runtime-js/host.js";

/** The console ends every message with a newline, so the start of a line waits here for its end. */
const unfinishedLines = ["", "", ""];

/**
 * @param {number} fd
 * @param {string} bytes
 */
function log(fd, bytes) {
  try {
    bytes = decodeURIComponent(escape(bytes));
  } catch {
    // Not UTF-8: each byte stands for itself.
  }
  // A bare engine may have only `console.log`, or nothing.
  const host = globalThis.console;
  host?.[fd > 1 && "error" in host ? "error" : "log"](bytes);
}

export function finishConsoleLines() {
  unfinishedLines.forEach((line, fd) => {
    unfinishedLines[fd] = "";
    if (line) log(fd, line);
  });
}

/**
 * @param {number} fd
 * @param {Uint8Array} bytes
 * @param {number} start
 * @param {number} length
 */
export function writeToConsole(fd, bytes, start, length) {
  // Only the new bytes are searched, so that a line that is flushed often does not take quadratic time.
  let text = "";
  for (let i = 0; i < length; i++) text += String.fromCharCode(bytes[start + i]);
  const end = text.lastIndexOf("\n");
  const held = unfinishedLines[fd];
  if ((unfinishedLines[fd] = end < 0 ? held + text : text.slice(end + 1)) && !held) afterThisTurn(finishConsoleLines);
  if (end >= 0) log(fd, held + text.slice(0, end));
  return length;
}
