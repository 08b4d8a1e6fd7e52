// Positions in open files. Node has no lseek, so the host's own position, which other processes may share, can only
// be moved forwards by reading or writing. Away from it, each read and write says where it goes.

import { nodeFs } from "../../runtime-js/host.js";
import { KIND_MASK, KIND_PIPE, KIND_REGULAR, KIND_SOCKET, fileOf, isTerminal } from "./descriptors.js";
import { failWithCode } from "./errors.js";

/** @typedef {import("./descriptors.js").OpenFile} OpenFile */

/**
 * The size of a file in which one can seek.
 * @param {number} fd
 * @returns {number}
 */
export function seekableSize(fd) {
  const { device, handle } = fileOf(fd);
  const { mode, size } = device.fstatSync(handle);
  const kind = mode & KIND_MASK;
  if (kind === KIND_PIPE || kind === KIND_SOCKET || (kind !== KIND_REGULAR && isTerminal(fd))) failWithCode("ESPIPE");
  return size;
}

/** @param {OpenFile} file */
function isRegular({ device, handle }) {
  return (device.fstatSync(handle).mode & KIND_MASK) === KIND_REGULAR;
}

/**
 * Reads at the host's position, up to a limit, and gives how many bytes that passed.
 * @param {OpenFile} file
 * @param {number} limit
 */
function skipOnHost({ device, handle }, limit) {
  const scrap = new Uint8Array(Math.min(limit, 1 << 20));
  let total = 0;
  try {
    for (let count = 1; count && total < limit; total += count) {
      count = device.readSync(handle, scrap, 0, Math.min(limit - total, scrap.length), null);
    }
  } catch {
    // It is open only for writing.
  }
  return total;
}

/**
 * @param {OpenFile} file
 * @param {number} position
 */
function setPosition(file, position) {
  file.position = position;
  file.positioned = position !== file.hostPosition;
}

/**
 * Finds where other processes have left a regular file.
 * @param {OpenFile} file
 */
function askHost(file) {
  let description = "";
  try {
    description = nodeFs?.readFileSync(`/proc/self/fdinfo/${file.handle}`, "latin1") ?? "";
  } catch {
    // Only Linux tells.
  }
  const [, position, flags] = /pos:\s*(\d+)\s+flags:\s*(\d+)/.exec(description) ?? [];
  if (position) {
    file.position = +position;
    file.appends = !!(parseInt(flags, 8) & (nodeFs?.constants.O_APPEND ?? 0));
  } else if (file.handle) {
    // What is left to read tells too. Standard input is spared, since the next command may want it.
    file.hostPosition = file.device.fstatSync(file.handle).size;
    setPosition(file, file.hostPosition - skipOnHost(file, Infinity));
  }
}

/** @param {OpenFile} file */
export function filePosition(file) {
  if (file.shared && !file.positioned && isRegular(file)) askHost(file);
  return file.position;
}

/**
 * Where a new channel starts counting. As under ocamlrun, that is -1 if there is no position.
 * @param {number} fd
 */
export function startingOffset(fd) {
  try {
    seekableSize(fd);
    return filePosition(fileOf(fd));
  } catch (/** @type {any} */ error) {
    if (!error.code) throw error;
    return -1;
  }
}

/**
 * Brings the host's position to ours, if that lies ahead and the file can be read.
 * @param {OpenFile} file
 */
export function catchUpOnHost(file) {
  if (file.position > file.hostPosition && file.positioned && isRegular(file)) {
    file.hostPosition += skipOnHost(file, file.position - file.hostPosition);
    setPosition(file, file.position);
  }
}

/**
 * @param {number} fd
 * @param {number} position
 */
export function seekDescriptor(fd, position) {
  seekableSize(fd);
  if (position < 0) failWithCode("EINVAL");
  const file = fileOf(fd);
  const current = filePosition(file);
  if (!file.positioned) file.hostPosition = current;
  setPosition(file, position);
  // The command after this one goes on from where we leave a standard stream.
  if (file.device === nodeFs && file.handle < 3) catchUpOnHost(file);
  return position;
}
