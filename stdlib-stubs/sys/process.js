// The process as `Sys` sees it: arguments, environment, time and commands.

import { EMBEDDED_ENV, ifLinked } from "../../runtime-js/config.js";
import { caml_raise_not_found } from "../../runtime-js/exceptions.js";
import { nodeProcess } from "../../runtime-js/host.js";
import { caml_jsstring_of_string, caml_string_of_jsstring } from "../../runtime-js/string.js";
import { startThread, yieldBeforeBlocking } from "../concurrency/scheduler.js";
import { onWindows } from "../fs/windows.js";
import { standardFiles } from "../io/descriptors.js";
import { sysCall } from "../io/errors.js";
import { deferChild, runReadyChildren } from "../unix/deferred.js";
import { runChild } from "./child.js";

const programArguments = nodeProcess?.argv[1] ? nodeProcess.argv.slice(1) : ["a.out"];

/** @type {any[]} */
let argv = [0, ...programArguments.map(caml_string_of_jsstring)];

/**
 * @blocks -> a=[]
 * @reads
 */
export function caml_sys_argv() {
  return argv;
}

/**
 * @blocks !
 * @param {any[]} replacement
 */
export function caml_sys_modify_argv(replacement) {
  argv = replacement;
  return 0;
}

/** @pure */
export function caml_sys_executable_name() {
  return caml_string_of_jsstring(programArguments[0]);
}

/**
 * @blocks -> data
 * @reads
 */
export function caml_sys_get_argv() {
  return [0, caml_sys_executable_name(), argv];
}

/** Variables from `--setenv` and `Unix.putenv`, which hide the host's. */
export const ownVariables = new Map(EMBEDDED_ENV);

/**
 * The process's variables hide those of `jsoo_env`, which is all the environment that a page has.
 * @returns {Record<string, unknown>[]}
 */
function hostVariables() {
  return [/** @type {any} */ (globalThis).jsoo_env ?? {}, nodeProcess?.env ?? {}];
}

/** The whole environment, each variable as "NAME=value". */
export function environmentEntries() {
  const fromHost = Object.entries(Object.assign({}, ...hostVariables())).map((pair) =>
    pair.map((text) => caml_string_of_jsstring(String(text))),
  );
  const variables = new Map(/** @type {[string, string][]} */ ([...fromHost, ...ownVariables]));
  return [...variables].map((pair) => pair.join("="));
}

/**
 * @blocks -> ()
 * @param {string} variable
 * @reads
 */
export function caml_sys_getenv_opt(variable) {
  if (ownVariables.has(variable)) return [0, ownVariables.get(variable)];
  const [scripted, inherited] = hostVariables().map((variables) => variables[caml_jsstring_of_string(variable)]);
  const value = variable.includes("\0") || (inherited ?? scripted);
  return typeof value === "string" ? [0, caml_string_of_jsstring(value)] : 0;
}

/** @param {string} variable */
export function caml_sys_getenv(variable) {
  return (caml_sys_getenv_opt(variable) || caml_raise_not_found())[1];
}

export const caml_sys_unsafe_getenv = caml_sys_getenv;

/** @blocks -> [] */
export function caml_sys_random_seed() {
  const seed = Uint8Array.from({ length: 12 }, () => Math.random() * 256);
  globalThis.crypto?.getRandomValues(seed);
  return [0, ...seed];
}

/** @type {(command: string) => number} */
export function caml_sys_system_command(command) {
  if (ifLinked(startThread)) yieldBeforeBlocking();
  if (ifLinked(deferChild)) runReadyChildren();
  const [program, ...args] = onWindows ? [command] : ["/bin/sh", "sh", "-c", command];
  const run = () => runChild({ program, args, environment: environmentEntries(), files: standardFiles() });
  return sysCall(run, command).status ?? 255;
}

/**
 * The directories in which the toplevel looks for `init.ml`, beyond the user's own.
 * @pure
 */
export function caml_xdg_defaults() {
  return 0;
}
