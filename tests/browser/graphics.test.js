// The Graphics library, by the pixels of its canvas. With SCREENSHOT=FILE, the example's picture is saved.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { after, test } from "node:test";
import { byte2js, compile, repository, scratchFolder, shellWords, testedToolchains, writeFiles } from "../support/index.js";
import { startBrowser } from "./chromium.js";

const browser = await startBrowser();
after(() => browser.close());

/** The pixels of a rectangle in Graphics' coordinates, as RRGGBBAA. */
const pixels = (page, x, y, width = 1, height = 1) =>
  page.$eval("canvas", (canvas, [x, y, width, height]) => {
    const { data } = canvas.getContext("2d").getImageData(x, canvas.height - y - height, width, height);
    return Array.from(data, (byte) => byte.toString(16).padStart(2, "0")).join("").match(/.{8}/g);
  }, [x, y, width, height]);

async function moveMouse(page, x, y) {
  const box = await page.locator("canvas").boundingBox();
  await page.mouse.move(box.x + x, box.y + box.height - 1 - y);
}

async function click(page, x, y) {
  await moveMouse(page, x, y);
  await page.mouse.down();
  await page.mouse.up();
}

async function checkPrimitives({ page, logged, errors }) {
  assert.deepEqual(errors, []);
  assert.equal(await page.title(), "café");
  assert.equal(await page.locator("canvas").count(), 1);
  assert.deepEqual(await pixels(page, 1, 3, 3), ["00000000", "ff0000ff", "ff00ffff"]);
  const ink = (await pixels(page, 2, 35, 36, 20)).filter((pixel) => pixel === "000000ff");
  assert.ok(ink.length > 40 && ink.length < 400, `the text covers ${ink.length} pixels`);

  const buffered = async () => [...await pixels(page, 31, 1), ...await pixels(page, 41, 1)];
  assert.deepEqual(await buffered(), ["00000000", "00000000"]);
  await page.evaluate("scribble()");
  assert.deepEqual(await buffered(), ["00000000", "000000ff"]);
  await page.evaluate("synchronize()");
  assert.deepEqual(await buffered(), ["000000ff", "00000000"]);

  await click(page, 7, 9);
  await moveMouse(page, 20, 30);
  await page.keyboard.press("q");
  await page.evaluate("poll()");
  assert.deepEqual(logged.join("\n").split("\n"), [
    "graphic screen not opened",
    "size 30 20",
    "rect ff0000 ff0000 ffffff ffffff ffffff ffffff",
    "line 0000ff 0000ff 0000ff ffffff ffffff",
    "frame 0000ff 0000ff ffffff",
    "pie 00ff00 ffffff ffffff ffffff",
    "poly 00ff00 ffffff",
    "arc 00ff00 ffffff ffffff",
    "ffffff;ffff;ff0000;ffffff;ff0000;ff00ff;",
    "true",
    "make_image: lines of different lengths",
    "text true 20",
    "stored 000000",
    "wait_next_event: a page cannot block. Use Poll, or Graphics_js.loop",
    "at 20 30 false true, clicked 7 9, key q false",
  ]);
}

async function checkExample({ page, errors }) {
  assert.deepEqual(await pixels(page, 550, 330), ["ffd23cff"]);
  assert.deepEqual(await pixels(page, 400, 90), ["6eb45aff"]);
  for (const [x, y] of [[400, 90], [480, 60], [270, 110], [20, 380]]) await click(page, x, y);
  assert.deepEqual(await pixels(page, 400, 90), ["ffff00ff"]);
  assert.deepEqual(await pixels(page, 20, 380), ["bee1faff"]);
  assert.deepEqual(errors, []);
  if (process.env.SCREENSHOT) await page.screenshot({ path: process.env.SCREENSHOT });
}

for (const ocaml of testedToolchains()) {
  test(`Graphics draws, buffers and reports input with OCaml ${ocaml.version}`, async () => {
    const files = { "main.ml": fs.readFileSync(new URL("graphics.ml", import.meta.url), "utf8") };
    const bytecode = await ocaml.bytecode(files, { packages: ["graphics", "js_of_ocaml"], flags: ["-no-check-prims"] });
    const site = writeFiles(scratchFolder(), { "index.html": '<!doctype html><body><script src="main.js"></script>' });
    await compile(bytecode, { output: path.join(site, "main.js") });
    await browser.visit(site, "index.html", checkPrimitives);
  });

  test(`examples/graphics takes clicks with OCaml ${ocaml.version}`, async () => {
    const cwd = scratchFolder();
    const filter = (source) => path.basename(source) !== "_build";
    fs.cpSync(path.join(repository, "examples/graphics"), cwd, { recursive: true, filter });
    await ocaml.shell(shellWords([byte2js, "dune", "build", "--root", "."]), { cwd, env: { DUNE_CACHE: "disabled" } });
    await browser.visit(path.join(cwd, "_build/default"), "index.html", checkExample);
  });
}
