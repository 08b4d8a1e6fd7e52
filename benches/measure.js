// Timing compilers and their output. Contenders take turns, and each keeps its best run.
import fs from "node:fs";
import path from "node:path";
import { gzipSync } from "node:zlib";
import { npmPackage, quickStart, run, scratchFolder, shellWords, writeFiles } from "../tests/support/index.js";
import { observed, ocaml } from "./prepare.js";

export const engines = {
  node20: async () => process.execPath,
  node: async () => path.join(await npmPackage(`node-linux-${process.arch}@latest`), "bin/node"),
  bun: async () => path.join(await npmPackage(`@oven/bun-linux-${process.arch.replace("arm64", "aarch64")}@latest`), "bin/bun"),
};

/**
 * Times a command from a shell that is already running, so that entering the toolchain is not counted.
 * Gives `{ seconds, megabytes, stdout }`, or `{ failure }`.
 */
export async function timed(launch, command, { cwd, clock, env }) {
  const records = scratchFolder();
  const script = `TIMEFORMAT='%3R %3U %3S'
    time /usr/bin/time -f %M -o ${records}/memory ${shellWords(command)} >${records}/stdout 2>${records}/stderr`;
  const { status, stderr } = await launch("bash", ["-c", script], { cwd, env, timeout: 600 });
  const record = (name) => fs.readFileSync(path.join(records, name), "latin1");
  if (status !== 0) {
    const lines = record("stderr").split("\n").filter((line) => line.trim() && line.length < 300);
    return { failure: `ended with ${status}: ${(lines.find((line) => /error/i.test(line)) ?? lines[0] ?? "").trim()}` };
  }
  const [wall, user, system] = stderr.trim().split("\n").at(-1).split(" ").map(Number);
  return { seconds: clock === "cpu" ? user + system : wall, megabytes: Number(record("memory")) / 1024, stdout: record("stdout") };
}

/** Runs `{ name: trial }` in turn, `runs` times, and keeps each one's least figures or its first failure. */
export async function bestOf(runs, trials) {
  const best = {};
  for (let round = 0; round < runs; round++) {
    for (const [name, trial] of Object.entries(trials)) {
      if (best[name]?.failure) continue;
      const result = await trial();
      const least = Object.entries(result).filter(([, value]) => typeof value === "number")
        .map(([key, value]) => [key, Math.min(value, best[name]?.[key] ?? Infinity)]);
      best[name] = result.failure ? { failure: result.failure } : Object.fromEntries(least);
    }
  }
  return best;
}

/**
 * The time of each of `{ name: trial }` as a multiple of the time of `reference`, or its failure. Trials that count processor
 * time run at once on one core, so that whatever slows the machine slows them alike: the way to see a few per cent.
 */
export async function relativeTo(reference, runs, trials) {
  const MOST_AT_ONCE = 8;
  const cores = allowedCores();
  const entries = Object.entries(trials);
  const heats = [];
  for (let at = 0; at < entries.length; at += MOST_AT_ONCE) heats.push(...Array(runs).fill(entries.slice(at, at + MOST_AT_ONCE)));
  const results = Object.fromEntries(entries.map(([name]) => [name, { ratio: 1 }]));
  const race = async (core) => {
    for (let heat; (heat = heats.pop()); ) {
      const [base, ...others] = await Promise.all([reference, ...heat.map(([, trial]) => trial)].map((trial) => trial(["taskset", "-c", core])));
      heat.forEach(([name], index) => {
        results[name].failure ??= others[index].failure ?? base.failure;
        results[name].ratio *= (others[index].seconds / base.seconds) ** (1 / runs);
      });
    }
  };
  await Promise.all(cores.map(race));
  return results;
}

function allowedCores() {
  const ranges = /^Cpus_allowed_list:\s*(.*)$/m.exec(fs.readFileSync("/proc/self/status", "utf8"))[1].split(",");
  return ranges.flatMap((range) => {
    const [first, last = first] = range.split("-").map(Number);
    return Array.from({ length: last - first + 1 }, (_, index) => first + index);
  });
}

/** A trial that compiles the program to `output`, inside the toolchain, where the peer lives. */
export function compileTrial({ stubs, bytecode }, command, output, { clock }) {
  return () => timed(ocaml.run.bind(ocaml), [...command, ...stubs, bytecode, "-o", output], { cwd: path.dirname(output), clock });
}

/** A trial that runs a script, and fails unless it does what ocamlrun does. */
export function runTrial({ args, files, expected }, engine, script, { clock }) {
  return async (prefix = []) => {
    const cwd = writeFiles(scratchFolder(), files);
    const result = await timed(run, [...prefix, engine, script, ...args], { cwd, clock, env: quickStart });
    if (result.failure || observed(result.stdout, cwd) === expected) return result;
    return { failure: "its output is not ocamlrun's" };
  };
}

/** A trial that runs a script only as far as its first line of output. */
export function startTrial(args, engine, script, { clock }) {
  return async () => {
    const result = await timed(run, [engine, script, ...args], { cwd: scratchFolder(), clock, env: quickStart });
    return result.failure || /^.+\n$/.test(result.stdout) ? result : { failure: "it does not stop after one line" };
  };
}

export function sizeOf(script) {
  const bytes = fs.readFileSync(script);
  return { bytes: bytes.length, gzip: gzipSync(bytes, { level: 9 }).length };
}
