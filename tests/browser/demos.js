// Builds the demos that Debian's js-of-ocaml package ships, unchanged, and uses each in Chromium.
//
//   node tests/browser/demos.js [--peer] [--screenshots FOLDER] [NAME...]
//
// With --peer, js_of_ocaml builds them instead. OCAML_VERSIONS chooses the toolchains.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { parseArgs } from "node:util";
import { byte2js, scratchFolder, shellWords, testedToolchains, writeFiles } from "../support/index.js";
import { startBrowser } from "./chromium.js";

const EXAMPLES = "/usr/share/doc/js-of-ocaml/examples";

const sprites = (page, name) => page.locator(`img[src$='${name}.png']`);
const picture = (page) => page.$eval("canvas", (canvas) => canvas.toDataURL());

/** Waits until the first canvas shows something else than before `action`. */
async function redrawsAfter(page, action) {
  await page.waitForSelector("canvas");
  await page.waitForTimeout(1000);
  const before = await picture(page);
  await action();
  await page.waitForFunction((old) => document.querySelector("canvas").toDataURL() !== old, before);
}

async function drag(page) {
  await page.mouse.move(400, 300);
  await page.mouse.down();
  await page.mouse.move(520, 380, { steps: 4 });
  await page.mouse.up();
}

const demos = {
  async minesweeper(page) {
    await page.click("input[type=submit]");
    const hidden = await sprites(page, "normal").count();
    assert.equal(hidden, 120);
    // The mines are placed at random, and hitting one shows them all.
    page.on("dialog", (dialog) => dialog.dismiss());
    await sprites(page, "normal").nth(65).click();
    assert.ok((await sprites(page, "normal").count()) < hidden);
  },
  async boulderdash(page) {
    await page.selectOption("select", { index: 1 });
    const player = page.locator("img[src$='guy.png'], img[src$='R.png'], img[src$='L.png'], img[src$='U.png'], img[src$='D.png']");
    await page.waitForTimeout(2500);
    const before = await player.boundingBox();
    await page.mouse.move(before.x + 2.5 * before.width, before.y + before.height / 2);
    await page.mouse.down();
    await page.mouse.up();
    await page.waitForTimeout(1500);
    assert.ok((await player.boundingBox()).x > before.x);
  },
  planet: (page) => redrawsAfter(page, () => drag(page)),
  cubes: (page) => redrawsAfter(page, () => {}),
  hyperbolic: (page) => redrawsAfter(page, () => drag(page)),
  graph_viewer: (page) => redrawsAfter(page, () => page.mouse.move(400, 300).then(() => page.mouse.wheel(0, -400)).then(() => drag(page))),
};

const { values: flags, positionals } = parseArgs({
  options: { peer: { type: "boolean" }, screenshots: { type: "string" } },
  allowPositionals: true,
});
const browser = await startBrowser();
const counts = { passed: 0, failed: 0 };

for (const ocaml of testedToolchains()) {
  const cwd = scratchFolder();
  const language = (await ocaml.shell("dune --version")).stdout.match(/^\d+\.\d+/)[0];
  fs.cpSync(ocaml.hostPath(EXAMPLES), cwd, { recursive: true });
  writeFiles(cwd, { "dune-project": `(lang dune ${language})\n` });
  for (const name of positionals.length ? positionals : Object.keys(demos)) {
    try {
      const build = [...(flags.peer ? [] : [byte2js]), "dune", "build", "--root", ".", "--profile", "release", `@${name}/default`];
      await ocaml.shell(shellWords(build), { cwd, env: { DUNE_CACHE: "disabled" } });
      await browser.visit(path.join(cwd, "_build/default"), `${name}/index.html`, async ({ page, errors }) => {
        try {
          await demos[name](page);
          // Time for the last move's images to load, and for any late error.
          await page.waitForTimeout(500);
        } finally {
          if (flags.screenshots) await page.screenshot({ path: path.join(flags.screenshots, `${name}-${ocaml.version}.png`) });
          assert.deepEqual(errors, []);
        }
      });
      console.log(`ok ${name} (OCaml ${ocaml.version})`);
      counts.passed++;
    } catch (error) {
      console.log(`FAILED ${name} (OCaml ${ocaml.version}): ${error.message}`);
      counts.failed++;
    }
  }
}
await browser.close();
console.log(`${counts.passed} passed, ${counts.failed} failed`);
process.exitCode = counts.failed ? 1 : 0;
