// Running other programs.
import { spawn } from "node:child_process";
import { availableParallelism } from "node:os";

/**
 * Runs a command to its end and gives `{ stdout, stderr, status, seconds }`.
 * `status` is the exit code, a signal's name, or "timeout". Text is latin1 unless `encoding` says
 * otherwise, so that it holds one character a byte, as an OCaml string does.
 */
export function run(command, args = [], { cwd, env, input = "", timeout = 600, encoding = "latin1" } = {}) {
  return new Promise((resolve, reject) => {
    const start = performance.now();
    const child = spawn(command, args, { cwd, env: { ...process.env, ...env } });
    const [stdout, stderr] = [[], []];
    let timedOut = false;
    const timer = setTimeout(() => {
      timedOut = true;
      child.kill("SIGKILL");
      // A grandchild may still hold the pipes.
      child.stdout.destroy();
      child.stderr.destroy();
    }, timeout * 1000);
    child.stdout.on("data", (chunk) => stdout.push(chunk));
    child.stderr.on("data", (chunk) => stderr.push(chunk));
    // A program is free to exit without reading its input.
    child.stdin.on("error", () => {});
    child.stdin.end(input, encoding);
    child.on("error", (error) => {
      clearTimeout(timer);
      reject(new Error(`cannot run ${command}: ${error.message}`));
    });
    child.on("close", (code, signal) => {
      clearTimeout(timer);
      resolve({
        stdout: Buffer.concat(stdout).toString(encoding),
        stderr: Buffer.concat(stderr).toString(encoding),
        status: timedOut ? "timeout" : (code ?? signal),
        seconds: (performance.now() - start) / 1000,
      });
    });
  });
}

/** Gives the result back if the command succeeded, and otherwise throws with what it printed. */
export function succeeded(result, what) {
  if (result.status === 0) return result;
  throw new Error(`${what} ended with ${result.status}:\n${result.stdout.slice(-2000)}${result.stderr.slice(-4000)}`);
}

/** `run`, for a command that must succeed. */
export async function mustRun(command, args = [], options = {}) {
  return succeeded(await run(command, args, options), [command, ...args].join(" "));
}

/** Words as a shell command that passes them on unchanged. */
export function shellWords(words) {
  return words.map((word) => `'${String(word).replaceAll("'", `'\\''`)}'`).join(" ");
}

/** How many programs to run at once: JOBS, or one a core. */
export const jobs = Number(process.env.JOBS) || availableParallelism();

/** Maps an asynchronous function over items, a few at a time, keeping their order. */
export async function mapInParallel(items, action, width = jobs) {
  const results = [];
  let next = 0;
  const work = async () => {
    while (next < items.length) {
      const index = next++;
      results[index] = await action(items[index], index);
    }
  };
  await Promise.all(Array.from({ length: width }, work));
  return results;
}
