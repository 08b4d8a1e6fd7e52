// Uses examples/playground in Chromium. SCREENSHOTS names a folder for pictures of it.
import assert from "node:assert/strict";
import path from "node:path";
import { after, test } from "node:test";
import { startBrowser } from "../browser/chromium.js";
import { testedToolchains } from "../support/index.js";
import { buildPlayground, evaluate, type, untilState } from "./playground.js";

const browser = await startBrowser();
after(() => browser.close());

const answer = (text) => ["answer", `${text}\n`];

async function screenshot(page, name) {
  if (process.env.SCREENSHOTS) await page.screenshot({ path: path.join(process.env.SCREENSHOTS, `${name}.png`), fullPage: true });
}

for (const ocaml of testedToolchains()) {
  const site = await buildPlayground(ocaml);
  const visit = (title, use) =>
    test(`OCaml ${ocaml.version}: ${title}`, () =>
      browser.visit(site, "index.html", async ({ page, errors }) => {
        await use(page);
        assert.deepEqual(errors, []);
      }));

  visit("the playground answers phrases, and shows their JavaScript", async (page) => {
    // The example is run as soon as OCaml is there.
    await page.keyboard.press("Control+Enter");
    await page.waitForSelector("text=[0; 1; 1; 2; 3; 5; 8; 13; 21; 34]");
    await untilState(page, "ready");
    await page.keyboard.type("let scale n = n + 4321");
    await page.keyboard.press("Control+Enter");
    await page.waitForSelector("#javascript >> text=/setLoadedResult[^]*4321/");
    assert.deepEqual(await evaluate(page, 'print_string "é😀"; scale (fib 10)'), [["stdout", "é😀"], answer("- : int = 4376")]);
    assert.deepEqual(await evaluate(page, "failwith \"no\";; 1;;"), [["error", 'Exception: Failure "no".\n']]);
    await page.keyboard.press("Alt+ArrowUp");
    await page.keyboard.press("Alt+ArrowUp");
    assert.match(await page.textContent(".cm-content"), /^print_string/);
  });

  visit("errors are marked at their place", async (page) => {
    const [[kind, text]] = await evaluate(page, 'let wrong =\n  String.length "é😀" + "two"');
    assert.equal(kind, "error");
    assert.match(text, /^Line 2, [^]*expected of type\s+"?int/);
    assert.equal((await page.locator(".cm-lintRange-error").allTextContents()).join(""), '"two"');
    assert.match((await evaluate(page, "let x ="))[0][1], /Syntax error/);
    assert.deepEqual((await evaluate(page, "let f (Some x) = x")).map(([kind]) => kind), ["warning", "answer"]);
    assert.equal(await page.locator(".cm-lintRange-error").count(), 0);
  });

  visit("Stop ends an endless loop, and earlier definitions stay", async (page) => {
    await evaluate(page, 'let kept = print_endline "once"; ref 41');
    const stops = [() => page.click("#stop"), () => page.keyboard.press("Escape")];
    for (const [index, body] of ["()", 'print_endline "again"'].entries()) {
      await type(page, `while true do ${body} done`);
      await page.keyboard.press("Control+Enter");
      await untilState(page, "running");
      if (index) await page.waitForSelector("text=The rest of the output is left out.");
      await stops[index]();
      assert.deepEqual(await evaluate(page, "incr kept; !kept"), [answer(`- : int = ${42 + index}`)]);
    }
    assert.match((await evaluate(page, "exit 0")).at(-1)[1], /called exit/);
    assert.deepEqual(await evaluate(page, "!kept"), [answer("- : int = 43")]);
    assert.equal(await page.locator(".stdout", { hasText: "once" }).count(), 1);
  });

  visit("HTML shows as text", async (page) => {
    const html = "<b>bold</b><img src=x onerror=alert(1)>";
    const shown = await evaluate(page, `print_string "${html}"; prerr_string "${html}"; "${html}";; 1 + "${html}"`);
    assert.deepEqual(shown.map(([kind, text]) => [kind, text.includes(html)]), ["stdout", "stderr", "answer", "error"].map((kind) => [kind, true]));
    assert.equal(await page.locator("#transcript :is(b, img), #javascript *").count(), 0);
  });

  visit("the page fits a desktop and a phone", async (page) => {
    await evaluate(page, 'let rec fib n = if n < 2 then n else fib (n - 1) + fib (n - 2);;\nPrintf.printf "<b>%d</b>\\n" (fib 20);;');
    await evaluate(page, "let average a b = (a +. b) /. 2.;;\naverage 1 2.;;");
    for (const [name, width, height, colorScheme] of [["desktop", 1280, 760, "light"], ["phone", 375, 667, "dark"]]) {
      await page.setViewportSize({ width, height });
      await page.emulateMedia({ colorScheme });
      assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), width);
      await screenshot(page, name);
    }
  });

  visit("loading shows progress, and a failed download says so", async (page) => {
    let release;
    const held = new Promise((resolve) => (release = resolve));
    await page.route("**/toplevel.js", (route) => held.then(() => route.fulfill({ status: 404 })));
    await page.reload({ waitUntil: "domcontentloaded" });
    await untilState(page, "loading");
    assert.ok(await page.isVisible("#progress"));
    release();
    await untilState(page, "failed");
    assert.match(await page.textContent("#transcript"), /could not start: toplevel\.js gave status 404/);
  });
}
