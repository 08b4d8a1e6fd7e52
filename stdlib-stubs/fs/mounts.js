// `Sys_js`: files that a program puts in memory, and directories that it fills on demand.

import { stringOfByteArray } from "../../runtime-js/byte-array.js";
import { caml_list_of_js_array } from "../../runtime-js/interop/convert.js";
import { CHANNEL_BUFFER_SIZE } from "../io/channel.js";
import { closeDescriptor, fileOf, readOpenFile } from "../io/descriptors.js";
import { sysCall } from "../io/errors.js";
import { memoryFs, plantInMemory } from "./memory.js";
import { absolutePath, addToMemory, isWithin, memoryRoots, openPath } from "./paths.js";

/**
 * By directory: a callback that gives the optional contents of a missing file.
 * @type {Map<string, (prefix: string, path: string) => any>}
 */
const loaders = new Map();

/** @param {string} directory */
function withSlash(directory) {
  return directory.replace(/\/?$/, "/");
}

/** @param {string} path an absolute path that belongs in memory */
export function loadOnDemand(path) {
  try {
    return void memoryFs.statSync(path);
  } catch {
    // It is missing, so the innermost mount may have it.
  }
  const directory = [...loaders.keys()].filter((candidate) => isWithin(path, candidate)).sort().pop();
  if (!directory) return;
  const prefix = withSlash(directory);
  const contents = loaders.get(directory)?.(prefix, path.slice(prefix.length));
  if (contents) plantInMemory(path, contents[1]);
}

/**
 * @blocks !
 * @param {string} path
 * @param {(prefix: string, path: string) => any} loader
 */
export function caml_mount_autoload(path, loader) {
  const directory = absolutePath(path);
  sysCall(() => addToMemory(directory), path);
  loaders.set(directory, loader);
  return 0;
}

/** @param {string} path */
export function caml_unmount(path) {
  const directory = absolutePath(path);
  if (loaders.delete(directory)) removeBelow(directory);
  memoryRoots.delete(directory);
  return 0;
}

/** @param {string} directory */
function removeBelow(directory) {
  for (const entry of memoryFs.readdirSync(directory)) {
    const path = withSlash(directory) + entry;
    const isDirectory = memoryFs.statSync(path).entries;
    if (isDirectory) removeBelow(path);
    memoryFs[isDirectory ? "rmdirSync" : "unlinkSync"](path);
  }
}

/** @blocks -> data */
export function caml_list_mount_point() {
  return caml_list_of_js_array([...new Set([...loaders.keys(), "/static", "/"])].map(withSlash));
}

/**
 * @param {string} path
 * @param {string} contents
 */
export function caml_create_file(path, contents) {
  sysCall(() => addToMemory(absolutePath(path), contents), path);
  return 0;
}

/** @param {string} path */
export function caml_read_file_content(path) {
  return sysCall(() => readWholeFile(path), path);
}

/** @param {string} path */
function readWholeFile(path) {
  const fd = openPath(path, [], 0);
  const bytes = new Uint8Array(CHANNEL_BUFFER_SIZE);
  let contents = "";
  try {
    for (let count; (count = readOpenFile(fileOf(fd), bytes, 0, bytes.length)); ) {
      contents += stringOfByteArray(bytes, 0, count);
    }
    return contents;
  } finally {
    closeDescriptor(fd);
  }
}
