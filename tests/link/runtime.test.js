// The whole runtime at once, which no real program links.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { compile, repository, runNode, scratchFolder, testedToolchains, writeFiles } from "../support/index.js";

/** What a caller can see of a value without using it. */
const shape = (value) => (typeof value === "function" ? value.length : typeof value);

const externals = {};
for (const folder of ["runtime-js", "stdlib-stubs"].map((name) => path.join(repository, name))) {
  for (const file of fs.readdirSync(folder, { recursive: true }).filter((name) => name.endsWith(".js"))) {
    for (const [name, value] of Object.entries(await import(pathToFileURL(path.join(folder, file))))) {
      if (name.startsWith("caml_")) externals[name] = shape(value);
    }
  }
}

const names = Object.keys(externals).join();
const stub = `//Always\n//Requires: ${names}\nconsole.log(JSON.stringify({ ${names} }, (key, value) => key ? (${shape})(value) : value))`;
const stubs = [path.join(writeFiles(scratchFolder(), { "all.js": stub }), "all.js")];

for (const ocaml of testedToolchains()) {
  for (const flags of [[], ["--pretty"], ["--target-env=nodejs"], ["--target-env=browser"]]) {
    test(`every external is initialised and keeps its arity, with OCaml ${ocaml.version} and [${flags}]`, async () => {
      const bytecode = await ocaml.bytecode({ "main.ml": "" });
      const { stdout, stderr } = await runNode(await compile(bytecode, { flags, stubs }));
      assert.equal(stderr, "");
      assert.deepEqual(JSON.parse(stdout), externals);
    });
  }
}

// The minifier rearranges tests, and one that the linker then fails to decide links slow paths into every program.
test("calls of unknown functions link nothing for effects, however the runtime is written", async () => {
  const source = `let opaque (x : 'a) : 'a = !(Obj.obj (Obj.dup (Obj.repr (ref x))))
    let rec loop n a b = if n = 0 then a else opaque loop (n - 1) (opaque ( + ) a b) (opaque (fun _ _ c -> c) a b n)
    let () = print_int (opaque loop 3 1 2)`;
  const bytecode = await testedToolchains().at(-1).bytecode({ "main.ml": source });
  for (const flags of [[], ["--pretty"]]) {
    const report = path.join(scratchFolder(), "report.html");
    await compile(bytecode, { flags: [...flags, "--analyze", report] });
    const modules = fs.readFileSync(report, "utf8");
    assert.ok(modules.includes('"tail-calls.js"') && !modules.includes('"fibers.js"'), `with [${flags}]`);
  }
});
