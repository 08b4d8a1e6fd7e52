// A child's standard streams. It can use only the host's descriptors, at the host's position, so the others are
// copied: input beforehand, and output afterwards.

import { ifLinked, nodeRequire } from "../../runtime-js/config.js";
import { nodeFs } from "../../runtime-js/host.js";
import { CHANNEL_BUFFER_SIZE } from "../io/channel.js";
import { readOpenFile, writeOpenFile } from "../io/descriptors.js";
import { isPipeReady, pipeDevice } from "../io/pipe.js";
import { catchUpOnHost } from "../io/seek.js";

/** @typedef {import("../io/descriptors.js").OpenFile} OpenFile */
/** @typedef {import("node:child_process").SpawnSyncReturns<Uint8Array>} Result */

/** @param {OpenFile} file */
function shareWithChild(file) {
  catchUpOnHost(file);
  if (file.device !== nodeFs || file.positioned) return false;
  return (file.shared = true);
}

/**
 * A file without a name, gone once it is closed. It serves better than Node's pipes, which drop what is not read.
 * @returns {number | undefined} nothing if the host has no room for one
 */
function openSpool(contents = new Uint8Array(0)) {
  const fs = nodeRequire("fs");
  const path = `${nodeRequire("os").tmpdir()}/ocaml-child-${nodeRequire("crypto").randomUUID()}`;
  let spool;
  try {
    spool = fs.openSync(path, "wx+", 0o600);
    fs.unlinkSync(path);
    // Its own position stays at the start.
    for (let done = 0; done < contents.length; ) done += fs.writeSync(spool, contents, done, contents.length - done, done);
    return spool;
  } catch {
    return void (spool && fs.closeSync(spool));
  }
}

/**
 * The rest of a file, without moving its position. A pipe is left empty.
 * @param {OpenFile} file
 */
function readRest(file) {
  const source = { ...file, hostPosition: Infinity };
  const bytes = new Uint8Array(CHANNEL_BUFFER_SIZE);
  const parts = [];
  for (let count; (count = readForChild(source, bytes)); ) parts.push(bytes.slice(0, count));
  return nodeRequire("buffer").Buffer.concat(parts);
}

/**
 * @param {OpenFile} file
 * @param {Uint8Array} bytes
 */
function readForChild(file, bytes) {
  if (file.device === ifLinked(pipeDevice) && !isPipeReady(file.handle.pipe)) return 0;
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
 * @param {Uint8Array} given
 * @param {number} [spool] without which all of it counts as read
 */
function keepUnread(file, given, spool) {
  const unread = spool ? nodeRequire("fs").readFileSync(spool) : new Uint8Array(0);
  if (file.device !== ifLinked(pipeDevice)) {
    file.position += given.length - unread.length;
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
 * @param {(streams: { stdio: any[], input?: Uint8Array }) => Result} run
 */
export function withChildStreams(files, run) {
  const [input, output, errors] = files;
  const stdio = files.map((file) => (!file ? "ignore" : shareWithChild(file) ? file.handle : "pipe"));
  const given = input && stdio[0] === "pipe" ? readRest(input) : undefined;
  const inputSpool = given && openSpool(given);
  // Two pipes would lose the order of what goes to one file.
  const outputSpool = output === errors && stdio[1] === "pipe" ? openSpool() : undefined;
  if (inputSpool) stdio[0] = inputSpool;
  if (outputSpool) stdio[1] = stdio[2] = outputSpool;
  try {
    const result = run({ stdio, input: inputSpool ? undefined : given });
    if (input && given) keepUnread(input, given, inputSpool);
    const written = outputSpool ? [null, wholeSpool(outputSpool)] : (result.output ?? []);
    files.forEach((file, fd) => file && written[fd] && deliver(file, written[fd]));
    return result;
  } finally {
    for (const spool of [inputSpool, outputSpool]) if (spool) nodeFs?.closeSync(spool);
  }
}
