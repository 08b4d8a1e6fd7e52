// The Num library gives ocamlrun's answers.
import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import { compile, runNode, testedToolchains } from "../support/index.js";

const files = { "main.ml": fs.readFileSync(new URL("num.ml", import.meta.url), "utf8") };

for (const ocaml of testedToolchains()) {
  test(`random operations of Big_int and Num agree with OCaml ${ocaml.version}`, async () => {
    const bytecode = await ocaml.bytecode(files, { packages: ["num"] });
    const expected = await ocaml.oracle(bytecode);
    assert.equal(expected.status, 0, expected.stderr);
    for (const level of ["-O0", "-O2"]) {
      const { stdout, stderr } = await runNode(await compile(bytecode, { flags: [level] }));
      assert.equal(stderr, "");
      const lines = stdout.split("\n");
      expected.stdout.split("\n").forEach((line, i) => assert.equal(lines[i], line));
    }
  });
}
