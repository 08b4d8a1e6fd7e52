// What `Sys` says about the platform: 32-bit and little-endian, and Unix unless Node runs on Windows.

import { onWindows } from "../fs/windows.js";

/**
 * @blocks -> data
 * @pure
 */
export function caml_sys_get_config() {
  return [0, onWindows ? "Win32" : "Unix", 32, 0];
}

/**
 * Libraries look for this name to choose their JavaScript code paths.
 * @blocks -> ()
 * @pure
 */
export function caml_sys_const_backend_type() {
  return [0, "js_of_ocaml"];
}

/** @pure */
export function caml_sys_const_word_size() {
  return 32;
}

export const caml_sys_const_int_size = caml_sys_const_word_size;

/**
 * V8's limits: about this many elements in an array, and four times as many characters in a string.
 * @pure
 */
export function caml_sys_const_max_wosize() {
  return 0x7fffffa;
}

/** @pure */
export function caml_sys_const_ostype_unix() {
  return +!onWindows;
}

/** @pure */
export function caml_sys_const_ostype_win32() {
  return +onWindows;
}

/** @pure */
export function caml_sys_const_big_endian() {
  return 0;
}

export const caml_sys_const_ostype_cygwin = caml_sys_const_big_endian;
export const caml_sys_const_naked_pointers_checked = caml_sys_const_big_endian;

/** @pure */
export function caml_runtime_variant() {
  return "";
}

export const caml_runtime_parameters = caml_runtime_variant;

/**
 * Where a toplevel's `.cmi` files are.
 * @pure
 */
export function caml_sys_const_standard_library_default() {
  return "/static/cmis";
}

/**
 * The library's folder, and the folder that a relative one was resolved from, if any.
 * @blocks -> data
 * @param {string} folder
 * @pure
 */
export function caml_sys_get_stdlib_dirs(folder) {
  return [0, folder, 0];
}

/**
 * `None` and the empty list: there is no ocamlrun to name, and no folder of shared libraries.
 * @pure
 */
export function caml_sys_proc_self_exe() {
  return 0;
}

export const caml_dynlink_parse_ld_conf = caml_sys_proc_self_exe;
