// The externals that only the Windows build of the Unix library declares. OCaml 4 starts their names with `win_`.

import { caml_channel_descriptor } from "./io/channel.js";
import { caml_unix_inchannel_of_filedescr, caml_unix_outchannel_of_filedescr } from "./unix/descriptors.js";
import { caml_unix_closedir, caml_unix_opendir, caml_unix_readdir } from "./unix/files.js";

/**
 * There are no Windows sockets to start or stop.
 * @pure
 */
export function caml_unix_startup() {
  return 0;
}

/**
 * @pure
 * @param {number} fd
 */
export function caml_unix_filedescr_of_fd(fd) {
  return fd;
}

/**
 * @blocks -> data
 * @param {string} pattern a folder, then `*.*`, which is all that `Unix.opendir` asks for
 * @returns {any[]} the first entry, and a handle for the rest
 */
export function caml_unix_findfirst(pattern) {
  const directory = caml_unix_opendir(pattern.replace(/\*\.\*$/, "") || ".");
  return [0, caml_unix_readdir(directory), directory];
}

export const caml_unix_cleanup = caml_unix_startup;
export const caml_unix_findnext = caml_unix_readdir;
export const caml_unix_findclose = caml_unix_closedir;

export const win_startup = caml_unix_startup;
export const win_cleanup = caml_unix_cleanup;
export const win_handle_fd = caml_unix_filedescr_of_fd;
export const win_findfirst = caml_unix_findfirst;
export const win_findnext = caml_unix_findnext;
export const win_findclose = caml_unix_findclose;
export const win_filedescr_of_channel = caml_channel_descriptor;
export const win_inchannel_of_filedescr = caml_unix_inchannel_of_filedescr;
export const win_outchannel_of_filedescr = caml_unix_outchannel_of_filedescr;
