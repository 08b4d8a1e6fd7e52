// The operations of `Unix` on file descriptors.

import { caml_uint8_array_of_string } from "../../runtime-js/byte-array.js";
import { arrayToEdit, bytesSubstring } from "../../runtime-js/bytes.js";
import { ifLinked } from "../../runtime-js/config.js";
import { caml_failwith, caml_invalid_argument } from "../../runtime-js/exceptions.js";
import { nodeFs } from "../../runtime-js/host.js";
import { caml_int64_of_float, caml_int64_to_float } from "../../runtime-js/int64.js";
import { caml_list_of_js_array, caml_list_to_js_array } from "../../runtime-js/interop/convert.js";
import { caml_ba_create } from "../bigarray/array.js";
import { startThread, waitOn } from "../concurrency/scheduler.js";
import { openPath } from "../fs/paths.js";
import {
  KIND_DIRECTORY,
  KIND_MASK,
  addDescriptor,
  closeDescriptor,
  fileOf,
  isTerminal,
  readOpenFile,
  writeOpenFile,
} from "../io/descriptors.js";
import { failWithCode } from "../io/errors.js";
import { caml_ml_open_descriptor_in } from "../io/input.js";
import { bytesOfBigarray, caml_ml_open_descriptor_out } from "../io/output.js";
import { isPipeReady, openPipe, pipeDevice } from "../io/pipe.js";
import { filePosition, seekDescriptor, seekableSize } from "../io/seek.js";
import { now } from "../sys/clock.js";
import { unixCall } from "./errors.js";
import { caml_unix_sleep } from "./time.js";

/** By constructor of `Unix.open_flag`. Children inherit only their standard streams, so the last three are moot. */
const openFlags = "RDONLY WRONLY RDWR NONBLOCK APPEND CREAT TRUNC EXCL NOCTTY DSYNC SYNC SYNC".split(" ");

/** The most that one call reads or writes. */
const UNIX_BUFFER_SIZE = 65536;

/**
 * @blocks _
 * @type {(path: string, flags: any, permissions: number) => number}
 */
export function caml_unix_open(path, flags, permissions) {
  const names = caml_list_to_js_array(flags).map((flag) => openFlags[flag]);
  return unixCall("open", path, () => openPath(path, names, permissions));
}

/**
 * @blocks _
 * @param {number} fd
 */
export function caml_unix_close(fd) {
  return unixCall("close", "", () => closeDescriptor(fd));
}

/**
 * Calls a function of the device behind a descriptor.
 * @param {string} method
 * @param {number} fd
 * @param {any[]} rest
 */
export function onDescriptor(method, fd, ...rest) {
  const { device, handle } = /** @type {{ device: any, handle: any }} */ (fileOf(fd));
  return device[method] ? device[method](handle, ...rest) : failWithCode("EINVAL");
}

/**
 * @blocks _
 * @param {number} fd
 */
export function caml_unix_fsync(fd) {
  return unixCall("fsync", "", () => (fileOf(fd).device === nodeFs ? onDescriptor("fsyncSync", fd) : 0));
}

/**
 * @blocks _
 * @type {(fd: number, bytes: any, start: number, length: number) => number}
 */
export function caml_unix_read(fd, bytes, start, length) {
  const array = arrayToEdit(bytes, start, length);
  return unixCall("read", "", () => readOpenFile(fileOf(fd), array, start, Math.min(length, UNIX_BUFFER_SIZE)));
}

/**
 * @blocks _
 * @type {(fd: number, bigarray: any, start: number, length: number) => number}
 */
export function caml_unix_read_bigarray(fd, bigarray, start, length) {
  return unixCall("read_bigarray", "", () => readOpenFile(fileOf(fd), bytesOfBigarray(bigarray), start, length));
}

/** @type {(fd: number, bytes: Uint8Array, start: number, length: number, once: boolean) => number} */
function writeRange(fd, bytes, start, length, once) {
  let done = 0;
  try {
    while (done < length && !(once && done)) done += writeOpenFile(fileOf(fd), bytes, start + done, length - done);
  } catch (/** @type {any} */ error) {
    if (!done || error.code !== "EAGAIN") throw error;
  }
  return done;
}

