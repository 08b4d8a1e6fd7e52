// The smallest program stays small.
import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import { compile, testedToolchains } from "../support/index.js";

for (const ocaml of testedToolchains()) {
  test(`hello world is under 4,000 bytes on OCaml ${ocaml.version}`, async () => {
    const { size } = fs.statSync(await compile(await ocaml.bytecode({ "main.ml": 'let () = print_endline "Hello, world!"' })));
    assert.ok(size < 4000, `${size} bytes`);
  });
}
