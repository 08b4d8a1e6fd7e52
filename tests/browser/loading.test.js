// The ways in which output reaches a browser.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { after, test } from "node:test";
import esbuild from "esbuild";
import { compile, runNode, scratchFolder, testedToolchains, writeFiles } from "../support/index.js";
import { startBrowser } from "./chromium.js";

const browser = await startBrowser();
after(() => browser.close());

const ocaml = testedToolchains().at(-1);
const bytecode = await ocaml.bytecode(
  {
    "main.ml": `open Js_of_ocaml
      let () =
        let file = open_out "note.txt" in
        output_string file "caf\\195\\169 </script><!--<script>";
        close_out file;
        Printf.printf "%s %d\\n" (input_line (open_in "note.txt")) (Hashtbl.hash "x");
        Js.export "twice" (fun x -> 2 * x)`,
  },
  { packages: ["js_of_ocaml"] },
);
const printed = "café </script><!--<script> 780510073";

async function site(files, flags = [], name = "prog.js") {
  const folder = writeFiles(scratchFolder(), files);
  await compile(bytecode, { flags, output: path.join(folder, name) });
  return folder;
}

/** The page must print the program's line and set `result` from its export. */
function check(folder) {
  return browser.visit(folder, "index.html", async ({ page, logged, errors }) => {
    await page.waitForFunction("globalThis.result", null, { timeout: 60_000 }).catch(() => {});
    assert.deepEqual({ errors, logged, result: await page.evaluate("globalThis.result") }, { errors: [], logged: [printed], result: 42 });
  });
}

const usesGlobal = "<script src=prog.js></script><script>result = twice(21)</script>";

for (const flags of [[], ["--target-env", "browser"], ["--format", "iife"], ["--minify"]]) {
  test(`a page loads the output of [${flags.join(" ")}]`, async () => check(await site({ "index.html": usesGlobal }, flags)));
}

for (const flags of [[], ["--pretty"]]) {
  test(`the output of [${flags}] can be pasted into a script element`, async () => {
    const folder = await site({}, flags);
    const code = fs.readFileSync(path.join(folder, "prog.js"), "latin1");
    await check(writeFiles(folder, { "index.html": `<script>${code}</script><script>result = twice(21)</script>` }));
  });
}

test("a worker loads the default output", async () => {
  const folder = await site({
    "index.html": `<script>new Worker("worker.js").onmessage = ({ data }) => { data.lines.forEach((line) => console.log(line)); result = data.result }</script>`,
    "worker.js": `const lines = []; console.log = (line) => lines.push(line); importScripts("prog.js"); postMessage({ lines, result: twice(21) })`,
  });
  await check(folder);
});

test("a page imports an ES module", async () => {
  const page = `<script type=module>import { twice } from "./prog.mjs"; globalThis.result = twice(21)</script>`;
  await check(await site({ "index.html": page }, ["--format", "esm"], "prog.mjs"));
});

for (const [name, flags] of [["prog.js", []], ["prog.mjs", ["--format", "esm"]]]) {
  test(`esbuild bundles ${name} with no configuration, for a page and for Node`, async () => {
    const entry = `import { twice } from "./${name}"; globalThis.result = twice(21);`;
    const folder = await site({ "index.html": "<script src=bundle.js></script>", "entry.js": entry }, flags, name);
    const outfile = path.join(folder, "bundle.js");
    const { warnings } = await esbuild.build({ entryPoints: [path.join(folder, "entry.js")], bundle: true, outfile, logLevel: "silent" });
    assert.deepEqual(warnings, []);
    await check(folder);
    assert.equal((await runNode(outfile, { encoding: "utf8" })).stdout, `${printed}\n`);
  });
}

test("the size report draws a treemap that zooms", async () => {
  const folder = scratchFolder();
  const output = await compile(bytecode, { flags: ["--analyze", path.join(folder, "report.html")] });
  await browser.visit(folder, "report.html", async ({ page, errors }) => {
    assert.equal(await page.textContent("nav"), `prog.js: ${fs.statSync(output).size.toLocaleString("en")} bytes`);
    await page.click("main div[title^='runtime:']", { position: { x: 5, y: 5 } });
    assert.match(await page.textContent("nav"), /^prog\.js \/ runtime: /);
    assert.equal(await page.locator("main div[title^='OCaml']").count(), 0);
    assert.deepEqual(errors, []);
  });
});
