// Long chains of tail calls, and deep recursion, in Node and on a page's stack.
import assert from "node:assert/strict";
import path from "node:path";
import { after, test } from "node:test";
import { compile, runNode, scratchFolder, testedToolchains, writeFiles } from "../support/index.js";
import { startBrowser } from "./chromium.js";

const browser = await startBrowser();
after(() => browser.close());
const ocaml = testedToolchains().at(-1);

const chains = `let steps : (int, int -> int -> int) Hashtbl.t = Hashtbl.create 2
  let plain = ref (fun _ total -> total) and nested = ref (fun _ total -> total)
  let () =
    Hashtbl.add steps 0 (fun n total -> if n = 0 then total else !plain (n - 1) (total + 1));
    Hashtbl.add steps 1 (fun n total -> if n = 0 then total else !nested (n - 1) (total + !plain 3 0));
    plain := Hashtbl.find steps 0;
    nested := Hashtbl.find steps 1;
    Printf.printf "%d %d\\n" (!plain 10_000_000 0) (!nested 10_000_000 0)`;

const recursion = `let rec height n = if n = 0 then 0 else 1 + height (n - 1)
  let () = Printf.printf "%d\\n" (height 200_000)`;

for (const [name, source, flags] of [
  ["ten million tail calls, also with more inside each step", chains, []],
  ["recursion past the engine's stack", recursion, ["--deep-stack"]],
]) {
  test(name, async () => {
    const bytecode = await ocaml.bytecode({ "main.ml": source });
    const expected = await ocaml.oracle(bytecode);
    assert.equal(expected.status, 0);
    const folder = writeFiles(scratchFolder(), { "index.html": '<script src="prog.js"></script>' });
    assert.deepEqual(await runNode(await compile(bytecode, { flags, output: path.join(folder, "prog.js") })), expected);
    await browser.visit(folder, "index.html", async ({ page, logged, errors }) => {
      // A round trip lets the page's messages arrive.
      await page.title();
      assert.deepEqual({ logged, errors }, { logged: [expected.stdout.trimEnd()], errors: [] });
    });
  });
}
