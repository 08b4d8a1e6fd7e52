#!/usr/bin/env node
import path from "node:path";
import { commandLine, optimisationLevels, repository, requireBinary, toolchain, writeFiles } from "../support/index.js";
import { families } from "./families.js";
import { render } from "./node.js";
import { features } from "./rules.js";
import { shrink } from "./shrink.js";
import { batches, describeFault, sourceOf, sweep } from "./sweep.js";

const optionalFeatures = features.filter((name) => !["core", "interop"].includes(name));

const usage = `Compares generated OCaml programs under ocamlrun and under Node, and cuts down those that differ.

Usage: tests/generator/run.js [OPTIONS]

  --family NAME    the kind of program, of ${Object.keys(families).join(", ")} (default random)
  --count N        how many programs (default 1000, or all of a family that has an end)
  --from SEED      the first seed (default 1)
  --flags=LISTS    the builds to check, as in --flags="-O2,-O1 --pretty" (default ${optimisationLevels})
  --without LIST   features to leave out, of ${optionalFeatures.join(", ")}
  --alone          compile each program by itself, which is slower and gives the optimiser more to know
  --ocaml VERSION  the toolchain (default 5.3)
  --faults N       stop after N failing batches (default 3)
  --seconds N      how long to spend cutting each one down (default 90)
  --no-shrink      only name the seeds
  --out FOLDER     where the small programs go (default target/generated)
  --print          only print the programs

BYTE2JS names the binary (default target/release/byte2js), and JOBS how many batches run at once.`;

const { values, positionals, refuse, count } = commandLine(usage, {
  family: { type: "string", default: "random" },
  count: { type: "string" },
  from: { type: "string" },
  flags: { type: "string", default: optimisationLevels.join() },
  without: { type: "string", default: "" },
  alone: { type: "boolean" },
  ocaml: { type: "string", default: "5.3" },
  faults: { type: "string" },
  seconds: { type: "string" },
  "no-shrink": { type: "boolean" },
  out: { type: "string", default: path.join(repository, "target/generated") },
  print: { type: "boolean" },
});

if (!Object.hasOwn(families, values.family)) refuse(`there is no family "${values.family}"`);

const settings = {
  family: values.family,
  ocaml: toolchain(values.ocaml),
  from: count("from", 1),
  count: count("count", families[values.family].size ?? 1000),
  flagLists: values.flags.split(",").map((list) => list.split(" ").filter(Boolean)),
  without: values.without.split(",").filter(Boolean),
  alone: values.alone,
  enough: count("faults", 3),
  seconds: count("seconds", 90),
  onBatch: (checked) => process.stderr.isTTY && process.stderr.write(`${checked}\r`),
};
if (positionals.length > 0) refuse(`unexpected argument "${positionals[0]}"`);
for (const name of settings.without) if (!optionalFeatures.includes(name)) refuse(`there is no optional feature "${name}"`);

async function check() {
  requireBinary();
  const { checked, faults } = await sweep(settings);
  for (const fault of faults) console.log(describeFault(fault));
  for (const fault of values["no-shrink"] ? [] : faults) {
    const { source, detail } = await shrink(fault, settings);
    const name = `${values.family}_${fault.seeds[0] ?? fault.batch.seeds[0]}.ml`;
    writeFiles(values.out, { [name]: `(* With ${fault.flags.join(" ")} on OCaml ${values.ocaml}, ${fault.kind}. *)\n${source}` });
    console.log(`\n${path.join(values.out, name)}, ${source.length} bytes:\n${detail.trimEnd().replace(/^/gm, "  ")}`);
  }
  const failed = faults.reduce((sum, { seeds, batch }) => sum + (seeds.length || batch.seeds.length), 0);
  console.log(`${checked - failed} passed, ${failed} failed`);
  process.exitCode = failed > 0 ? 1 : 0;
}

if (values.print) for (const batch of batches(settings)) process.stdout.write(render(sourceOf(batch)));
else await check();
