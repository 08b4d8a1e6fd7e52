// Output, exit and uncaught exceptions in a page's callbacks, after the main program has ended.
import assert from "node:assert/strict";
import path from "node:path";
import { after, test } from "node:test";
import { compile, scratchFolder, testedToolchains, writeFiles } from "../support/index.js";
import { startBrowser } from "./chromium.js";

const browser = await startBrowser();
after(() => browser.close());

const source = String.raw`open Js_of_ocaml
let later f = ignore Js.Unsafe.(fun_call (js_expr "setTimeout") [|inject (Js.wrap_callback f)|])
let () =
  Unix.sleepf 0.01;
  print_endline (Sys.getcwd () ^ " " ^ Sys.getenv "WHO");
  later (fun () -> print_string "unflushed\n");
  later (fun () -> print_string "leaving"; if exit 0 then print_endline "stayed");
  later (fun () -> failwith "late");
  later (fun () -> Js.Unsafe.set Js.Unsafe.global (Js.string "finished") Js._true)`;

const html = `<script>
  jsoo_env = { WHO: "page" };
  const reported = [];
  console.error = (text) => reported.push(text);
</script><script src=prog.js></script>`;

test("a page goes on after a callback exits or raises", async () => {
  const bytecode = await testedToolchains()
    .at(-1)
    .bytecode({ "main.ml": source }, { packages: ["js_of_ocaml", "unix"] });
  const folder = writeFiles(scratchFolder(), { "index.html": html });
  await compile(bytecode, { output: path.join(folder, "prog.js") });
  await browser.visit(folder, "index.html", async ({ page, logged, errors }) => {
    await page.waitForFunction("globalThis.finished");
    assert.deepEqual(logged, ["/static page", "unflushed", "leaving"]);
    assert.deepEqual(await page.evaluate("reported"), ['Fatal error: exception Failure("late")']);
    assert.equal(errors.length, 1);
  });
});
