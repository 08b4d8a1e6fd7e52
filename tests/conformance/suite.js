// OCaml's own test suite: which programs we run, and how one is built and judged.
import fs from "node:fs";
import path from "node:path";
import { compile, npmPackage, run, scratchFolder, shellWords } from "../support/index.js";

const SUITE_PACKAGE = "ocaml@5.3.0";

/** The oldest OCaml that compiles the suite. */
export const SUITE_VERSION = "5.3";

function significantLines(file) {
  const lines = fs.readFileSync(new URL(file, import.meta.url), "utf8").split("\n");
  return lines.filter((line) => line.trim() && !line.startsWith("#"));
}

/** By program: why it fails. In the file, a reason is followed by its programs, indented. */
function expectedFailures() {
  const reasons = new Map();
  let reason;
  for (const line of significantLines("expected-failures.txt")) {
    if (line.startsWith(" ")) reasons.set(line.trim(), reason);
    else reason = line;
  }
  return reasons;
}

/** Every program, as `{ name, group, libraries, modules, flags, status, slow, sorted, traced, failsBecause }`. */
export function programs() {
  const reasons = expectedFailures();
  let group = "";
  const all = significantLines("programs.txt").flatMap((line) => {
    if (line.startsWith("[")) {
      group = line.slice(1, -1);
      return [];
    }
    const [settings, flags] = line.split(" -- ");
    const [name, ...words] = settings.split(" ");
    const valuesOf = (key) =>
      words.filter((word) => word.startsWith(`${key}=`)).map((word) => word.slice(key.length + 1));
    return {
      name,
      group,
      libraries: valuesOf("library"),
      modules: valuesOf("module"),
      flags: flags?.split(" ") ?? [],
      status: Number(valuesOf("status")[0] ?? 0),
      slow: words.includes("slow"),
      sorted: words.includes("sorted"),
      traced: words.includes("traced"),
      // A program may be in two groups, and fail in one.
      failsBecause: reasons.get(group ? `[${group}] ${name}` : name),
    };
  });
  const strays = [...reasons.keys()].filter((name) => !all.some((it) => name === (it.group ? `[${it.group}] ${it.name}` : it.name)));
  if (strays.length) throw new Error(`expected-failures.txt names what programs.txt does not: ${strays.join(", ")}`);
  return all;
}

/** The share for CI. It leaves out what is slow, what fails, and what mainly tests OCaml's front end. */
export function isQuick({ name, slow, failsBecause }) {
  return !slow && !failsBecause && !/^(typing-|warnings|parsing|tool-|asmcomp)/.test(name);
}

async function suiteFile(name) {
  return path.join(await npmPackage(SUITE_PACKAGE), "testsuite", name);
}

/** The path of the program's bytecode, which is cached. */
export async function bytecodeOf(ocaml, { name, libraries, modules, flags }) {
  const sources = [
    ...(libraries.includes("testing") ? ["lib/testing.mli", "lib/testing.ml"] : []),
    ...modules.map((module) => path.join("tests", path.dirname(name), module)),
    `tests/${name}.ml`,
  ];
  const files = {};
  for (const source of sources) files[path.basename(source)] = fs.readFileSync(await suiteFile(source));
  const archives = libraries
    .filter((library) => library !== "testing")
    .flatMap((library) => ["-I", `+${library}`, `${library}.cma`]);
  return ocaml.bytecode(files, { flags: [...flags, ...archives] });
}

function firstDifference(expected, actual) {
  const [want, got] = [expected.split("\n"), actual.split("\n")];
  const line = [...want, undefined].findIndex((text, i) => text !== got[i]);
  const show = (text) => (text === undefined ? "the end" : JSON.stringify(text.slice(0, 200)));
  return `line ${line + 1}: expected ${show(want[line])}, got ${show(got[line])}`;
}

/**
 * Runs a program, compiled by byte2js or else under ocamlrun, and gives `{ fault, seconds }`.
 * `fault` is absent if its exit status, and its two output streams merged, are the suite's.
 */
export async function judge(ocaml, program, { underOcamlrun = false, flags = [], timeout = 120 } = {}) {
  const bytecode = await bytecodeOf(ocaml, program);
  const options = { cwd: scratchFolder(), timeout };
  // Some read their own source.
  fs.copyFileSync(await suiteFile(`tests/${program.name}.ml`), path.join(options.cwd, `${path.basename(program.name)}.ml`));
  const merged = (...command) => ["-c", `${program.traced ? "OCAMLRUNPARAM=b " : ""}exec ${shellWords(command)} 2>&1`];
  let result;
  if (underOcamlrun) {
    result = await ocaml.run("sh", merged("ocamlrun", bytecode), options);
  } else {
    const script = await compile(bytecode, { flags: program.traced ? [...flags, "--backtraces"] : flags }).catch((error) => error);
    if (script instanceof Error) return { fault: script.message, seconds: 0 };
    result = await run("sh", merged(process.execPath, script), options);
  }
  const reference = await suiteFile(`tests/${program.name}.reference`);
  const expected = fs.existsSync(reference) ? fs.readFileSync(reference, "latin1") : "";
  const faults = [];
  if (result.status !== program.status) faults.push(`ended with ${result.status}`);
  const [want, got] = [expected, result.stdout].map((text) => (program.sorted ? text.split("\n").sort().join("\n") : text));
  if (got !== want) faults.push(firstDifference(want, got));
  return { fault: faults.join("; ") || undefined, seconds: result.seconds };
}
