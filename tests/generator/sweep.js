// Runs batches of generated programs under ocamlrun and under Node, and finds the seeds that differ.
import fs from "node:fs";
import path from "node:path";
import { byte2js, cachedFolder, digest, mapInParallel, run, runNode, scratchFolder, writeFiles } from "../support/index.js";
import { render } from "./node.js";
import { batchFeatures, batchOf, generateProgram, sourceFile } from "./program.js";

const generatorFiles = ["", "rules/"].flatMap((folder) => {
  const url = new URL(`./${folder}`, import.meta.url);
  const names = fs.readdirSync(url).filter((name) => /\.(js|ml|txt)$/.test(name) && !/^(sweep|shrink|run|plant)/.test(name));
  return names.sort().map((name) => fs.readFileSync(new URL(name, url), "utf8"));
});
const generatorVersion = digest(generatorFiles);

/** `{ seeds, features }` for each batch of a range of seeds. */
export function batches({ from, count, without, alone, ocaml }) {
  const excluded = ocaml.atLeast("5") ? without : [...without, "effects"];
  const all = [];
  for (let first = from; first < from + count; first += all.at(-1).seeds.length) {
    const last = alone ? first : Math.min(batchOf(first).last, from + count - 1);
    all.push({ seeds: Array.from({ length: last - first + 1 }, (_, i) => first + i), features: batchFeatures(first, excluded) });
  }
  return all;
}

export const sourceOf = ({ seeds, features }) => sourceFile(seeds.map((seed) => generateProgram(seed, features)), features);

/** Leaves prog.byte and what ocamlrun prints in `folder`. Gives the errors, if it cannot. */
export async function buildWithOracle(ocaml, source, folder) {
  const script = "ocamlc -w -a prog.ml -o prog.byte && rm prog.cm? && timeout 30 ocamlrun prog.byte >expected";
  const { status, stderr } = await ocaml.run("sh", ["-c", script], { cwd: writeFiles(folder, { "prog.ml": source }) });
  return status === 0 ? undefined : `${stderr.slice(-1500)}(ended with ${status})`;
}

/** Bytecode is kept by its source, so a change to the generator rebuilds only the batches that it alters. */
async function cachedBatch(ocaml, batch) {
  const { release } = await ocaml.facts();
  const build = (source) => cachedFolder("generated", [release, source], async (folder) => {
    const errors = await buildWithOracle(ocaml, source, folder);
    if (errors) throw new Error(`the generator is at fault in seeds ${batch.seeds[0]} to ${batch.seeds.at(-1)}:\n${errors}`);
  });
  const entry = await cachedFolder("generated", [release, generatorVersion, batch], async (folder) => {
    fs.symlinkSync(await build(render(sourceOf(batch))), path.join(folder, "batch"));
  });
  return fs.realpathSync(path.join(entry, "batch"));
}

const linesBySeed = (output) => new Map(output.split("\n").filter(Boolean).map((line) => [parseInt(line), line]));

/**
 * How byte2js goes wrong on a folder of `buildWithOracle`, if it does: `{ kind, detail, seeds }`.
 * `seeds` are those whose lines differ, and is empty if the compiler failed.
 */
export async function findFault(folder, flags, { binary = byte2js, timeout = 120 } = {}) {
  const cwd = scratchFolder();
  const script = path.join(cwd, "prog.js");
  try {
    // Batches already run side by side.
    const options = { timeout, encoding: "utf8", env: { RAYON_NUM_THREADS: "1" } };
    const compiled = await run(binary, [...flags, path.join(folder, "prog.byte"), "-o", script], options);
    if (compiled.status !== 0) return { kind: "the compiler fails", detail: compiled.stderr.slice(0, 600) || `${compiled.status}`, seeds: [] };
    const { stdout, stderr, status } = await runNode(script, { cwd, timeout });
    const expected = fs.readFileSync(path.join(folder, "expected"), "latin1");
    if (status === 0 && stdout === expected && stderr === "") return undefined;

    const [ours, oracle] = [linesBySeed(stdout), linesBySeed(expected)];
    const seeds = [...oracle.keys()].filter((seed) => ours.get(seed) !== oracle.get(seed));
    if (status === 0 && seeds.length > 0) {
      return { kind: "the output differs", seeds, detail: `ocamlrun ${oracle.get(seeds[0])}\nbyte2js  ${ours.get(seeds[0])}` };
    }
    const lastWords = stderr.split("\n").filter((line) => line.trim() && line.length < 300).slice(0, 6).join("\n");
    return { kind: "the script fails", seeds, detail: `ended with ${status}\n${lastWords}` };
  } finally {
    fs.rmSync(cwd, { recursive: true });
  }
}

/**
 * Checks each batch with each list of flags, and gives `{ checked, faults }`. It starts no batch
 * once `enough` have faults.
 */
export async function sweep(settings) {
  const { ocaml, flagLists, enough = Infinity, onBatch } = settings;
  const faults = [];
  let checked = 0;
  await mapInParallel(batches(settings), async (batch) => {
    if (faults.length >= enough) return;
    const folder = await cachedBatch(ocaml, batch);
    for (const chosen of flagLists) {
      const flags = ["--verify-ir", ...chosen, ...(batch.features.includes("deep") ? ["--deep-stack"] : [])];
      const fault = await findFault(folder, flags, settings);
      if (!fault) continue;
      faults.push({ ...fault, batch, flags, folder });
      break;
    }
    checked += batch.seeds.length;
    onBatch?.(checked);
  });
  return { checked, faults };
}

export function describeFault({ kind, detail, seeds, batch, flags, folder }) {
  const where = seeds.length ? `seeds ${seeds.slice(0, 8).join(", ")}${seeds.length > 8 ? ", ..." : ""}` : `seeds ${batch.seeds[0]} to ${batch.seeds.at(-1)}`;
  return `${where}: ${kind} with ${flags.join(" ")} ${folder}/prog.byte\n${detail.trimEnd().replace(/^/gm, "  ")}`;
}
