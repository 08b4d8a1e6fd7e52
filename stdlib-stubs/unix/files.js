// The operations of `Unix` on named files and directories.

import { caml_raise_end_of_file } from "../../runtime-js/exceptions.js";
import { nodeFs, nodeProcess } from "../../runtime-js/host.js";
import { caml_int64_of_float, caml_int64_to_float } from "../../runtime-js/int64.js";
import { caml_list_to_js_array } from "../../runtime-js/interop/convert.js";
import { changeDirectory, currentDirectory, hostPath, onPath, onPaths, openPath, placeOf } from "../fs/paths.js";
import { closeDescriptor } from "../io/descriptors.js";
import { failWithCode } from "../io/errors.js";
import { onDescriptor, sizeAsInt, truncateDescriptor } from "./descriptors.js";
import { unixCall } from "./errors.js";

/** The kind bits of a mode, by constructor of `Unix.file_kind`. */
const fileKinds = [0o10, 0o04, 0o02, 0o06, 0o12, 0o01, 0o14];

/**
 * @param {string} caller
 * @param {string} path
 * @param {boolean} large whether the size is an Int64
 * @param {() => any} query
 */
function statRecord(caller, path, large, query) {
  const { dev, ino, mode, nlink, uid, gid, rdev, size = 0, atimeMs, mtimeMs, ctimeMs } = unixCall(caller, path, query);
  const numbers = [dev, ino, fileKinds.indexOf(mode >> 12), mode & 0o7777, nlink, uid, gid, rdev].map((n) => n | 0);
  const times = [atimeMs, mtimeMs, ctimeMs].map((milliseconds = 0) => milliseconds / 1000);
  return [0, ...numbers, large ? caml_int64_of_float(size) : sizeAsInt(caller, path, size), ...times];
}

/** @param {string} path */
function statWithoutFollowing(path) {
  const [fs, place] = placeOf(path);
  return (fs.lstatSync ?? fs.statSync)(place);
}

/**
 * @blocks -> data
 * @param {string} path
 */
export function caml_unix_stat(path) {
  return statRecord("stat", path, false, () => onPath("statSync", path));
}

/**
 * @blocks -> data
 * @param {string} path
 */
export function caml_unix_stat_64(path) {
  return statRecord("stat", path, true, () => onPath("statSync", path));
}

/**
 * @blocks -> data
 * @param {string} path
 */
export function caml_unix_lstat(path) {
  return statRecord("lstat", path, false, () => statWithoutFollowing(path));
}

/**
 * @blocks -> data
 * @param {string} path
 */
export function caml_unix_lstat_64(path) {
  return statRecord("lstat", path, true, () => statWithoutFollowing(path));
}

/**
 * @blocks -> data
 * @param {number} fd
 */
export function caml_unix_fstat(fd) {
  return statRecord("fstat", "", false, () => onDescriptor("fstatSync", fd));
}

/**
 * @blocks -> data
 * @param {number} fd
 */
export function caml_unix_fstat_64(fd) {
  return statRecord("fstat", "", true, () => onDescriptor("fstatSync", fd));
}

/**
 * For the functions that have the same name in Node.
 * @param {string} caller
 * @param {string} path
 * @param {any[]} rest
 */
function pathCall(caller, path, ...rest) {
  return unixCall(caller, path, () => onPath(caller + "Sync", path, ...rest));
}

/**
 * @blocks _
 * @param {string} path
 */
export function caml_unix_unlink(path) {
  return pathCall("unlink", path);
}

/** @type {(from: string, to: string) => number} */
export function caml_unix_rename(from, to) {
  return unixCall("rename", from, () => onPaths("renameSync", from, to));
}

/**
 * @blocks _
 * @type {(follow: any, from: string, to: string) => number}
 */
export function caml_unix_link(follow, from, to) {
  return unixCall("link", to, () => onPaths("linkSync", follow && follow[1] ? resolveLinks(from) : from, to));
}

/**
 * @blocks _
 * @type {(toDirectory: any, target: string, path: string) => number}
 */
export function caml_unix_symlink(_toDirectory, target, path) {
  return unixCall("symlink", path, () => {
    const [fs, place] = placeOf(path);
    return fs.symlinkSync ? fs.symlinkSync(hostPath(target), place) : failWithCode("EPERM");
  });
}

