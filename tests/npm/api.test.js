// compile() of the npm package: its types, and with scripts/test-packages its use in Node and in a page.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { before, test } from "node:test";
import { pathToFileURL } from "node:url";
import { startBrowser } from "../browser/chromium.js";
import { compile, mustRun, ocamlcBytecode, repository, run, runNode, testedToolchains, writeFiles } from "../support/index.js";
import { install, lend, withWasm } from "./packages.js";

const ocaml = testedToolchains().at(-1);
const skip = !withWasm && "scripts/test-packages runs this";
const SOURCE = `external shout : string -> string = "shout"
let () = print_endline (shout (input_line (open_in "/data/greeting") ^ Sys.getenv "WHO"))`;
const STUBS = "//Provides: shout\nfunction shout(text) { return text.toUpperCase(); }";
const OPTIONS = { stubs: [{ name: "stubs.js", contents: STUBS }], files: { "/data/greeting": "hello, " }, env: { WHO: "world" } };

let folder, bytecode;
before(async () => {
  folder = writeFiles(await install(withWasm ? "wasm" : "native"), { "api.mjs": 'export * from "byte2js";' });
  bytecode = fs.readFileSync(await ocaml.bytecode({ "main.ml": SOURCE }, { flags: ["-no-check-prims"] }));
});
const api = () => import(pathToFileURL(path.join(folder, "api.mjs")));

test("TypeScript accepts a right call and refuses a wrong one", async () => {
  const call = (format) => `import { compile } from "byte2js";
    export const code: string = (await compile(new Uint8Array(), { format: "${format}" })).code;`;
  writeFiles(folder, { "right.mts": call("esm"), "wrong.mts": call("amd") });
  const tsc = path.join(repository, "node_modules/.bin/tsc");
  const { stdout } = await run(tsc, ["--strict", "--noEmit", "--module", "nodenext", "right.mts", "wrong.mts"], { cwd: folder });
  assert.match(stdout, /^wrong\.mts.*"amd".*\n$/);
});

test("compile() takes stubs, files and variables", { skip }, async () => {
  const { code, warnings } = await (await api()).compile(bytecode, { ...OPTIONS, format: undefined });
  assert.deepEqual(warnings, []);
  assert.equal((await runNode(path.join(writeFiles(folder, { "out.cjs": code }), "out.cjs"))).stdout, "HELLO, WORLD\n");
});

test("compile() rejects with the place of a fault, and works afterwards", { skip }, async () => {
  const { compile, CompileError } = await api();
  const error = await compile(bytecode, { stubs: [{ name: "bad.js", contents: "//Provides: shout\nfunction shout( {" }] }).catch((error) => error);
  assert.ok(error instanceof CompileError);
  assert.deepEqual([error.details.file, error.details.line], ["bad.js", 2]);
  await assert.rejects(compile("main.byte"), /bytes of a file/);
  await assert.rejects(compile(bytecode, { fromat: "esm" }), /fromat/);
  const deep = `//Provides: shout\nfunction shout(x) { return ${"[".repeat(100_000)}x${"]".repeat(100_000)}; }`;
  await assert.rejects(compile(bytecode, { stubs: [{ name: "deep.js", contents: deep }] }), /stack|deep/);
  assert.deepEqual((await compile(bytecode, OPTIONS)).warnings, []);
});

test("compile() gives the binary's bytes for ocamlc, on Node's ordinary stack", { skip }, async () => {
  const ocamlc = await ocamlcBytecode(ocaml);
  const { code } = await (await api()).compile(fs.readFileSync(ocamlc));
  assert.ok(code === fs.readFileSync(await compile(ocamlc), "utf8"));
});

test("compile() works in a page that Vite bundled", { skip }, async (t) => {
  lend(folder, "vite");
  writeFiles(folder, {
    "public/main.byte": bytecode,
    "index.html": `<script type="module">
      import { compile } from "byte2js";
      const { code } = await compile(await (await fetch("main.byte")).arrayBuffer(), ${JSON.stringify(OPTIONS)});
      new Function(code)();
      document.title = "done";
    </script>`,
  });
  await mustRun(process.execPath, ["node_modules/vite/bin/vite.js", "build"], { cwd: folder });
  const browser = await startBrowser();
  t.after(browser.close);
  await browser.visit(path.join(folder, "dist"), "index.html", async ({ page, logged, errors }) => {
    await page.waitForFunction(() => document.title === "done", null, { timeout: 120_000 });
    assert.deepEqual({ logged, errors }, { logged: ["HELLO, WORLD"], errors: [] });
  });
});