/**
 * Text stays text: `write_substring` would otherwise copy the whole string for each part of it.
 * @type {(caller: string, fd: number, bytes: any, start: number, length: number, once: boolean) => number}
 */
function writeBytes(caller, fd, bytes, start, length, once) {
  const array = bytes.a.length
    ? bytes.a.subarray(start, start + length)
    : caml_uint8_array_of_string(bytesSubstring(bytes, start, length));
  return unixCall(caller, "", () => writeRange(fd, array, 0, length, once));
}

/**
 * @blocks _
 * @type {(fd: number, bytes: any, start: number, length: number) => number}
 */
export function caml_unix_write(fd, bytes, start, length) {
  return writeBytes("write", fd, bytes, start, length, false);
}

/**
 * @blocks _
 * @type {(fd: number, bytes: any, start: number, length: number) => number}
 */
export function caml_unix_single_write(fd, bytes, start, length) {
  return writeBytes("single_write", fd, bytes, start, Math.min(length, UNIX_BUFFER_SIZE), true);
}

/**
 * @blocks _
 * @type {(fd: number, bigarray: any, start: number, length: number, once: number) => number}
 */
export function caml_unix_write_bigarray(fd, bigarray, start, length, once) {
  return unixCall("write_bigarray", "", () => writeRange(fd, bytesOfBigarray(bigarray), start, length, !!once));
}

/**
 * @param {string} caller
 * @param {number} fd
 */
function checkStream(caller, fd) {
  unixCall(caller, "", () => {
    if ((onDescriptor("fstatSync", fd).mode & KIND_MASK) === KIND_DIRECTORY) failWithCode("EINVAL");
  });
  return fd;
}

/** @param {number} fd */
export function caml_unix_inchannel_of_filedescr(fd) {
  return caml_ml_open_descriptor_in(checkStream("in_channel_of_descr", fd));
}

/** @param {number} fd */
export function caml_unix_outchannel_of_filedescr(fd) {
  return caml_ml_open_descriptor_out(checkStream("out_channel_of_descr", fd));
}

/** @type {(fd: number, offset: number, whence: number) => number} */
function seek(fd, offset, whence) {
  return unixCall("lseek", "", () => {
    return seekDescriptor(fd, offset + (whence === 1 ? filePosition(fileOf(fd)) : whence && seekableSize(fd)));
  });
}

/**
 * @param {string} caller
 * @param {string} argument
 * @param {number} size
 * @returns {number}
 */
export function sizeAsInt(caller, argument, size) {
  return unixCall(caller, argument, () => (size > 0x7fffffff ? failWithCode("EOVERFLOW") : size | 0));
}

/** @type {(fd: number, offset: number, whence: number) => number} */
export function caml_unix_lseek(fd, offset, whence) {
  return sizeAsInt("lseek", "", seek(fd, offset, whence));
}

/**
 * @blocks _
 * @type {(fd: number, offset: any, whence: number) => any}
 */
export function caml_unix_lseek_64(fd, offset, whence) {
  return caml_int64_of_float(seek(fd, caml_int64_to_float(offset), whence));
}

/**
 * @param {number} fd
 * @param {number} size
 */
export function truncateDescriptor(fd, size) {
  onDescriptor("ftruncateSync", fd, size < 0 ? failWithCode("EINVAL") : size);
}

/** @type {(fd: number, size: number) => number} */
export function caml_unix_ftruncate(fd, size) {
  return unixCall("ftruncate", "", () => truncateDescriptor(fd, size));
}

/**
 * @blocks _
 * @type {(fd: number, size: any) => number}
 */
export function caml_unix_ftruncate_64(fd, size) {
  return caml_unix_ftruncate(fd, caml_int64_to_float(size));
}

/** @type {(fd: number, permissions: number) => number} */
export function caml_unix_fchmod(fd, permissions) {
  return unixCall("fchmod", "", () => onDescriptor("fchmodSync", fd, permissions & 0o7777));
}

/** @type {(fd: number, user: number, group: number) => number} */
export function caml_unix_fchown(fd, user, group) {
  return unixCall("fchown", "", () => onDescriptor("fchownSync", fd, user, group));
}

