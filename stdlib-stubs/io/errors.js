// System errors. Inside the runtime they are Node's: an Error whose `code` is the errno's name.

import { ifLinked } from "../../runtime-js/config.js";
import { caml_raise_sys_error } from "../../runtime-js/exceptions.js";
import { errorWithoutStack } from "../../runtime-js/host.js";
import { setLoadedResult } from "../../runtime-js/loaded-result.js";

/**
 * The C library's wording, which differs from Node's, in the order of the type `Unix.error`.
 * @type {Record<string, string>}
 */
export const errorMessages = {
  E2BIG: "Argument list too long",
  EACCES: "Permission denied",
  EAGAIN: "Resource temporarily unavailable",
  EBADF: "Bad file descriptor",
  EBUSY: "Device or resource busy",
  ECHILD: "No child processes",
  EDEADLK: "Resource deadlock avoided",
  EDOM: "Numerical argument out of domain",
  EEXIST: "File exists",
  EFAULT: "Bad address",
  EFBIG: "File too large",
  EINTR: "Interrupted system call",
  EINVAL: "Invalid argument",
  EIO: "Input/output error",
  EISDIR: "Is a directory",
  EMFILE: "Too many open files",
  EMLINK: "Too many links",
  ENAMETOOLONG: "File name too long",
  ENFILE: "Too many open files in system",
  ENODEV: "No such device",
  ENOENT: "No such file or directory",
  ENOEXEC: "Exec format error",
  ENOLCK: "No locks available",
  ENOMEM: "Cannot allocate memory",
  ENOSPC: "No space left on device",
  ENOSYS: "Function not implemented",
  ENOTDIR: "Not a directory",
  ENOTEMPTY: "Directory not empty",
  ENOTTY: "Inappropriate ioctl for device",
  ENXIO: "No such device or address",
  EPERM: "Operation not permitted",
  EPIPE: "Broken pipe",
  ERANGE: "Numerical result out of range",
  EROFS: "Read-only file system",
  ESPIPE: "Illegal seek",
  ESRCH: "No such process",
  EXDEV: "Invalid cross-device link",
  ELOOP: "Too many levels of symbolic links",
};

/**
 * @param {string} code
 * @returns {never}
 */
export function failWithCode(code) {
  throw Object.assign(
    ifLinked(setLoadedResult) ? errorWithoutStack(errorMessages[code] ?? code) : new Error(errorMessages[code] ?? code),
    { code },
  );
}

/**
 * Raises a system error as `Sys_error`. Anything else, such as a stack overflow, goes on unchanged.
 * @param {any} error
 * @param {string} [prefix]
 * @returns {never}
 */
export function raiseAsSysError(error, prefix = "") {
  if (!error?.code) throw error;
  // A program that only prints does without the table: Node's words for its few errors will do.
  const reworded = error.message.replace(/^\w+: (.)([^,]*).*/s, capitalised);
  return caml_raise_sys_error(prefix + (ifLinked(errorMessages)?.[error.code] ?? reworded));
}

/**
 * @param {string} _match
 * @param {string} first
 * @param {string} rest
 */
function capitalised(_match, first, rest) {
  return first.toUpperCase() + rest;
}

/**
 * Runs a system call for the standard library, whose messages may start with a path.
 * @template T
 * @param {() => T} call
 * @param {string} [path]
 * @returns {T}
 */
export function sysCall(call, path) {
  try {
    return call();
  } catch (error) {
    return raiseAsSysError(error, path === undefined ? "" : path + ": ");
  }
}
