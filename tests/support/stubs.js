// Compiling small programs with stub files.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { byte2js, run, runNode, scratchFolder, testedToolchains, writeFiles } from "./index.js";

export const ocaml = testedToolchains().at(-1);
export const program = (source) => ocaml.bytecode({ "main.ml": source }, { flags: ["-no-check-prims"] });
const printsAnswer = await program(`external answer : unit -> string = "answer" let () = print_string (answer ())`);

/** Compiles with stub files, given in order as `{ name: text }` or as the text of stubs.js. */
export async function build(stubs, { flags = [], bytecode = printsAnswer, output = "prog.js", files = {} } = {}) {
  if (stubs.constructor !== Object) stubs = { "stubs.js": stubs };
  const cwd = writeFiles(scratchFolder(), { ...stubs, ...files });
  const { status, stderr } = await run(byte2js, [...flags, ...Object.keys(stubs), bytecode, "-o", output], { cwd, encoding: "utf8" });
  return { status, stderr, output: path.join(cwd, output) };
}

/** What the program prints, which must be the same however it is compiled. */
export async function printed(stubs, { flags = [], warning = /^$/, ...options } = {}) {
  const results = new Set();
  for (const style of [[], ["--pretty"], ["--minify"]]) {
    const { status, stderr, output } = await build(stubs, { flags: [...flags, ...style], ...options });
    assert.match(stderr, warning);
    assert.equal(status, 0);
    const result = await runNode(output);
    assert.deepEqual([result.stderr, result.status], ["", 0], style.join());
    results.add(result.stdout);
  }
  assert.equal(results.size, 1, [...results].join(" / "));
  return [...results][0];
}

export async function refused(stubs, message, options) {
  const { status, stderr, output } = await build(stubs, options);
  assert.match(stderr, message);
  assert.equal(status, 1);
  assert.ok(!fs.existsSync(output));
}

export const answers = (expression, annotations = "") => `//Provides: answer\n${annotations}\nfunction answer() { return ${expression} }\n`;