/** @pure */
export function caml_unix_has_symlink() {
  return nodeFs ? 1 : 0;
}

/**
 * @blocks _
 * @param {string} path
 */
export function caml_unix_readlink(path) {
  return pathCall("readlink", path, "latin1");
}

/** @param {string} path */
function resolveLinks(path) {
  const [fs, place] = placeOf(path);
  return fs.realpathSync ? fs.realpathSync.native(place, "latin1") : fs.statSync(place) && place;
}

/**
 * @blocks _
 * @param {string} path
 */
export function caml_unix_realpath(path) {
  return unixCall("realpath", path, () => resolveLinks(path));
}

/** @type {(path: string, size: number) => number} */
export function caml_unix_truncate(path, size) {
  return unixCall("truncate", path, () => {
    const fd = openPath(path, ["WRONLY"], 0);
    try {
      truncateDescriptor(fd, size);
    } finally {
      closeDescriptor(fd);
    }
  });
}

/**
 * @blocks _
 * @type {(path: string, size: any) => number}
 */
export function caml_unix_truncate_64(path, size) {
  return caml_unix_truncate(path, caml_int64_to_float(size));
}

/** @type {(path: string, permissions: number) => number} */
export function caml_unix_chmod(path, permissions) {
  return pathCall("chmod", path, permissions & 0o7777);
}

/** @type {(path: string, user: number, group: number) => number} */
export function caml_unix_chown(path, user, group) {
  return pathCall("chown", path, user, group);
}

/** @type {(mask: number) => number} */
export function caml_unix_umask(mask) {
  return nodeProcess?.umask(mask & 0o777) ?? 0o022;
}

/**
 * @blocks _
 * @type {(path: string, checks: any) => number}
 */
export function caml_unix_access(path, checks) {
  const wanted = caml_list_to_js_array(checks).reduce((bits, check) => bits | (4 >> check), 0);
  return unixCall("access", path, () => {
    const [fs, place] = placeOf(path);
    if (fs.accessSync) fs.accessSync(place, wanted);
    else if (wanted & ~(fs.statSync(place).mode >> 6)) failWithCode("EACCES");
  });
}

/**
 * Two zeros stand for now.
 * @type {(path: string, accessed: number, modified: number) => number}
 */
export function caml_unix_utimes(path, accessed, modified) {
  if (!accessed && !modified) accessed = modified = Date.now() / 1000;
  // Node takes a negative number for the present time, but not a negative numeral.
  return pathCall("utimes", path, String(accessed), String(modified));
}

/** @type {(path: string, permissions: number) => number} */
export function caml_unix_mkdir(path, permissions) {
  return pathCall("mkdir", path, permissions & 0o7777);
}

/**
 * @blocks _
 * @param {string} path
 */
export function caml_unix_rmdir(path) {
  return pathCall("rmdir", path);
}

/**
 * @blocks _
 * @param {string} path
 */
export function caml_unix_chdir(path) {
  return unixCall("chdir", path, () => changeDirectory(path));
}

/** @returns {string} */
export function caml_unix_getcwd() {
  return unixCall("getcwd", "", currentDirectory);
}

/** @typedef {{ path: string, unread?: string[] }} Directory a closed one has no `unread` */

/** @param {string} path */
function listBackwards(path) {
  return [".", "..", ...onPath("readdirSync", path, "latin1")].reverse();
}

/**
 * @blocks _
 * @param {string} path
 */
export function caml_unix_opendir(path) {
  return unixCall("opendir", path, () => ({ unread: listBackwards(path), path: resolveLinks(path) }));
}

/**
 * @param {string} caller
 * @param {Directory} directory
 * @returns {string[]}
 */
function unreadEntries(caller, directory) {
  return unixCall(caller, "", () => directory.unread ?? failWithCode("EBADF"));
}

/** @param {Directory} directory */
export function caml_unix_readdir(directory) {
  return unreadEntries("readdir", directory).pop() ?? caml_raise_end_of_file();
}

/** @param {Directory} directory */
export function caml_unix_rewinddir(directory) {
  unreadEntries("rewinddir", directory);
  directory.unread = unixCall("rewinddir", "", () => listBackwards(directory.path));
  return 0;
}

/** @param {Directory} directory */
export function caml_unix_closedir(directory) {
  unreadEntries("closedir", directory);
  directory.unread = undefined;
  return 0;
}
