// Child processes and signals. A child runs to its end in one go: at once, or, if it reads a pipe that is
// still being written, when its output, its status or its work is first needed.

import { ifLinked } from "../../runtime-js/config.js";
import { nodeRequire } from "../../runtime-js/config.js";
import { nodeFs, nodeProcess } from "../../runtime-js/host.js";
import { caml_list_of_js_array, caml_list_to_js_array } from "../../runtime-js/interop/convert.js";
import { caml_string_of_jsstring } from "../../runtime-js/string.js";
import { directoryChanges, hostDirectory, hostPath } from "../fs/paths.js";
import { fileOf, releaseFile, standardFiles } from "../io/descriptors.js";
import { failWithCode } from "../io/errors.js";
import { pipeDevice } from "../io/pipe.js";
import { caml_sys_exit, exitAtOnce } from "../program.js";
import { runChild } from "../sys/child.js";
import {
  blockedSignals,
  caml_sys_convert_signal_number,
  caml_sys_rev_convert_signal_number,
  canonicalSignal,
  deliverSignal,
  pendingSignals,
} from "../sys/signals.js";
import { afterFeeding } from "../concurrency/reading.js";
import { startThread, yieldBeforeBlocking } from "../concurrency/scheduler.js";
import { PATIENCE, deferChild, deferredChildren, forgetChild, runReadyChildren } from "./deferred.js";
import { unixCall } from "./errors.js";
import { caml_unix_environment, caml_unix_getpid } from "./identity.js";

/**
 * @typedef {object} Child
 * @property {any} [status] a `Unix.process_status`, once it has ended
 * @property {(status?: any) => void} finish runs it, or ends it unrun with that status
 * @property {number} [polledSince] when `WNOHANG` first found it waiting for more than `polledChunks` of input
 * @property {number} [polledChunks]
 */

/**
 * Those not yet waited for, by process id.
 * @type {Map<number, Child>}
 */
const children = new Map();

/** A child that has not started has no id of its own, so ids are ours. They lie above any that a system gives. */
let lastChildId = 1 << 30;

/** @param {{ status: number | null, signal: string | null }} result */
function statusOf({ status, signal }) {
  return signal ? [1, caml_sys_rev_convert_signal_number(nodeRequire("os").constants.signals[signal])] : [0, status];
}

/**
 * Fixes now the directory and environment that the child will have, and gives the function that runs it.
 * @param {string} program
 * @param {any[]} args an OCaml array, starting with the name that the program sees
 * @param {any[]} environment an OCaml array of "NAME=value"
 * @param {boolean} searchesPath
 * @param {import("../sys/child.js").Command["files"]} files
 */
function prepareChild(program, args, environment, searchesPath, files) {
  runReadyChildren();
  const command = { program: findProgram(program, searchesPath), args: args.slice(1), environment: environment.slice(1) };
  const changes = directoryChanges;
  let directory = "";
  try {
    directory = hostDirectory();
  } catch {
    // It has been removed, and can only be inherited.
  }
  return () => runChild({ ...command, files, directory: changes === directoryChanges ? undefined : directory });
}

/**
 * Node would search the child's PATH rather than ours, and too late for a child that is put off.
 * @param {string} program
 * @param {boolean} searchesPath
 */
function findProgram(program, searchesPath) {
  const fs = nodeFs ?? failWithCode("ENOSYS");
  if (nodeProcess?.platform === "win32") return program;
  const search = searchesPath && !program.includes("/");
  const directories = search ? (nodeProcess?.env.PATH ?? "/bin:/usr/bin").split(":") : [program[0] === "/" ? "/" : ""];
  const candidates = directories.map((directory) => `${caml_string_of_jsstring(directory || ".")}/${program}`);
  const isFile = (/** @type {string} */ path) => fs.existsSync(hostPath(path)) && fs.statSync(hostPath(path)).isFile();
  const found = candidates.filter(isFile);
  return (
    found.find((path) => fs.statSync(hostPath(path)).mode & 0o111) ?? failWithCode(found.length ? "EACCES" : "ENOENT")
  );
}

/**
 * @blocks _
 * @type {(program: string, args: any[], environment: any, searchesPath: number, fds: number[]) => number}
 */
export function caml_unix_spawn(program, args, environment, searchesPath, fds) {
  if (ifLinked(startThread)) yieldBeforeBlocking();
  return unixCall("create_process", program, () => {
    const files = fds.slice(1).map((fd) => fileOf(fd));
    const run = prepareChild(program, args, environment[1] ?? caml_unix_environment(), !!searchesPath, files);
    const [input, ...outputs] = files.map((file) => (file.device === pipeDevice ? file.handle.pipe : undefined));
    /** @type {Child} */
    const child = {
      finish(status) {
        outputs.forEach((pipe) => pipe?.producers.delete(child.finish));
        const isDeferred = forgetChild(child.finish);
        try {
          child.status = status ?? statusOf(run());
        } catch (/** @type {any} */ error) {
          // Once it has been put off, a failure to start can show only in its status.
          if (!error.code || !isDeferred) throw error;
        } finally {
          child.status = child.status ?? [0, 127];
          files.forEach(releaseFile);
        }
      },
    };
    files.forEach((file) => file.references++);
    if (input?.writable) {
      outputs.forEach((pipe) => pipe?.producers.add(child.finish));
      deferChild(child.finish, input);
    } else child.finish();
    children.set(++lastChildId, child);
    return lastChildId;
  });
}

