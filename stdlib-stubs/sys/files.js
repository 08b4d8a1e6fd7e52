// The file operations of `Sys` and `Stdlib`.

import { caml_list_to_js_array } from "../../runtime-js/interop/convert.js";
import { changeDirectory, currentDirectory, onPath, onPaths, openPath, placeOf } from "../fs/paths.js";
import { onWindows } from "../fs/windows.js";
import { KIND_DIRECTORY, KIND_MASK, KIND_REGULAR, closeDescriptor } from "../io/descriptors.js";
import { sysCall } from "../io/errors.js";
import { caml_sys_getenv_opt } from "./process.js";

/** By constructor of `Stdlib.open_flag`. Appending implies writing, and the two modes mean nothing. */
const openFlags = [[], ["WRONLY"], ["WRONLY", "APPEND"], ["CREAT"], ["TRUNC"], ["EXCL"], [], [], ["NONBLOCK"]];

/**
 * @blocks _
 * @param {string} path
 * @param {any} flags
 * @param {number} permissions
 */
export function caml_sys_open(path, flags, permissions) {
  const names = caml_list_to_js_array(flags).flatMap((flag) => openFlags[flag]);
  return sysCall(() => openPath(path, names, permissions), path);
}

/**
 * ocamlrun reports no failure here, and libraries close descriptors that their channel has closed.
 * @param {number} fd
 */
export function caml_sys_close(fd) {
  try {
    closeDescriptor(fd);
  } catch (/** @type {any} */ error) {
    if (!error.code) throw error;
  }
  return 0;
}

/** @param {string} path */
export function caml_sys_file_exists(path) {
  try {
    const [fs, place] = placeOf(path);
    return (fs.existsSync ?? fs.statSync)(place) ? 1 : 0;
  } catch (/** @type {any} */ error) {
    if (!error.code) throw error;
    return 0;
  }
}

/** @param {string} path */
function kindOf(path) {
  return sysCall(() => onPath("statSync", path), path).mode & KIND_MASK;
}

/** @param {string} path */
export function caml_sys_is_directory(path) {
  return +(kindOf(path) === KIND_DIRECTORY);
}

/** @param {string} path */
export function caml_sys_is_regular_file(path) {
  return +(kindOf(path) === KIND_REGULAR);
}

/** @param {string} path */
export function caml_sys_remove(path) {
  sysCall(() => onPath("unlinkSync", path), path);
  return 0;
}

/**
 * @param {string} from
 * @param {string} to
 */
export function caml_sys_rename(from, to) {
  sysCall(() => onPaths("renameSync", from, to));
  return 0;
}

/**
 * @param {string} path
 * @param {number} permissions
 */
export function caml_sys_mkdir(path, permissions) {
  sysCall(() => onPath("mkdirSync", path, permissions & 0o7777), path);
  return 0;
}

/** @param {string} path */
export function caml_sys_rmdir(path) {
  sysCall(() => onPath("rmdirSync", path), path);
  return 0;
}

/**
 * @blocks -> []
 * @param {string} path
 */
export function caml_sys_read_directory(path) {
  return [0, ...sysCall(() => onPath("readdirSync", path, "latin1"), path)];
}

/** @param {string} path */
export function caml_sys_chdir(path) {
  sysCall(() => changeDirectory(path), path);
  return 0;
}

export function caml_sys_getcwd() {
  return sysCall(currentDirectory);
}

/**
 * Only Windows asks the system for it.
 * @reads
 */
export function caml_sys_temp_dir_name() {
  if (!onWindows) return "";
  return (caml_sys_getenv_opt("TEMP") || caml_sys_getenv_opt("TMP") || [0, "."])[1];
}
