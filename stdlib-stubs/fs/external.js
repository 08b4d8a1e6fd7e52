// Files that other scripts give the program, such as those from `build-fs` and `--ofs`.

import { caml_string_of_jsstring } from "../../runtime-js/string.js";
import { caml_create_file } from "./mounts.js";

/**
 * @param {string} name JavaScript text
 * @param {string} content one character for each byte
 */
export function jsoo_create_file(name, content) {
  return caml_create_file(caml_string_of_jsstring(name), content);
}

/** A script that ran before the program left its files in a queue. One that runs later calls the function. */
export function caml_fs_init() {
  const queued = /** @type {any} */ (globalThis).jsoo_fs_tmp ?? [];
  Object.assign(globalThis, { jsoo_create_file, jsoo_fs_tmp: [] });
  for (const file of queued) jsoo_create_file(file.name, file.content);
  return 0;
}