/**
 * Whether a child is to go on waiting for its input. It may not want any, so polling cannot be in vain for ever.
 * @param {Child} child
 */
function staysRunning(child) {
  const input = deferredChildren.get(child.finish);
  if (!input) return false;
  if (child.polledChunks !== input.chunks.length) child.polledSince = Date.now();
  child.polledChunks = input.chunks.length;
  return Date.now() - (child.polledSince ?? 0) < PATIENCE;
}

/**
 * @param {string} caller
 * @param {number} pid any child, unless positive
 * @param {boolean} polls
 */
function reap(caller, pid, polls) {
  return unixCall(caller, "", () => {
    runReadyChildren();
    const ids = pid > 0 ? [pid] : [...children.keys()];
    const childOf = (/** @type {number} */ id) => children.get(id) ?? failWithCode("ECHILD");
    if (!ids.length) failWithCode("ECHILD");
    const id = ids.find((id) => childOf(id).status) ?? ids.find((id) => !(polls && staysRunning(childOf(id))));
    if (!id) return [0, 0, [0, 0]];
    const child = childOf(id);
    children.delete(id);
    if (!child.status) child.finish();
    return [0, id, child.status];
  });
}

/**
 * @blocks -> data
 * @type {(flags: any, pid: number) => any}
 */
export function caml_unix_waitpid(flags, pid) {
  const WNOHANG = 0;
  const [polls, child] = [caml_list_to_js_array(flags).includes(WNOHANG), children.get(pid)];
  if (ifLinked(startThread) && child && !polls) return afterFeeding(child.finish, () => reap("waitpid", pid, false));
  return reap("waitpid", pid, polls);
}

/** @blocks -> data */
export function caml_unix_wait() {
  return reap("wait", -1, false);
}

/**
 * Node cannot replace itself, so it runs the program and then ends as that did.
 * @type {(caller: string, program: string, args: any[], environment: any[]) => never}
 */
function replaceProcess(caller, program, args, environment) {
  const run = () => prepareChild(program, args, environment, caller.includes("p"), standardFiles())();
  const { status, signal } = unixCall(caller, program, run);
  if (signal) nodeProcess?.kill(nodeProcess.pid, signal);
  return caml_sys_exit(status ?? 255);
}

/**
 * @blocks _
 * @type {(program: string, args: any[]) => never}
 */
export function caml_unix_execv(program, args) {
  return replaceProcess("execv", program, args, caml_unix_environment());
}

/**
 * @blocks _
 * @type {(program: string, args: any[]) => never}
 */
export function caml_unix_execvp(program, args) {
  return replaceProcess("execvp", program, args, caml_unix_environment());
}

/**
 * @blocks _
 * @type {(program: string, args: any[], environment: any[]) => never}
 */
export function caml_unix_execve(program, args, environment) {
  return replaceProcess("execve", program, args, environment);
}

/**
 * @blocks _
 * @type {(program: string, args: any[], environment: any[]) => never}
 */
export function caml_unix_execvpe(program, args, environment) {
  return replaceProcess("execvpe", program, args, environment);
}

export const caml_unix_exit = exitAtOnce;

/** @type {(pid: number, signal: number) => number} */
export function caml_unix_kill(pid, signal) {
  const child = children.get(pid);
  if (child) {
    if (signal && !child.status) child.finish([1, canonicalSignal(signal)]);
  } else if (pid !== caml_unix_getpid() || !deliverSignal(canonicalSignal(signal))) {
    const number = caml_sys_convert_signal_number(signal);
    unixCall("kill", "", () => void (nodeProcess ?? failWithCode("ENOSYS")).kill(pid, number));
  }
  return 0;
}

/**
 * @blocks -> data
 * @type {(command: number, list: any) => any}
 */
export function caml_unix_sigprocmask(command, list) {
  const [SET_MASK, UNBLOCK] = [0, 2];
  const previous = caml_list_of_js_array([...blockedSignals]);
  if (command === SET_MASK) blockedSignals.clear();
  for (const signal of caml_list_to_js_array(list))
    blockedSignals[command === UNBLOCK ? "delete" : "add"](canonicalSignal(signal));
  for (const signal of pendingSignals) {
    if (!blockedSignals.has(signal) && pendingSignals.delete(signal)) caml_unix_kill(caml_unix_getpid(), signal);
  }
  return previous;
}

export const caml_thread_sigmask = caml_unix_sigprocmask;

/** @blocks -> data */
export function caml_unix_sigpending() {
  return caml_list_of_js_array([...pendingSignals]);
}
