// Windows's paths. Inside the runtime every absolute path starts with a slash, so a drive is a directory of the root.

import { nodeProcess } from "../../runtime-js/host.js";

export const onWindows = nodeProcess?.platform === "win32";

/**
 * `c:\dir` becomes `/C:/dir`, and `\\server\share` becomes `/UNC:/server/share`.
 * @param {string} path
 */
export function fromWindowsPath(path) {
  return path
    .replace(/\\/g, "/")
    .replace(/^\/\/(?=[^/])/, "/UNC:/")
    .replace(/^[a-z]:/i, (drive) => `/${drive.toUpperCase()}/`);
}

/**
 * The way back. Node would take the name of the null device for a file's.
 * @param {string} path
 */
export function toWindowsPath(path) {
  return path
    .replace(/^\/UNC:/, "/")
    .replace(/^\/([A-Z]:)\/?/, "$1/")
    .replace(/^nul$/i, "//./nul")
    .replace(/\//g, "\\");
}
