#!/usr/bin/env node
import path from "node:path";
import { largePrograms } from "../../benches/large/catalog.js";
import { exportProgram, observed, prepare } from "../../benches/prepare.js";
import { commandLine, compile, mapInParallel, optimisationLevels, requireBinary, runNode, scratchFolder, writeFiles } from "../support/index.js";

const names = largePrograms.map(({ name }) => name);
const defaultBuilds = [...optimisationLevels, "--deep-stack"].join();

const usage = `Compares large, real programs under ocamlrun and under Node.

Usage: tests/corpus/run.js [OPTIONS] [PROGRAM...]

PROGRAM is one of ${names.join(", ")}; the default is all. They are built
with OCaml 5.4, and the Debian packages that they need are installed first.

  --flags=LISTS    the builds to check, as in --flags="-O2,-O1 --pretty" (default ${defaultBuilds})
  --export FOLDER  only write each program's bytecode, stubs, arguments, inputs and expected output there

BYTE2JS names the binary (default target/release/byte2js), and JOBS how many builds run at once.`;

const { values, positionals, refuse } = commandLine(usage, {
  flags: { type: "string", default: defaultBuilds },
  export: { type: "string" },
});
for (const name of positionals) if (!names.includes(name)) refuse(`there is no program "${name}"`);

function firstDifference(expected, actual) {
  const [theirs, ours] = [expected, actual].map((text) => text.split("\n"));
  const differing = theirs.findIndex((line, index) => line !== ours[index]);
  const index = differing < 0 ? theirs.length : differing;
  return `line ${index + 1} differs\nocamlrun ${theirs[index] ?? "(no such line)"}\nbyte2js  ${ours[index] ?? "(no such line)"}`;
}

/** How this build of a program goes wrong, if it does. */
async function findFault({ bytecode, stubs, args, files, expected }, flags) {
  let script;
  try {
    script = await compile(bytecode, { flags: ["--verify-ir", ...flags], stubs });
  } catch (error) {
    return error.message;
  }
  const cwd = writeFiles(scratchFolder(), files);
  const { stdout, stderr, status } = await runNode(script, { args, cwd, timeout: 600 });
  if (status !== 0) return `the script ended with ${status}\n${stderr.slice(-600)}`;
  const actual = observed(stdout, cwd);
  return actual === expected ? undefined : firstDifference(expected, actual);
}

async function check(programs) {
  const flagLists = values.flags.split(",").map((list) => list.split(" ").filter(Boolean));
  const builds = programs.flatMap((program) => flagLists.map((flags) => [program, flags]));
  const faults = await mapInParallel(builds, async ([program, flags]) => {
    const fault = await findFault(program, flags);
    console.log(`${fault ? "FAIL" : "ok  "} ${program.name} ${flags.join(" ")}${fault ? `\n${fault.trimEnd().replace(/^/gm, "  ")}` : ""}`);
    return fault;
  });
  const failed = faults.filter(Boolean).length;
  console.log(`${builds.length - failed} passed, ${failed} failed`);
  process.exitCode = failed > 0 ? 1 : 0;
}

if (values.export === undefined) requireBinary();
const chosen = largePrograms.filter(({ name }) => positionals.length === 0 || positionals.includes(name));
// One at a time, since apt takes a lock.
const programs = await mapInParallel(chosen, (program) => prepare({ ...program, withoutPeer: true }), 1);
if (values.export === undefined) await check(programs);
else for (const program of programs) exportProgram(program, path.join(values.export, program.name));
