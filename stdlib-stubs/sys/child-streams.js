// A child's standard streams. It can use only the host's descriptors, at the host's position, so the others are
// copied: input beforehand, and output afterwards.

import { ifLinked, nodeRequire } from "../../runtime-js/config.js";
import { nodeFs } from "../../runtime-js/host.js";
import { CHANNEL_BUFFER_SIZE } from "../io/channel.js";
import { readOpenFile, writeOpenFile } from "../io/descriptors.js";
import { awaitPipe, pipeDevice } from "../io/pipe.js";
import { catchUpOnHost } from "../io/seek.js";

/** @typedef {import("../io/descriptors.js").OpenFile} OpenFile */
/** @typedef {import("node:child_process").SpawnSyncReturns<Uint8Array>} Result */

/** @param {OpenFile} file */
function shareWithChild(file) {
  catchUpOnHost(file);
  if (file.device !== nodeFs || file.positioned) return false;
  return (file.shared = true);
}

/** A file without a name, gone once it is closed. It serves better than Node's pipes, which drop what is not read. */
function openSpool() {
  const fs = nodeRequire("fs");
  const path = `${nodeRequire("os").tmpdir()}/ocaml-child-${nodeRequire("crypto").randomUUID()}`;
  const spool = fs.openSync(path, "wx+", 0o600);
  fs.unlinkSync(path);
  return spool;
}

/**
 * Copies the rest of a file to a spool, whose own position stays at the start.
 * @param {OpenFile} file
 * @param {number} spool
 */
function fillSpool(file, spool) {
  const bytes = new Uint8Array(CHANNEL_BUFFER_SIZE);
  // A copy reads without moving either position.
  const source = { ...file, hostPosition: Infinity };
  for (let size = 0; ; ) {
    const count = readForChild(source, bytes);
    if (!count) return;
    for (let done = 0; done < count; ) done += nodeRequire("fs").writeSync(spool, bytes, done, count - done, size + done);
    size += count;
  }
}

/**
 * @param {OpenFile} file
 * @param {Uint8Array} bytes
 */
function readForChild(file, bytes) {
  if (file.device === ifLinked(pipeDevice) && !awaitPipe(file.handle.pipe)) return 0;
  try {
    return readOpenFile(file, bytes, 0, bytes.length);
  } catch (/** @type {any} */ error) {
    // It is the child's read that would fail, and it may never try.
    if (!error.code) throw error;
    return 0;
  }
}

/**
 * Leaves a file with the input that the child did not read.
 * @param {OpenFile} file
 * @param {number} spool
 */
function keepUnread(file, spool) {
  const fs = nodeRequire("fs");
  const unread = fs.readFileSync(spool);
  if (file.device !== ifLinked(pipeDevice)) {
    file.position += fs.fstatSync(spool).size - unread.length;
    file.positioned = file.position !== file.hostPosition;
  } else if (unread.length) file.handle.pipe.chunks.push(unread);
}

/**
 * @param {OpenFile} file
 * @param {Uint8Array} bytes
 */
function deliver(file, bytes) {
  if (file.device === ifLinked(pipeDevice) && !file.handle.pipe.readable) return;
  try {
    for (let done = 0; done < bytes.length; ) done += writeOpenFile(file, bytes, done, bytes.length - done);
  } catch {
    // It is the child's write that failed, not ours.
  }
}

/** @param {number} spool */
function wholeSpool(spool) {
  const fs = nodeRequire("fs");
  const bytes = new Uint8Array(fs.fstatSync(spool).size);
  for (let done = 0, count = 1; count && done < bytes.length; done += count) {
    count = fs.readSync(spool, bytes, done, bytes.length - done, done);
  }
  return bytes;
}

/**
 * @param {(OpenFile | undefined)[]} files standard input, output and error, unless closed
 * @param {(stdio: any[]) => Result} run
 */
export function withChildStreams(files, run) {
  const [input, output, errors] = files;
  const stdio = files.map((file) => (!file ? "ignore" : shareWithChild(file) ? file.handle : "pipe"));
  let inputSpool, outputSpool;
  try {
    if (input && stdio[0] === "pipe") fillSpool(input, (stdio[0] = inputSpool = openSpool()));
    // Two pipes would lose the order of what goes to one file.
    if (output === errors && stdio[1] === "pipe") stdio[1] = stdio[2] = outputSpool = openSpool();
    const result = run(stdio);
    if (input && inputSpool) keepUnread(input, inputSpool);
    const written = outputSpool ? [null, wholeSpool(outputSpool)] : (result.output ?? []);
    files.forEach((file, fd) => file && written[fd] && deliver(file, written[fd]));
    return result;
  } finally {
    for (const spool of [inputSpool, outputSpool]) if (spool) nodeFs?.closeSync(spool);
  }
}
