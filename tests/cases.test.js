// Every program in tests/cases does under Node what it does under ocamlrun, however it is compiled.
// `node tests/cases.test.js WORD...` runs the cases whose names hold one of the words.
import assert from "node:assert/strict";
import fs from "node:fs";
import { describe, test } from "node:test";
import { readCases } from "./differential/case.js";
import { assertAgrees, deviations } from "./differential/deviations.js";
import { compile, digest, jobs, optimisationLevels, passNames, runNode, testedToolchains } from "./support/index.js";

const passes = passNames();
const toolchains = testedToolchains();

/** Each pass is switched off for one case in eight, or with PASSES=all for every case. */
function passesToDisable(name) {
  const turn = parseInt(digest(name).slice(0, 4), 16);
  return passes.filter((_, index) => process.env.PASSES === "all" || (turn + index) % 8 === 0);
}

async function check(ocaml, { name, files, ocamlcFlags, byte2jsFlags }) {
  const plain = await ocaml.bytecode(files, { flags: ocamlcFlags });
  const withNames = await ocaml.bytecode(files, { flags: ["-g", ...ocamlcFlags] });
  const builds = [
    ...optimisationLevels.map((level) => [plain, level]),
    [withNames, "--pretty"],
    ...(ocaml === toolchains.at(-1) ? passesToDisable(name) : []).map((pass) => [plain, "--disable-pass", pass]),
  ];
  const alreadyRun = new Set();
  for (const [bytecode, ...choice] of builds) {
    const flags = ["--verify-ir", ...choice, ...byte2jsFlags];
    const script = await compile(bytecode, { flags });
    const code = fs.readFileSync(script, "utf8");
    if (alreadyRun.has(code)) continue;
    alreadyRun.add(code);
    assertAgrees(name, await runNode(script), await ocaml.oracle(bytecode), `byte2js ${flags.join(" ")} ${bytecode}`);
  }
}

const words = process.argv.slice(2);
const cases = readCases().filter(({ name }) => words.length === 0 || words.some((word) => name.includes(word)));
assert.ok(cases.length > 0, `no case is named like ${words.join(" or ")}`);

for (const ocaml of toolchains) {
  describe(`cases on OCaml ${ocaml.version}`, { concurrency: jobs }, () => {
    for (const entry of cases.filter(({ since }) => ocaml.atLeast(since))) test(entry.name, () => check(ocaml, entry));
  });
}

test("every deviation that a case may show is documented", () => {
  const documented = fs.readFileSync(new URL("../docs/deviations.md", import.meta.url), "utf8");
  const names = readCases().map(({ name }) => name);
  for (const [name, allowed] of Object.entries(deviations)) {
    assert.ok(names.includes(name), `there is no case ${name}`);
    for (const { entry } of allowed) assert.ok(documented.includes(entry), `docs/deviations.md does not mention "${entry}"`);
  }
});
