// Runs batches of generated programs under ocamlrun and under Node, and finds the seeds that differ.
import fs from "node:fs";
import path from "node:path";
import { byte2js, cachedFolder, digest, mapInParallel, run, runNode, scratchFolder, writeFiles } from "../support/index.js";
import { families } from "./families.js";
import { render } from "./node.js";
import { batchOf, sourceFile } from "./program.js";

const generatorFiles = ["", "rules/"].flatMap((folder) => {
  const url = new URL(`./${folder}`, import.meta.url);
  const names = fs.readdirSync(url).filter((name) => /\.(js|ml|txt)$/.test(name) && !/^(sweep|shrink|run|plant)/.test(name));
  return names.sort().map((name) => fs.readFileSync(new URL(name, url), "utf8"));
});
const stubs = path.join(import.meta.dirname, "stubs.js");
const generatorVersion = digest(generatorFiles);

/** `{ family, seeds, features }` for each batch of a range of seeds. */
export function batches({ family = "random", from, count, without, alone, ocaml }) {
  const excluded = ocaml.atLeast("5") ? without : [...without, "effects", "domains"];
  const all = [];
  for (let first = from; first < from + count; first += all.at(-1).seeds.length) {
    const last = alone ? first : Math.min(batchOf(first).last, from + count - 1);
    const seeds = Array.from({ length: last - first + 1 }, (_, i) => first + i);
    all.push({ family, seeds, features: families[family].features(first, excluded) });
  }
  return all;
}

export const programsOf = ({ family, seeds, features }) => seeds.map((seed) => families[family].program(seed, features));
export const sourceOf = (batch) => sourceFile(programsOf(batch), batch.features);

/** Linked ahead of a program, this keeps the whole OCaml compiler alive around it. */
const ballast = "let () = if Array.length Sys.argv > 1 then exit (Maindriver.main Sys.argv Format.err_formatter)\n";

/** Leaves prog.byte in `folder`, and what ocamlrun prints if it can run such a program. Gives the errors, if that fails. */
export async function buildWithOracle(ocaml, source, folder, features) {
  const before = features.includes("large") ? "-I +compiler-libs ocamlcommon.cma ocamlbytecomp.cma ballast.ml" : "";
  const files = { "prog.ml": source, ...(before && { "ballast.ml": ballast }) };
  const script = features.includes("interop")
    ? "ocamlfind ocamlc -package js_of_ocaml -linkpkg -no-check-prims -w -a prog.ml -o prog.byte && rm prog.cm?"
    : `ocamlc -w -a ${before} prog.ml -o prog.byte && rm *.cm? && timeout 30 ocamlrun prog.byte >expected`;
  const { status, stderr } = await ocaml.run("sh", ["-c", script], { cwd: writeFiles(folder, files) });
  return status === 0 ? undefined : `${stderr.slice(-1500)}(ended with ${status})`;
}

/** Bytecode is kept by its source, so a change to the generator rebuilds only the batches that it alters. */
export async function cachedBatch(ocaml, batch) {
  const { release } = await ocaml.facts();
  const build = (source) => cachedFolder("generated", [release, source, batch.features.includes("large")], async (folder) => {
    const errors = await buildWithOracle(ocaml, source, folder, batch.features);
    if (errors) throw new Error(`the generator is at fault in seeds ${batch.seeds[0]} to ${batch.seeds.at(-1)}:\n${errors}`);
  });
  const entry = await cachedFolder("generated", [release, generatorVersion, batch], async (folder) => {
    fs.symlinkSync(await build(render(sourceOf(batch))), path.join(folder, "batch"));
  });
  return fs.realpathSync(path.join(entry, "batch"));
}

const linesBySeed = (output) => new Map(output.split("\n").filter(Boolean).map((line) => [parseInt(line), line]));

/** What Node makes of the folder's bytecode, or `{ refusal }` if the compiler fails. */
async function compileAndRun(folder, flags, { binary = byte2js, timeout = 120 }) {
  const cwd = scratchFolder();
  const script = path.join(cwd, "prog.js");
  try {
    // Batches already run side by side.
    const options = { timeout, encoding: "utf8", env: { RAYON_NUM_THREADS: "1" } };
    const compiled = await run(binary, [...flags, ...(fs.existsSync(path.join(folder, "expected")) ? [] : [stubs]), path.join(folder, "prog.byte"), "-o", script], options);
    if (compiled.status !== 0) return { refusal: compiled.stderr.slice(0, 600) || `${compiled.status}` };
    // These programs end before the engine's optimiser pays for itself.
    return await runNode(script, { cwd, timeout, nodeFlags: ["--no-opt"] });
  } finally {
    fs.rmSync(cwd, { recursive: true });
  }
}

const unoptimisedRuns = new Map();

/** `[name, output]`. Where ocamlrun cannot run a program, the oracle is our own -O0, which calls the runtime for each step. */
async function oracleOf(folder, settings) {
  const file = path.join(folder, "expected");
  if (fs.existsSync(file)) return ["ocamlrun", fs.readFileSync(file, "latin1")];
  const key = `${settings.binary} ${folder}`;
  if (!unoptimisedRuns.has(key)) unoptimisedRuns.set(key, (await compileAndRun(folder, ["-O0"], settings)).stdout ?? "");
  // The recorders' complaints, in brackets, are never expected.
  return ["at -O0  ", unoptimisedRuns.get(key).replace(/ \[.*?\]/g, "")];
}

/**
 * How byte2js goes wrong on a folder of `buildWithOracle`, if it does: `{ kind, detail, seeds }`.
 * `seeds` are those whose lines differ, and is empty if the compiler failed.
 */
export async function findFault(folder, flags, settings = {}) {
  const { refusal, stdout, stderr, status } = await compileAndRun(folder, flags, settings);
  if (refusal) return { kind: "the compiler fails", detail: refusal, seeds: [] };
  const [oracleName, expected] = await oracleOf(folder, settings);
  if (status === 0 && stdout === expected && stderr === "") return undefined;

  const [ours, oracle] = [linesBySeed(stdout), linesBySeed(expected)];
  const seeds = [...oracle.keys()].filter((seed) => ours.get(seed) !== oracle.get(seed));
  if (status === 0 && seeds.length > 0) {
    return { kind: "the output differs", seeds, detail: `${oracleName} ${oracle.get(seeds[0])}\nbyte2js  ${ours.get(seeds[0])}` };
  }
  const lastWords = stderr.split("\n").filter((line) => line.trim() && line.length < 300).slice(0, 6).join("\n");
  return { kind: "the script fails", seeds, detail: `ended with ${status}\n${lastWords}` };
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
    const folder = await cachedBatch(ocaml, batch).catch((error) => {
      // ocamlc has bugs of its own, which a long sweep meets. Such a batch is not counted.
      if (!error.message.includes("Misc.Fatal_error")) throw error;
      console.error(`ocamlc crashes on seeds ${batch.seeds[0]} to ${batch.seeds.at(-1)}, which are skipped`);
    });
    if (!folder) return;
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
  return `${batch.family} ${where}: ${kind} with ${flags.join(" ")} ${folder}/prog.byte\n${detail.trimEnd().replace(/^/gm, "  ")}`;
}
