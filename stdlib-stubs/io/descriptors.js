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
 * @property {boolean} positioned whether calls pass `position`, because the host's own is elsewhere
 * @property {number} hostPosition the host's own, while `positioned`; infinite if there is none
 * @property {boolean} shared whether another process may move the host's position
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
  const place = { position: 0, positioned: false, hostPosition: Infinity, shared: false };
  return { device, handle, ...place, appends: false, nonBlocking: false, references: 0 };
}

/**
 * The host's standard streams have a reference that is never dropped: Node goes on using them.
 * @type {(OpenFile | undefined)[]}
 */
const descriptors = [0, 1, 2].map((fd) => ({ ...newOpenFile(nodeFs ?? consoleDevice, fd), shared: true, references: 2 }));

/** Standard input, output and error, unless closed. */
export function standardFiles() {
  return descriptors.slice(0, 3);
}

/** @param {number} fd */
export function fileIfOpen(fd) {
  return descriptors[fd];
}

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
 * On reaching the host's position, this goes on from there, so that other processes see how far we got.
 * @param {OpenFile} file
 * @param {"readSync" | "writeSync"} method
 * @param {Uint8Array} bytes
 * @param {number} start
 * @param {number} length
 * @returns {number}
 */
function moveBytes(file, method, bytes, start, length) {
  const { position, positioned, hostPosition } = file;
  const part = positioned && position < hostPosition ? Math.min(length, hostPosition - position) : length;
  const call = () => file.device[method](file.handle, bytes, start, part, positioned ? position : null);
  const count = transfer(call, file.nonBlocking);
  file.position += count;
  if (!positioned || file.position !== hostPosition) return count;
  file.positioned = false;
  return count < length ? count + moveBytes(file, method, bytes, start + count, length - count) : count;
}

/**
 * @param {OpenFile} file
 * @param {Uint8Array} bytes
 * @param {number} start
 * @param {number} length
 */
export function readOpenFile(file, bytes, start, length) {
  return moveBytes(file, "readSync", bytes, start, length);
}

/**
 * @param {OpenFile} file
 * @param {Uint8Array} bytes
 * @param {number} start
 * @param {number} length
 */
export function writeOpenFile(file, bytes, start, length) {
  if (!file.appends) return moveBytes(file, "writeSync", bytes, start, length);
  const count = transfer(() => file.device.writeSync(file.handle, bytes, start, length, null), file.nonBlocking);
  file.position = file.device.fstatSync(file.handle).size;
  file.positioned = file.device !== nodeFs;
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
