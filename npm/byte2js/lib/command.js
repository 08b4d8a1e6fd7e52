// The `byte2js` command: this platform's binary if there is one, and otherwise WebAssembly.
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { createRequire } from "node:module";
import { constants } from "node:os";
import { fileURLToPath } from "node:url";
import { Worker } from "node:worker_threads";

/** @import { Successor } from "./system.js" */

/** As much as the binary gives its threads. */
const STACK_MIB = 256;
const INTERNAL_ERROR = 125;
/** @type {NodeJS.Signals[]} */
const FORWARDED_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT"];

function nativeBinary() {
  if (process.env.BYTE2JS_WASM) return undefined;
  const file = process.platform === "win32" ? "byte2js.exe" : "byte2js";
  try {
    return createRequire(import.meta.url).resolve(`@byte2js/${process.platform}-${process.arch}/bin/${file}`);
  } catch {
    return undefined;
  }
}

/**
 * Runs a program on our streams. Rejects if it cannot be started.
 * @param {Successor} successor
 * @returns {Promise<number | NodeJS.Signals>} Its exit code, or the signal that ended it.
 */
async function handOver({ program, args, env }) {
  const child = spawn(program, args, { stdio: "inherit", env });
  const forward = (/** @type {NodeJS.Signals} */ signal) => child.kill(signal);
  for (const signal of FORWARDED_SIGNALS) process.on(signal, forward);
  try {
    const [code, signal] = await once(child, "exit");
    return code ?? signal;
  } finally {
    for (const signal of FORWARDED_SIGNALS) process.off(signal, forward);
  }
}

/**
 * Only a worker can be given a large stack.
 * @param {string[]} words
 */
async function runWebAssembly(words) {
  const resourceLimits = { stackSizeMb: STACK_MIB };
  // Connecting the worker's streams to ours would make ours non-blocking.
  const options = { workerData: words, resourceLimits, stdout: true, stderr: true };
  const [{ code, successor, temporaries }] = await once(new Worker(new URL("worker.js", import.meta.url), options), "message");
  try {
    return successor ? await handOver(successor) : (code ?? INTERNAL_ERROR);
  } finally {
    for (const file of temporaries) fs.rmSync(file, { force: true });
  }
}

/**
 * @param {string} name The name by which the command was called.
 * @param {string[]} args
 */
export async function runCommand(name, args) {
  process.env.BYTE2JS_BACK_END ||= fileURLToPath(new URL("../wasm/back-end.wasm", import.meta.url));
  const program = nativeBinary();
  const nativeArgs = name === "js_of_ocaml" ? [name, ...args] : args;
  // A binary for another C library cannot be started.
  const native = program ? await handOver({ program, args: nativeArgs }).catch(() => undefined) : undefined;
  /** @type {number | NodeJS.Signals} */
  const ending = native ?? (await runWebAssembly([name, ...args]));
  if (typeof ending === "number") process.exit(ending);
  process.kill(process.pid, ending);
  // Node ignores some signals.
  process.exit(128 + constants.signals[ending]);
}