/** @param {number} fd */
export function caml_unix_isatty(fd) {
  return +isTerminal(fd);
}

/**
 * @blocks _
 * @type {(cloexec: any, fd: number) => number}
 */
export function caml_unix_dup(_cloexec, fd) {
  return unixCall("dup", "", () => addDescriptor(fileOf(fd)));
}

/**
 * @blocks _
 * @type {(cloexec: any, fd: number, target: number) => number}
 */
export function caml_unix_dup2(_cloexec, fd, target) {
  return unixCall("dup2", "", () => void addDescriptor(fileOf(fd), target < 0 ? failWithCode("EBADF") : target));
}

/**
 * @blocks _
 * @param {number} fd
 */
export function caml_unix_set_nonblock(fd) {
  return unixCall("set_nonblock", "", () => void (fileOf(fd).nonBlocking = true));
}

/**
 * @blocks _
 * @param {number} fd
 */
export function caml_unix_clear_nonblock(fd) {
  return unixCall("clear_nonblock", "", () => void (fileOf(fd).nonBlocking = false));
}

/**
 * @blocks _
 * @param {number} fd
 */
export function caml_unix_set_close_on_exec(fd) {
  return unixCall("set_close_on_exec", "", () => void fileOf(fd));
}

/**
 * @blocks _
 * @param {number} fd
 */
export function caml_unix_clear_close_on_exec(fd) {
  return unixCall("clear_close_on_exec", "", () => void fileOf(fd));
}

/** @blocks -> data */
export function caml_unix_pipe() {
  return [0, ...openPipe()];
}

/**
 * Only our own pipes can be asked. Every other descriptor counts as ready, as a regular file always is.
 * @blocks -> data
 * @type {(reads: any, writes: any, exceptions: any, timeout: number) => any}
 */
export function caml_unix_select(reads, writes, exceptions, timeout) {
  const deadline = timeout < 0 ? Infinity : now() + timeout * 1000;
  /** @type {() => any} */
  const select = () => unixCall("select", "", () => {
    for (const list of [writes, exceptions]) caml_list_to_js_array(list).forEach((fd) => fileOf(fd));
    const watched = caml_list_to_js_array(reads);
    const ready = watched.filter((fd) => fileOf(fd).device !== pipeDevice || isPipeReady(fileOf(fd).handle.pipe));
    if (ready.length || writes || now() >= deadline) return [0, caml_list_of_js_array(ready), writes, 0];
    if (ifLinked(startThread)) return waitOn(watched.map((fd) => fileOf(fd).handle.pipe.waits), select, deadline);
    caml_unix_sleep(timeout < 0 ? failWithCode("EDEADLK") : timeout);
    return [0, 0, 0, 0];
  });
  return select();
}

/**
 * A private mapping is a copy. Nothing can stand for a shared one.
 * @blocks _
 * @type {(fd: number, kind: number, layout: number, shared: number, dimensions: number[], start: any) => any}
 */
export function caml_unix_map_file_bytecode(fd, kind, layout, shared, dimensions, start) {
  return unixCall("map_file", "", () => {
    const position = caml_int64_to_float(start);
    const available = seekableSize(fd) - position;
    if (shared) failWithCode("ENODEV");
    if (position < 0) caml_invalid_argument("Unix.map_file: negative file offset");
    if (available < 0) caml_failwith("Unix.map_file: file position exceeds file size");
    const sizes = dimensions.slice();
    const major = layout ? sizes.length - 1 : 1;
    if (sizes[major] === -1) {
      sizes[major] = 1;
      sizes[major] = available / caml_ba_create(kind, layout, sizes).data.byteLength;
      if (sizes[major] % 1) caml_failwith("Unix.map_file: file size doesn't match array dimensions");
    }
    const bigarray = caml_ba_create(kind, layout, sizes);
    const bytes = bytesOfBigarray(bigarray);
    const file = { ...fileOf(fd), positioned: true, position, hostPosition: Infinity };
    for (let done = 0, count = 1; count && done < bytes.length; done += count) {
      count = readOpenFile(file, bytes, done, Math.min(bytes.length - done, 1 << 30));
    }
    return bigarray;
  });
}
