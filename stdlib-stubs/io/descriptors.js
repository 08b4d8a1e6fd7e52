// File descriptors. They are ours rather than the host's: Node has no dup or lseek, and a file may be in memory.

import { ifLinked, nodeRequire } from "../../runtime-js/config.js";
import { nodeFs } from "../../runtime-js/host.js";
import { writeToConsole } from "./console.js";
import { failWithCode } from "./errors.js";
import { transfer, writeStandardStream } from "./transfer.js";

/**
 * The part of Node's `fs` that works on open files. Memory files, pipes and the console imitate it.
 * @typedef {object} Device
 * @property {(handle: any, bytes: Uint8Array, start: number, length: number, position: any) => number} readSync
 * @property {(handle: any, bytes: Uint8Array, start: number, length: number, position: any) => number} writeSync
 * @property {(handle: any) => any} fstatSync
 * @property {(handle: any) => void} closeSync
 */

/**
 * What a descriptor and its duplicates share.
 * @typedef {object} OpenFile
 * @property {Device} device
 * @property {any} handle the device's own name for the file
 * @property {number} position
 * @property {boolean} positioned whether calls pass `position`; until the first seek the host's own is used,
 *   which other processes share
 * @property {boolean} appends
 * @property {boolean} nonBlocking
 * @property {number} references
 */

export const KIND_MASK = 0o170000;
export const KIND_PIPE = 0o010000;
export const KIND_DIRECTORY = 0o040000;
export const KIND_REGULAR = 0o100000;
export const KIND_SOCKET = 0o140000;

/** @type {Device} */
const consoleDevice = {
  readSync: () => 0,
  writeSync: writeToConsole,
  fstatSync: () => ({ mode: KIND_PIPE | 0o600 }),
  closeSync() {},
};

/**
 * @param {Device} device
 * @param {any} handle
 * @returns {OpenFile}
 */
export function newOpenFile(device, handle) {
  return { device, handle, position: 0, positioned: false, appends: false, nonBlocking: false, references: 0 };
}

/**
 * The host's standard streams have a reference that is never dropped: Node goes on using them.
 * @type {(OpenFile | undefined)[]}
 */
const descriptors = [0, 1, 2].map((fd) => ({ ...newOpenFile(nodeFs ?? consoleDevice, fd), references: 2 }));

/** @param {number} fd */
export function fileOf(fd) {
  return descriptors[fd] ?? failWithCode("EBADF");
}

/**
 * @param {number} fd
 * @returns {number}
 */
export function descriptorPosition(fd) {
  return ifLinked(descriptors)?.[fd]?.position ?? 0;
}

/**
 * How a channel writes: by the table if the program has one, and else straight to the host.
 * @type {typeof writeStandardStream}
 */
export const writeChannelDescriptor = ifLinked(descriptors) ? writeDescriptor : writeStandardStream;

/**
 * Gives a file a descriptor: `fd`, whose old file is closed, or else the lowest that is free.
 * @param {OpenFile} file
 * @param {number} [fd]
 */
export function addDescriptor(file, fd) {
  if (fd === undefined) for (fd = 0; descriptors[fd]; ) fd++;
  file.references++;
  if (descriptors[fd]) closeDescriptor(fd);
  descriptors[fd] = file;
  return fd;
}

/** @param {OpenFile} file */
export function releaseFile(file) {
  if (!--file.references) file.device.closeSync(file.handle);
}

/** @param {number} fd */
export function closeDescriptor(fd) {
  const file = fileOf(fd);
  descriptors[fd] = undefined;
  releaseFile(file);
}

/**
 * @param {OpenFile} file
 * @param {Uint8Array} bytes
 * @param {number} start
 * @param {number} length
 */
export function readOpenFile(file, bytes, start, length) {
  const position = file.positioned ? file.position : null;
  const count = transfer(() => file.device.readSync(file.handle, bytes, start, length, position), file.nonBlocking);
  file.position += count;
  return count;
}

/**
 * @param {OpenFile} file
 * @param {Uint8Array} bytes
 * @param {number} start
 * @param {number} length
 */
export function writeOpenFile(file, bytes, start, length) {
  const position = file.positioned && !file.appends ? file.position : null;
  const count = transfer(() => file.device.writeSync(file.handle, bytes, start, length, position), file.nonBlocking);
  file.position = file.appends ? file.device.fstatSync(file.handle).size : file.position + count;
  return count;
}

/** @type {typeof writeStandardStream} */
function writeDescriptor(fd, bytes, start, length) {
  return writeOpenFile(fileOf(fd), bytes, start, length);
}

/** @param {number} fd */
export function isTerminal(fd) {
  const file = descriptors[fd];
  return !!file && file.device === nodeFs && nodeRequire("tty").isatty(file.handle);
}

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

/**
 * @param {number} fd
 * @param {number} position
 */
export function seekDescriptor(fd, position) {
  seekableSize(fd);
  if (position < 0) failWithCode("EINVAL");
  const file = fileOf(fd);
  file.positioned = true;
  return (file.position = position);
}
