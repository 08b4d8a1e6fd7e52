// Which file system a path belongs to. In a browser all are in memory. On Node they are the host's,
// apart from `/static` and what `--file`, `Sys_js` and other scripts put over them.

import { EMBEDDED_FILES, ifLinked, nodeRequire } from "../../runtime-js/config.js";
import { nodeFs, nodeProcess } from "../../runtime-js/host.js";
import { caml_string_of_jsstring } from "../../runtime-js/string.js";
import { KIND_DIRECTORY, KIND_MASK, addDescriptor, newOpenFile } from "../io/descriptors.js";
import { failWithCode } from "../io/errors.js";
import { deferChild, runReadyChildren } from "../unix/deferred.js";
import { memoryFs, plantInMemory } from "./memory.js";
import { caml_mount_autoload, loadOnDemand } from "./mounts.js";
import { fromWindowsPath, onWindows, toWindowsPath } from "./windows.js";

/**
 * A file system, which is Node's `fs` or `memoryFs`, and a path in the form that it takes.
 * @typedef {[fs: any, path: any]} Place
 */

/** Where relative names given to `--file` go, and where a program starts in a browser. */
const STATIC = "/static";

/**
 * On Node, the files and directories that are in memory with everything below them.
 * @type {Set<string>}
 */
export const memoryRoots = new Set();

/** The current directory when it is in memory. */
let memoryDirectory = nodeFs ? "" : STATIC;

let populated = false;

function populate() {
  if (populated) return;
  populated = true;
  if (!nodeFs) [STATIC, "/tmp"].forEach((directory) => plantInMemory(directory));
  else if (!nodeFs.existsSync(STATIC)) addToMemory(STATIC);
  for (const [path, contents] of EMBEDDED_FILES) addToMemory(absolutePath(path, STATIC), contents);
}

/**
 * Makes a file or a directory in memory. On Node it covers as little of the host as it can.
 * @param {string} path an absolute path
 * @param {string} [contents] absent for a directory
 */
export function addToMemory(path, contents) {
  populate();
  plantInMemory(path, contents);
  let top = "";
  for (const part of path.split("/").slice(1)) {
    top += "/" + part;
    if (!nodeFs?.existsSync(hostPath(top))) break;
  }
  memoryRoots.add(top);
}

/**
 * @param {string} path
 * @param {string} directory
 */
export function isWithin(path, directory) {
  return (path + "/").startsWith(directory === "/" ? "/" : directory + "/");
}

export function currentDirectory() {
  if (!memoryDirectory) return hostDirectory();
  return onWindows ? toWindowsPath(memoryDirectory) : memoryDirectory;
}

/**
 * `process.cwd` gives only UTF-8, and remembers its answer even if the directory is renamed.
 * @returns {string}
 */
export function hostDirectory() {
  if (nodeProcess && onWindows) return caml_string_of_jsstring(nodeProcess.cwd());
  return nodeFs?.realpathSync.native(".", "latin1") ?? "/";
}

/** How often the host's directory has been changed. */
export let directoryChanges = 0;

/** @param {Buffer} path */
function changeHostDirectory(path) {
  const fs = nodeRequire("fs");
  // `process.chdir` takes only UTF-8. Linux has another name for a directory that is open.
  const handle = path.equals(nodeRequire("buffer").Buffer.from(path.toString())) ? undefined : fs.openSync(path);
  try {
    nodeProcess?.chdir(handle ? `/proc/self/fd/${handle}` : path.toString());
    directoryChanges++;
  } finally {
    if (handle) fs.closeSync(handle);
  }
}

/** @param {string} path */
function withSlashes(path) {
  return onWindows ? fromWindowsPath(path) : path;
}

/**
 * @param {string} path
 * @param {string} [base]
 */
export function absolutePath(path, base) {
  const parts = [];
  path = withSlashes(path);
  for (const part of (path[0] === "/" ? path : `${base ?? withSlashes(currentDirectory())}/${path}`).split("/")) {
    if (part === "..") parts.pop();
    else if (part && part !== ".") parts.push(part);
  }
  return "/" + parts.join("/");
}

/**
 * A name that is not valid UTF-8 reaches Node only as a buffer.
 * @param {string} path
 */
export function hostPath(path) {
  return nodeRequire("buffer").Buffer.from(onWindows ? toWindowsPath(path) : path, "latin1");
}

/**
 * @param {string} path
 * @returns {Place}
 */
export function placeOf(path) {
  if (!path || path.includes("\0")) failWithCode("ENOENT");
  if (ifLinked(deferChild)) runReadyChildren();
  populate();
  // Asking for the current directory takes a system call, which fails if it has been removed.
  const mayBeInMemory = memoryDirectory || [...memoryRoots].some((top) => top !== STATIC || path.includes("static"));
  if (nodeFs && !mayBeInMemory) return [nodeFs, hostPath(path)];
  const absolute = absolutePath(path);
  if (nodeFs && ![...memoryRoots].some((top) => isWithin(absolute, top))) {
    return [nodeFs, hostPath(memoryDirectory ? absolute : path)];
  }
  if (ifLinked(caml_mount_autoload)) loadOnDemand(absolute);
  return [memoryFs, absolute];
}

/**
 * Calls a function of the file system that holds `path`, with the path as its first argument.
 * @param {string} method
 * @param {string} path
 * @param {any[]} rest
 */
export function onPath(method, path, ...rest) {
  const [fs, place] = placeOf(path);
  return fs[method] ? fs[method](place, ...rest) : failWithCode("ENOSYS");
}

/**
 * Likewise, for a function of two paths.
 * @param {string} method
 * @param {string} from
 * @param {string} to
 */
export function onPaths(method, from, to) {
  const [fs, target] = placeOf(to);
  if (placeOf(from)[0] !== fs) failWithCode("EXDEV");
  onPath(method, from, target);
}

/** @param {string} path */
export function changeDirectory(path) {
  const [fs, place] = placeOf(path);
  if ((fs.statSync(place).mode & KIND_MASK) !== KIND_DIRECTORY) failWithCode("ENOTDIR");
  if (fs === nodeFs) changeHostDirectory(place);
  memoryDirectory = fs === nodeFs ? "" : place;
}

/**
 * Opens a file and gives its descriptor.
 * @param {string} path
 * @param {string[]} flagNames as in C, less "O_"
 * @param {number} permissions
 */
export function openPath(path, flagNames, permissions) {
  const [fs, place] = placeOf(path);
  const flags = flagNames.reduce((all, flag) => all | fs.constants["O_" + flag], 0);
  const file = newOpenFile(fs, fs.openSync(place, flags, permissions & 0o7777));
  file.positioned = fs !== nodeFs;
  file.appends = flagNames.includes("APPEND");
  file.nonBlocking = flagNames.includes("NONBLOCK");
  return addDescriptor(file);
}
