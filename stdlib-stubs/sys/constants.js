// What `Sys` says about the platform: a 32-bit little-endian Unix, whatever the host.

/** @pure */
export function caml_sys_get_config() {
  return [0, "Unix", 32, 0];
}

/**
 * Libraries look for this name to choose their JavaScript code paths.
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
  return 1;
}

/** @pure */
export function caml_sys_const_big_endian() {
  return 0;
}

export const caml_sys_const_ostype_win32 = caml_sys_const_big_endian;
export const caml_sys_const_ostype_cygwin = caml_sys_const_big_endian;
export const caml_sys_const_naked_pointers_checked = caml_sys_const_big_endian;

/** @pure */
export function caml_runtime_variant() {
  return "";
}

export const caml_runtime_parameters = caml_runtime_variant;
