// Threads, domains and uncaught exceptions in a page.
import assert from "node:assert/strict";
import fs from "node:fs";
import { SourceMap } from "node:module";
import path from "node:path";
import { after, test } from "node:test";
import { buildLibrary, ocaml } from "../host/support.js";
import { compile, scratchFolder, writeFiles } from "../support/index.js";
import { startBrowser } from "./chromium.js";

const browser = await startBrowser();
after(() => browser.close());

const queue = (start, join) => `let m = Mutex.create () and changed = Condition.create () and jobs = Queue.create ()
let guarded is_ready act = Mutex.lock m; while not (is_ready ()) do Condition.wait changed m done;
  let x = act () in Condition.broadcast changed; Mutex.unlock m; x
let put x = guarded (fun () -> Queue.length jobs < 2) (fun () -> Queue.push x jobs)
let sums = Array.make 3 0
let rec consume i = match guarded (fun () -> not (Queue.is_empty jobs)) (fun () -> Queue.pop jobs) with
  | 0 -> () | n -> sums.(i) <- sums.(i) + n; consume i
let produce () = Unix.sleepf 0.01; for n = 1 to 1000 do put n done; put 0; put 0; put 0
let () = List.iter ${join} (List.map (${start}) (produce :: List.init 3 (fun i () -> consume i)));
  Printf.printf "%d\\n" (Array.fold_left ( + ) 0 sums)`;

const kinds = { threads: queue("fun f -> Thread.create f ()", "Thread.join"), domains: queue("Domain.spawn", "Domain.join") };

for (const [kind, source] of Object.entries(kinds)) {
  test(`a producer and consumers on ${kind}`, { skip: kind === "domains" && !ocaml.atLeast("5") }, async () => {
    const bytecode = await ocaml.bytecode({ "main.ml": source }, { flags: ["-thread"], packages: ["threads.posix"] });
    const folder = writeFiles(scratchFolder(), { "index.html": "<script src=prog.js></script>" });
    await compile(bytecode, { output: path.join(folder, "prog.js") });
    const { stdout } = await ocaml.oracle(bytecode);
    await browser.visit(folder, "index.html", async ({ logged, errors }) => assert.deepEqual([logged, errors], [[stdout.trim()], []]));
  });
}

test("a page's error handler gets the message, and a stack that maps to the raise", async () => {
  const source = `
let check n = if n > 0 then failwith "too large" else n
let () = ignore (Js.Unsafe.global##setTimeout (Js.wrap_callback (fun () -> print_int (check (Random.int 5 + 1)))) 1)`;
  const folder = await buildLibrary(source, { flags: ["--source-map"] });
  const listen = 'addEventListener("error", ({ message, error }) => { globalThis.seen = [message, error.message, error.stack]; })';
  writeFiles(folder, { "index.html": `<script>jsoo_env = { OCAMLRUNPARAM: "b" }; ${listen}</script><script src=lib.js></script>` });
  await browser.visit(folder, "index.html", async ({ page }) => {
    const [shown, message, stack] = await (await page.waitForFunction("globalThis.seen")).jsonValue();
    assert.match(shown, /Failure\("too large"\)$/);
    assert.equal(message, 'Failure("too large")');
    const map = new SourceMap(JSON.parse(fs.readFileSync(path.join(folder, "lib.map"), "utf8")));
    const entries = [...stack.matchAll(/lib\.js:(\d+):(\d+)/g)].map(([, line, column]) => map.findEntry(line - 1, column - 1));
    assert.equal(entries.find(({ originalSource }) => originalSource?.endsWith("lib.ml")).originalLine + 1, 2);
  });
});
