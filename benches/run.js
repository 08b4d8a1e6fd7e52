#!/usr/bin/env node
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { byte2js, commandLine, mustRun, passNames, repository, requireBinary, scratchFolder, writeFiles } from "../tests/support/index.js";
import { programs, sections } from "./catalog.js";
import { chart } from "./chart.js";
import { compareWithoutPasses, compareWithPeer } from "./compare.js";
import { compareDuneBuilds } from "./dune.js";
import { engines } from "./measure.js";
import { comparePlaygrounds } from "./playground.js";
import { exportProgram, ocaml, peerVersion, prepare } from "./prepare.js";
import { failures, markdown } from "./report.js";

const usage = `Measures byte2js beside js_of_ocaml, after checking each program against ocamlrun.

Usage: benches/run.js [OPTIONS] [NAME...]

NAME is a section or a program; the default is all of them.
${Object.keys(sections).map((section) => `  ${section.padEnd(9)}${programs.filter((p) => p.section === section).map((p) => p.name).join(" ")}`).join("\n")}
  dune     development builds of the minesweeper example and of a program on ocamlformat-lib
  playground  examples/playground in Chromium, after scripts/build-wasm --back-end; only when named

  --runs N         take the best of N (default 5, or 1 with --quick)
  --engine LIST    of node20 (this Node, the default), node (the current one) and bun
  --measure LIST   of compile, start and run (default all); sizes are always shown, and "size" asks for no more
  --quick          do not time the peer
  --clock cpu      count processor time rather than wall time, for a busy machine
  --flags=WORDS    more flags for byte2js
  --wasm           also build the compiler as WebAssembly, and time it through the npm command
  --passes LIST    switch these passes off in turn, or "all", instead of comparing with the peer
  --out FOLDER     where results.json, results.md and results.svg go (default target/bench)
  --export FOLDER  only write each program's bytecode, inputs and expected output there

BYTE2JS names the binary (default target/release/byte2js).`;

const { values, positionals: names, refuse, count } = commandLine(usage, {
  runs: { type: "string" },
  engine: { type: "string", default: "node20" },
  measure: { type: "string", default: "compile,start,run" },
  quick: { type: "boolean", default: false },
  clock: { type: "string", default: "wall" },
  flags: { type: "string", default: "" },
  wasm: { type: "boolean", default: false },
  passes: { type: "string" },
  out: { type: "string", default: path.join(repository, "target/bench") },
  export: { type: "string" },
});

function among(what, words, known) {
  for (const word of words) if (!known.includes(word)) refuse(`there is no ${what} "${word}"`);
  return words;
}

function chosenPrograms() {
  among("program or section", names, ["dune", "playground", ...programs.flatMap(({ name, section }) => [name, section])]);
  const wanted = names.length ? names : values.passes ? ["large", "paper", "drivers"] : Object.keys(sections);
  return programs.filter(({ name, section }) => wanted.includes(name) || wanted.includes(section));
}

/** A copy of the npm package with no binary beside it. */
async function wasmCommand() {
  await mustRun(path.join(repository, "scripts/build-wasm"), [], { timeout: 3600 });
  const folder = scratchFolder();
  fs.cpSync(path.join(repository, "npm/byte2js"), folder, { recursive: true });
  fs.copyFileSync(process.execPath, path.join(folder, "node"));
  return ["env", "-u", "NODE_EXTRA_CA_CERTS", path.join(folder, "node"), path.join(folder, "bin/byte2js.js")];
}

async function readSettings() {
  // A copy, which the toolchain can see and a build cannot replace halfway through.
  const binary = path.join(scratchFolder(), "byte2js");
  fs.copyFileSync(requireBinary(byte2js), binary);
  if (!fs.existsSync("/usr/bin/time")) refuse("GNU time is needed at /usr/bin/time: install the package `time`");
  const paths = {};
  for (const name of among("engine", values.engine.split(","), Object.keys(engines))) paths[name] = await engines[name]();
  return {
    binary,
    wasm: values.wasm && (await wasmCommand()),
    engines: paths,
    flags: values.flags.split(" ").filter(Boolean),
    runs: count("runs", values.quick ? 1 : 5),
    quick: values.quick,
    clock: among("clock", [values.clock], ["wall", "cpu"])[0],
    measures: new Set(among("measure", values.measure.split(","), ["compile", "start", "run", "size"])),
  };
}

async function measure(chosen) {
  const settings = await readSettings();
  const versions = {};
  for (const [name, engine] of Object.entries(settings.engines)) versions[name] = (await mustRun(engine, ["--version"])).stdout.trim();
  const results = {
    machine: `${os.availableParallelism()} cores of ${os.cpus()[0].model}`,
    ocaml: (await ocaml.facts()).release,
    peer: await peerVersion(),
    engines: versions,
    runs: settings.runs,
    clock: settings.clock,
    flags: settings.flags,
    measures: [...settings.measures],
    programs: [],
    withoutPasses: [],
  };
  const passes = values.passes === "all" ? passNames() : values.passes && among("pass", values.passes.split(","), passNames());
  for (const entry of chosen) {
    process.stderr.write(`${entry.name} `);
    const program = await prepare(entry);
    if (passes) results.withoutPasses.push(await compareWithoutPasses(program, passes, settings));
    else results.programs.push(await compareWithPeer(program, settings));
  }
  if (names.includes("dune") || (names.length === 0 && !passes)) results.dune = await compareDuneBuilds(settings);
  if (names.includes("playground")) results.playground = await comparePlaygrounds(settings);
  process.stderr.write("\n\n");
  return results;
}

if (values.export) {
  for (const entry of chosenPrograms()) exportProgram(await prepare(entry), path.join(values.export, entry.name));
} else {
  const results = await measure(chosenPrograms());
  const tables = markdown(results);
  writeFiles(values.out, { "results.json": `${JSON.stringify(results, null, 2)}\n`, "results.md": tables, "results.svg": chart(results) });
  process.stdout.write(tables);
  process.exitCode = failures(results).length ? 1 : 0;
}
