// examples/vite, with the plugin from the npm tarballs, in Chromium.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { after, before, test } from "node:test";
import { startBrowser } from "../browser/chromium.js";
import { quickStart, repository, scratchFolder, shellWords, testedToolchains, writeFiles } from "../support/index.js";
import { install, lend } from "./packages.js";

const vite = ["node", "node_modules/vite/bin/vite.js"];
const PATIENCE = { timeout: 120_000 };

let browser, installed;
before(async () => {
  [browser, installed] = await Promise.all([startBrowser(), install("native")]);
  lend(installed, "vite");
});
after(() => browser?.close());

function copyOfExample() {
  const folder = path.join(scratchFolder(), "a project");
  const filter = (file) => !/^(node_modules|_build|dist)$/.test(path.basename(file));
  fs.cpSync(path.join(repository, "examples/vite"), folder, { recursive: true, filter });
  fs.symlinkSync(path.join(installed, "node_modules"), path.join(folder, "node_modules"));
  return folder;
}

const shows = (page, text) => page.locator("output", { hasText: text }).waitFor(PATIENCE);

/** Starts the dev server, and gives its address. */
async function serve(t, ocaml, cwd) {
  const args = [ocaml.version, ...vite, "--host", "127.0.0.1"];
  const server = spawn(path.join(repository, "scripts/with-ocaml"), args, { cwd, env: { ...process.env, ...quickStart, NO_COLOR: "1" } });
  t.after(() => server.kill());
  let printed = "";
  return new Promise((resolve, reject) => {
    server.on("close", () => reject(new Error(printed)));
    for (const stream of [server.stdout, server.stderr]) {
      stream.on("data", (chunk) => {
        const address = (printed += chunk).match(/http:\/\/127\.0\.0\.1:\d+\//);
        if (address) resolve(address[0]);
      });
    }
  });
}

for (const ocaml of testedToolchains()) {
  test(`vite build gives a working page and a map to the OCaml, on ${ocaml.version}`, async () => {
    const cwd = copyOfExample();
    await ocaml.shell(shellWords([...vite, "build", "--sourcemap"]), { cwd });
    await browser.visit(path.join(cwd, "dist"), "index.html", async ({ page, errors }) => {
      await shows(page, "360 = 2 * 2 * 2 * 3 * 3 * 5");
      await page.fill("input", "2147483647");
      await shows(page, "2147483647 is prime");
      assert.deepEqual(errors, []);
    });
    const assets = path.join(cwd, "dist/assets");
    const map = JSON.parse(fs.readFileSync(path.join(assets, fs.readdirSync(assets).find((name) => name.endsWith(".map")))));
    assert.equal(map.sourcesContent[map.sources.indexOf("../../src/primes.ml")], fs.readFileSync(path.join(cwd, "src/primes.ml"), "utf8"));
  });

  for (const profile of ["dev", "release"]) {
    test(`the stubs that dune knows of are linked, in the ${profile} profile on ${ocaml.version}`, async () => {
      const cwd = writeFiles(copyOfExample(), {
        "vite.config.js": `import byte2js from "byte2js/vite";
          export default { plugins: [byte2js({ duneFlags: ["--profile", "${profile}"] })] };`,
        "src/dune": "(executable (name primes) (modes byte js) (libraries six) (link_flags -no-check-prims) (js_of_ocaml (javascript_files seven.js)))",
        "src/seven.js": "//Provides: seven\nfunction seven() { return 7; }",
        "src/primes.ml": 'external seven : unit -> int = "seven" let () = print_int (Six.six () * seven ()); print_newline ()',
        "src/six/dune": "(library (name six) (js_of_ocaml (javascript_files six.js)))",
        "src/six/six.js": "//Provides: six\nfunction six() { return 6; }",
        "src/six/six.ml": 'external six : unit -> int = "six"',
        "src/main.js": 'import "./primes.bc";',
      });
      await ocaml.shell(shellWords([...vite, "build"]), { cwd });
      const outcome = await browser.visit(path.join(cwd, "dist"), "index.html", ({ logged, errors }) => ({ logged, errors }));
      assert.deepEqual(outcome, { logged: ["42"], errors: [] });
    });
  }

  for (const place of ["out", "../elsewhere"]) {
    test(`a build folder that duneFlags puts at ${place} is the one that is read, on ${ocaml.version}`, async () => {
      // With no stubs of its own, an executable shares its runtime under recent releases of dune.
      const cwd = writeFiles(copyOfExample(), {
        "src/dune": "(executable (name primes) (modes byte js) (libraries six) (link_flags -no-check-prims))",
        "src/six/dune": "(library (name six) (js_of_ocaml (javascript_files SIX.JS)))",
        "src/six/SIX.JS": "//Provides: six\nfunction six() { return 6; }",
        "src/six/six.ml": 'external six : unit -> int = "six"',
        "src/primes.ml": 'let () = print_endline "stale"',
        "src/main.js": 'import "./primes.bc";',
      });
      await ocaml.shell(shellWords([...vite, "build"]), { cwd });
      writeFiles(cwd, {
        "src/primes.ml": 'let () = Printf.printf "fresh %d\\n" (Six.six ())',
        "vite.config.js": `import byte2js from "byte2js/vite";
          export default { plugins: [byte2js({ duneFlags: ["--build-dir", "${place === "out" ? place : path.resolve(cwd, place)}"] })] };`,
      });
      await ocaml.shell(shellWords([...vite, "build"]), { cwd });
      assert.deepEqual(await browser.visit(path.join(cwd, "dist"), "index.html", ({ logged }) => logged), ["fresh 6"]);
    });
  }

  test(`the dev server shows edits and type errors, on ${ocaml.version}`, async (t) => {
    const cwd = copyOfExample();
    const source = path.join(cwd, "src/primes.ml");
    const original = fs.readFileSync(source, "utf8");
    const address = await serve(t, ocaml, cwd);
    await browser.visit(writeFiles(scratchFolder(), { "blank.html": "" }), "blank.html", async ({ page }) => {
      await page.goto(address, PATIENCE);
      await shows(page, "360 = 2 * 2");
      fs.writeFileSync(source, original.replace('" * "', '" times "'));
      await shows(page, "360 = 2 times 2");

      fs.writeFileSync(source, original.replace("from 2 n", 'from "<b>two</b>" n'));
      const overlay = page.locator("vite-error-overlay");
      await overlay.waitFor({ state: "attached", ...PATIENCE });
      assert.match(await overlay.locator(".message-body").textContent(), /type\W+string[^]*type\W+int/);
      assert.match(await overlay.locator(".frame").textContent(), /from "<b>two<\/b>" n/);
      assert.match(await overlay.locator(".file").textContent(), /a project\/src\/primes\.ml:10:7/);

      fs.writeFileSync(source, original);
      await shows(page, "360 = 2 * 2");
      assert.equal(await overlay.count(), 0);
    });
  });
}
