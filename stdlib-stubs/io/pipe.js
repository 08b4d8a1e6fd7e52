// Pipes, which Node cannot make. Ours are in memory and never fill up.

import { ifLinked } from "../../runtime-js/config.js";
import { startThread, waitInPlace, wakeAll } from "../concurrency/scheduler.js";
import { KIND_PIPE, addDescriptor, fileIfOpen, newOpenFile } from "./descriptors.js";
import { failWithCode } from "./errors.js";

/**
 * @typedef {object} Pipe
 * @property {Uint8Array[]} chunks
 * @property {number} first the index of the first unread chunk
 * @property {boolean} readable whether the end for reading is open
 * @property {boolean} writable
 * @property {import("./descriptors.js").OpenFile} [reader]
 * @property {Set<() => void>} producers each runs a child process that writes here and has not run yet
 * @property {import("../concurrency/scheduler.js").Wait[]} waits of the threads that want to read
 */

/** @typedef {{ pipe: Pipe, writes: boolean }} PipeEnd */

/**
 * Runs the children that write to a pipe until a read would not block. False if it still would.
 * @param {Pipe} pipe
 */
export function isPipeReady(pipe) {
  const isReady = () => pipe.first < pipe.chunks.length || !pipe.writable;
  for (const run of pipe.producers) if (!isReady()) run();
  return isReady();
}

/**
 * The same, but other threads run too.
 * @param {Pipe} pipe
 */
function awaitPipe(pipe) {
  while (ifLinked(startThread) && !pipe.reader?.nonBlocking && !isPipeReady(pipe) && waitInPlace(pipe.waits));
  return isPipeReady(pipe);
}

/**
 * The pipe behind a descriptor, if a read of it may block.
 * @param {number} fd
 * @returns {Pipe | undefined}
 */
export function pipeToWaitFor(fd) {
  const file = fileIfOpen(fd);
  return file?.device === pipeDevice && !file.nonBlocking && !file.handle.writes ? file.handle.pipe : undefined;
}

/** @type {import("./descriptors.js").Device} */
export const pipeDevice = {
  readSync(/** @type {PipeEnd} */ { pipe, writes }, bytes, start, length) {
    if (writes) failWithCode("EBADF");
    if (!awaitPipe(pipe)) failWithCode(pipe.reader?.nonBlocking ? "EAGAIN" : "EDEADLK");
    let count = 0;
    while (count < length && pipe.first < pipe.chunks.length) {
      const chunk = pipe.chunks[pipe.first];
      const part = chunk.subarray(0, length - count);
      bytes.set(part, start + count);
      count += part.length;
      if (part.length < chunk.length) pipe.chunks[pipe.first] = chunk.subarray(part.length);
      else pipe.first++;
    }
    if (2 * pipe.first >= pipe.chunks.length) {
      pipe.chunks.splice(0, pipe.first);
      pipe.first = 0;
    }
    return count;
  },

  writeSync(/** @type {PipeEnd} */ { pipe, writes }, bytes, start, length) {
    if (!writes) failWithCode("EBADF");
    if (!pipe.readable) failWithCode("EPIPE");
    if (length) pipe.chunks.push(new Uint8Array(bytes.subarray(start, start + length)));
    if (ifLinked(startThread)) wakeAll(pipe.waits);
    return length;
  },

  fstatSync: () => ({ mode: KIND_PIPE | 0o600 }),

  closeSync(/** @type {PipeEnd} */ { pipe, writes }) {
    pipe[writes ? "writable" : "readable"] = false;
    if (ifLinked(startThread)) wakeAll(pipe.waits);
  },
};

/** The descriptors of a new pipe: for reading, then for writing. */
export function openPipe() {
  /** @type {Pipe} */
  const pipe = { chunks: [], first: 0, readable: true, writable: true, producers: new Set(), waits: [] };
  const ends = [false, true].map((writes) => newOpenFile(pipeDevice, { pipe, writes }));
  pipe.reader = ends[0];
  return ends.map((end) => addDescriptor(end));
}
