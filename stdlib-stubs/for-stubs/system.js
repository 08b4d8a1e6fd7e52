// What stubs may ask about the host, channels and system errors.

import { caml_raise_sys_error } from "../../runtime-js/exceptions.js";
import { nodeFs, nodeProcess } from "../../runtime-js/host.js";
import { caml_jsstring_of_string, caml_string_of_jsstring } from "../../runtime-js/string.js";
import { CHANNEL_BUFFER_SIZE } from "../io/channel.js";
import { raiseAsSysError } from "../io/errors.js";
import { readFromChannel } from "../io/input.js";
import { writeToChannel } from "../io/output.js";
import { caml_ml_pos_in, caml_ml_pos_out, caml_ml_seek_in, caml_ml_seek_out } from "../io/position.js";
import { caml_sys_get_config } from "../sys/constants.js";
import { caml_sys_argv, caml_sys_executable_name, caml_sys_getenv_opt, ownVariables } from "../sys/process.js";
import { caml_unix_read_bigarray } from "../unix/descriptors.js";
import { unixCall } from "../unix/errors.js";

export const caml_argv = caml_sys_argv();
export const caml_executable_name = caml_sys_executable_name();
export const os_type = caml_sys_get_config()[1];
export const jsoo_is_win32 = nodeProcess?.platform === "win32";

export function fs_node_supported() {
  return !!nodeFs;
}

/** @pure */
export function caml_is_js() {
  return 1;
}

/**
 * @param {string} variable
 * @returns {string | undefined} both are JavaScript's text
 */
export function jsoo_sys_getenv(variable) {
  /** @type {any} */
  const found = caml_sys_getenv_opt(caml_string_of_jsstring(variable));
  return found ? caml_jsstring_of_string(found[1]) : undefined;
}

/**
 * @param {string} variable
 * @param {string} value
 */
export function caml_set_static_env(variable, value) {
  ownVariables.set(caml_string_of_jsstring(variable), caml_string_of_jsstring(value));
  return 0;
}

export const caml_io_buffer_size = CHANNEL_BUFFER_SIZE;
export const caml_ml_input_block = readFromChannel;
export const caml_ml_output_ta = writeToChannel;
export const unix_read_bigarray = caml_unix_read_bigarray;
export const caml_pos_in = caml_ml_pos_in;
export const caml_pos_out = caml_ml_pos_out;
export const caml_seek_in = caml_ml_seek_in;
export const caml_seek_out = caml_ml_seek_out;

/**
 * The arguments of `Unix_error`.
 * @param {string} code such as `ENOENT`
 * @param {string} [caller]
 * @param {string} [path]
 * @param {number} [errno]
 * @returns {any[]}
 */
export function make_unix_err_args(code, caller = "", path = "", errno = -9999) {
  try {
    return raiseUnixError({ code, errno }, caller, path);
  } catch (/** @type {any} */ exception) {
    return exception.slice(2);
  }
}

/**
 * @param {{ code: string, errno?: number }} error
 * @param {string} caller
 * @param {string} path
 */
function raiseUnixError(error, caller, path) {
  return unixCall(caml_string_of_jsstring(caller), caml_string_of_jsstring(path), () => {
    throw error;
  });
}

/**
 * @param {any} error one of Node's
 * @param {unknown} asUnixError
 * @param {string} [caller]
 */
export function caml_raise_nodejs_error(error, asUnixError, caller) {
  const path = error.path ?? "";
  if (asUnixError) raiseUnixError(error, caller ?? error.syscall ?? "", path);
  raiseAsSysError(error, path && caml_string_of_jsstring(path) + ": ");
}

/**
 * @param {unknown} asUnixError
 * @param {string} code
 * @param {string} caller
 * @param {string} message
 * @param {string} [path]
 */
export function caml_raise_system_error(asUnixError, code, caller, message, path = "") {
  if (asUnixError) raiseUnixError({ code }, caller, path);
  caml_raise_sys_error(caml_string_of_jsstring(path ? `${path}: ${message}` : message));
}

/**
 * @param {string} path
 * @param {unknown} [asUnixError]
 * @param {string} [caller]
 */
export function caml_raise_no_such_file(path, asUnixError, caller = "") {
  caml_raise_system_error(asUnixError, "ENOENT", caller, "No such file or directory", path);
}
