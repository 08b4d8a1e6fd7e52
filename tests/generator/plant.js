#!/usr/bin/env node
import fs from "node:fs";
import path from "node:path";
import { commandLine, mustRun, repository, requireBinary, scratchFolder, toolchain } from "../support/index.js";
import { shrink } from "./shrink.js";
import { describeFault, findFault, sweep } from "./sweep.js";

/** `[file, text, replacement]` */
const knownBugs = {
  // x lor 1 folds to 0.
  fold: ["src/opt/fold/arithmetic.rs", "(Mul | And, 0, _) => constant(0),", "(Mul | And, 0, _) | (Or, 1, _) => constant(0),"],
  // A closure made in a loop shares a variable with later iterations.
  captures: ["src/lower/captures.rs", "if shared_loop == confining[&var] {", "if shared_loop == confining[&var] || true {"],
  // Code moves out of a loop after the variables of each iteration are decided.
  "late-motion": ["src/pipeline/order.rs", "Sink, Captures", "Captures, Sink"],
  // What is made from a loop's variable becomes a global, and so does that variable.
  "loop-global": ["src/analysis/steady.rs", "varying.extend(is_made_from_one.then_some(instr.result.index()));", "let _ = is_made_from_one;"],
  // An array that the runtime makes gets no names, though it meets records.
  layout: ["runtime-js/named-fields.js", "new DualArray(value.length)", "new Array(value.length)"],
  // A polymorphic function goes by the arities of one caller's closures.
  arities: ["src/analysis/layout/closures.rs", "arities[original] |= arities[copy]", "arities[original] = arities[copy]"],
  // Negating a comparison swaps its operands instead, which is wrong when they are equal.
  negation: ["src/opt/fold/arithmetic.rs", "rewrite(Prim::Compare(cmp.negated()), args)", "rewrite(Prim::Compare(cmp), &[args[1], args[0]])"],
};

const usage = `Plants a bug in a copy of the compiler, and checks that generated programs catch it.

Usage: tests/generator/plant.js [OPTIONS] [BUG...]
       tests/generator/plant.js [OPTIONS] --file FILE --text TEXT --with REPLACEMENT

BUG is one of ${Object.keys(knownBugs).join(", ")}; the default is each in turn.

  --count N       give up after N programs (default 2000)
  --without LIST  features to leave out of the programs
  --shrink        cut the failing program down, and print it

It needs a release build, both to compare with and to save building the dependencies again.`;

const { values, positionals, refuse, count } = commandLine(usage, {
  file: { type: "string" },
  text: { type: "string" },
  with: { type: "string" },
  count: { type: "string" },
  without: { type: "string", default: "" },
  shrink: { type: "boolean" },
});

function chosenBugs() {
  const own = [values.file, values.text, values.with];
  if (own.every((part) => part !== undefined)) return [["your bug", own]];
  if (own.some((part) => part !== undefined)) refuse("--file, --text and --with go together");
  const names = positionals.length > 0 ? positionals : Object.keys(knownBugs);
  return names.map((name) => [name, knownBugs[name] ?? refuse(`there is no bug "${name}"`)]);
}

async function copyOfRepository() {
  const copy = scratchFolder();
  const entries = fs.readdirSync(repository).filter((name) => !["node_modules", ".git"].includes(name));
  await mustRun("cp", ["-a", ...entries, copy], { cwd: repository });
  return copy;
}

async function buildWithBug(copy, [file, text, replacement]) {
  const original = fs.readFileSync(path.join(copy, file), "utf8");
  fs.writeFileSync(path.join(copy, file), original.replace(text, () => replacement));
  const quickly = ["opt-level=0", "incremental=true"].flatMap((setting) => ["--config", `profile.release.package.byte2js.${setting}`]);
  const target = path.join(copy, "target");
  await mustRun("cargo", ["build", "--release", "--target-dir", target, ...quickly], { cwd: copy, timeout: 1800 });
  fs.writeFileSync(path.join(copy, file), original);
  return path.join(target, "release/byte2js");
}

/** Whether a program goes wrong with this binary and not with the real one. */
async function isCaught(name, binary) {
  const without = values.without.split(",").filter(Boolean);
  const settings = { ocaml: toolchain("5.3"), from: 1, count: count("count", 2000), flagLists: [["-O2"]], without, enough: 1, seconds: 120, binary };
  const { checked, faults: [fault] } = await sweep(settings);
  if (!fault) {
    console.log(`${name}: missed by ${checked} programs`);
    return false;
  }
  const ownFault = await findFault(fault.folder, fault.flags);
  if (ownFault) {
    console.log(`${name}: nothing is shown, since the compiler goes wrong without the bug too\n${describeFault({ ...fault, ...ownFault })}`);
    return false;
  }
  console.log(`${name}: caught within ${checked} programs\n${describeFault(fault)}`);
  if (values.shrink) console.log((await shrink(fault, settings)).source);
  return true;
}

const bugs = chosenBugs();
for (const [name, [file, text]] of bugs) {
  const source = path.join(repository, file);
  if (path.relative(repository, source).startsWith("..") || !fs.existsSync(source)) refuse(`the repository has no file ${file}`);
  if (!fs.readFileSync(source, "utf8").includes(text)) refuse(`cannot plant ${name}: ${file} does not hold the text\n  ${text}`);
}
requireBinary();
const copy = await copyOfRepository();
for (const [name, bug] of bugs) {
  if (!(await isCaught(name, await buildWithBug(copy, bug)))) process.exitCode = 1;
}
