// Runs the whole conformance suite, or a part of it. See USAGE.
import { parseArgs } from "node:util";
import { mapInParallel, toolchain } from "../support/index.js";
import { SUITE_VERSION, isQuick, judge, programs } from "./suite.js";

const USAGE = `usage: node tests/conformance/run.js [OPTION...] [NAME...]

Runs the programs of OCaml's test suite whose names contain one of the NAMEs or whose group is one, or all of them.

  --quick          only the share that CI runs
  --ocaml VERSION  the toolchain that makes the bytecode (default ${SUITE_VERSION})
  --flag=FLAG      pass FLAG to byte2js; may be repeated
  --ocamlrun       run the bytecode under ocamlrun instead, to check the list itself
  --verbose        show every program, with its time`;

/** Some of the expected failures never end. */
const EXPECTED_FAILURE_SECONDS = 5;

function readArguments() {
  const options = {
    quick: { type: "boolean" },
    ocaml: { type: "string", default: SUITE_VERSION },
    flag: { type: "string", multiple: true, default: [] },
    ocamlrun: { type: "boolean" },
    verbose: { type: "boolean" },
    help: { type: "boolean" },
  };
  try {
    return parseArgs({ options, allowPositionals: true });
  } catch (error) {
    console.error(`${error.message}\n\n${USAGE}`);
    process.exit(2);
  }
}

const { values: settings, positionals: filters } = readArguments();
if (settings.help) {
  console.log(USAGE);
  process.exit(0);
}

const chosen = programs()
  .filter((program) => !settings.quick || isQuick(program))
  .filter(({ name, group }) => !filters.length || filters.some((filter) => name.includes(filter) || group === filter));
if (!chosen.length) {
  console.error(`No program in tests/conformance/programs.txt matches ${filters.join(" or ")}.`);
  process.exit(2);
}

const verdicts = await mapInParallel(chosen, async (program) => {
  const excuse = settings.ocamlrun ? undefined : program.failsBecause;
  const options = {
    underOcamlrun: settings.ocamlrun,
    flags: settings.flag,
    timeout: excuse && EXPECTED_FAILURE_SECONDS,
  };
  const { fault, seconds } = await judge(toolchain(settings.ocaml), program, options);
  const verdict = !fault === !excuse ? (fault ? "known" : "pass") : "FAIL";
  const detail = fault ?? (excuse ? "passes now: take it out of expected-failures.txt" : "");
  if (verdict === "FAIL" || settings.verbose)
    console.log(`${verdict} ${program.name} (${seconds.toFixed(1)} s) ${detail}`);
  return verdict;
});

const count = (verdict, group) => verdicts.filter((found, i) => found === verdict && chosen[i].group === group).length;
for (const group of new Set(chosen.map((program) => program.group))) {
  const [passed, known, failed] = ["pass", "known", "FAIL"].map((verdict) => count(verdict, group));
  console.log(`${group ? `[${group}] ` : ""}${passed} passed, ${failed} failed, and ${known} failed for a reason in expected-failures.txt`);
}
process.exitCode = verdicts.includes("FAIL") ? 1 : 0;
