// Compiles the cases and a share of the generated programs without running them, for scripts/coverage.
import path from "node:path";
import { readCases } from "../differential/case.js";
import { batches, cachedBatch } from "../generator/sweep.js";
import { compile, mapInParallel, testedToolchains } from "./index.js";

const ocaml = testedToolchains().at(-1);
const counts = { random: 250, loops: 100, "suspended-loops": 50, cycles: 5, interop: 50 };
const otherFlags = [["-O0"], ["-O1"], ["--pretty"], ["-O1", "--deep-stack"]];

const cases = readCases().filter(({ since }) => ocaml.atLeast(since)).map(({ files, ocamlcFlags, byte2jsFlags }) => ({
  build: () => ocaml.bytecode(files, { flags: ["-g", ...ocamlcFlags] }),
  flags: byte2jsFlags,
}));
const generated = Object.entries(counts).flatMap(([family, count]) => batches({ family, from: 1, count, without: [], ocaml })).map((batch) => ({
  build: async () => path.join(await cachedBatch(ocaml, batch), "prog.byte"),
  flags: batch.features.includes("deep") ? ["--deep-stack"] : [],
}));

await mapInParallel([...[...generated, ...cases].entries()], async ([turn, { build, flags }]) => {
  const bytecode = await build();
  for (const chosen of [["-O2"], otherFlags[turn % otherFlags.length]]) await compile(bytecode, { flags: [...new Set([...chosen, ...flags])] });
});
