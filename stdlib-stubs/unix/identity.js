// The environment, and who and where the process is.

import { nodeRequire } from "../../runtime-js/config.js";
import { caml_raise_not_found } from "../../runtime-js/exceptions.js";
import { nodeFs, nodeProcess } from "../../runtime-js/host.js";
import { caml_js_to_array } from "../../runtime-js/interop/convert.js";
import { caml_jsstring_of_string, caml_string_of_jsstring } from "../../runtime-js/string.js";
import { failWithCode } from "../io/errors.js";
import { environmentEntries, ownVariables } from "../sys/process.js";
import { unixCall } from "./errors.js";

/** @type {(variable: string, value: string) => number} */
export function caml_unix_putenv(variable, value) {
  if ((variable + value).includes("\0")) unixCall("putenv", variable, () => failWithCode("EINVAL"));
  ownVariables.set(variable, value);
  if (nodeProcess) nodeProcess.env[caml_jsstring_of_string(variable)] = caml_jsstring_of_string(value);
  return 0;
}

/** @blocks -> [] */
export function caml_unix_environment() {
  return [0, ...environmentEntries()];
}

export const caml_unix_environment_unsafe = caml_unix_environment;

/**
 * @pure
 * @returns {number}
 */
export function caml_unix_getpid() {
  return nodeProcess?.pid ?? 1;
}

/**
 * @reads
 * @returns {number}
 */
export function caml_unix_getppid() {
  return nodeProcess?.ppid ?? 0;
}

// Where there are no users, these give 1, as OCaml does on Windows.

/** @reads */
export function caml_unix_getuid() {
  return (nodeProcess?.getuid?.() ?? 1) | 0;
}

/** @reads */
export function caml_unix_geteuid() {
  return (nodeProcess?.geteuid?.() ?? 1) | 0;
}

/** @reads */
export function caml_unix_getgid() {
  return (nodeProcess?.getgid?.() ?? 1) | 0;
}

/** @reads */
export function caml_unix_getegid() {
  return (nodeProcess?.getegid?.() ?? 1) | 0;
}

/**
 * @blocks -> []
 * @reads
 */
export function caml_unix_getgroups() {
  return caml_js_to_array(nodeProcess?.getgroups?.() ?? [1]);
}

/**
 * @param {string} method of Node's `process`, with the same name in `Unix`
 * @param {any[]} args
 */
function changeIdentity(method, ...args) {
  const host = /** @type {any} */ (nodeProcess);
  return unixCall(method, "", () => (host?.[method] ? host[method](...args) : failWithCode("EPERM")));
}

/**
 * @blocks _
 * @param {number} user
 */
export function caml_unix_setuid(user) {
  return changeIdentity("setuid", user >>> 0);
}

/**
 * @blocks _
 * @param {number} group
 */
export function caml_unix_setgid(group) {
  return changeIdentity("setgid", group >>> 0);
}

/**
 * @blocks _
 * @param {number[]} groups
 */
export function caml_unix_setgroups(groups) {
  return changeIdentity("setgroups", groups.slice(1));
}

/** @type {(user: string, group: number) => number} */
export function caml_unix_initgroups(user, group) {
  return changeIdentity("initgroups", caml_jsstring_of_string(user), group >>> 0);
}

/**
 * @blocks _
 * @param {number} increment
 */
export function caml_unix_nice(increment) {
  return unixCall("nice", "", () => {
    const os = nodeRequire("os") ?? failWithCode("ENOSYS");
    os.setPriority(Math.max(-20, Math.min(19, os.getPriority() + increment)));
    return os.getPriority();
  });
}

export function caml_unix_gethostname() {
  return caml_string_of_jsstring(nodeRequire("os")?.hostname() ?? globalThis.location?.hostname ?? "localhost");
}

/**
 * The fields of the first line of a file such as /etc/passwd that has `wanted` in that column.
 * @param {string} path
 * @param {number} column
 * @param {string} wanted
 */
function findEntry(path, column, wanted) {
  const lines = nodeFs?.existsSync(path) ? nodeFs.readFileSync(path, "latin1").split("\n") : [];
  const entries = lines.map((line) => line.split(":")).filter((fields) => fields.length > 3);
  return entries.find((fields) => fields[column] === wanted) ?? caml_raise_not_found();
}

/** @param {string[]} fields */
function userRecord([login, password, user, group, fullName = "", home = "", shell = ""]) {
  return [0, login, password, +user | 0, +group | 0, fullName, home, shell];
}

/** @param {string[]} fields */
function groupRecord([groupName, password, group, members]) {
  return [0, groupName, password, +group | 0, [0, ...members.split(",").filter(Boolean)]];
}

/**
 * @blocks -> data
 * @param {string} login
 */
export function caml_unix_getpwnam(login) {
  return userRecord(findEntry("/etc/passwd", 0, login));
}

/**
 * @blocks -> data
 * @param {number} user
 */
export function caml_unix_getpwuid(user) {
  return userRecord(findEntry("/etc/passwd", 2, String(user >>> 0)));
}

/**
 * @blocks -> data
 * @param {string} groupName
 */
export function caml_unix_getgrnam(groupName) {
  return groupRecord(findEntry("/etc/group", 0, groupName));
}

/**
 * @blocks -> data
 * @param {number} group
 */
export function caml_unix_getgrgid(group) {
  return groupRecord(findEntry("/etc/group", 2, String(group >>> 0)));
}

/** @blocks _ */
export function caml_unix_getlogin() {
  return unixCall(
    "getlogin",
    "",
    () => nodeRequire("os")?.userInfo({ encoding: "latin1" }).username ?? failWithCode("ENOENT"),
  );
}
