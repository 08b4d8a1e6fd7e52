// A library leaves its host alone, and the main script ends as under ocamlrun.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { compile, runNode, scratchFolder } from "../support/index.js";
import { buildLibrary, ocaml, printed, runHost } from "./support.js";

const source = String.raw`
let later f = ignore (Js.Unsafe.global##setTimeout (Js.wrap_callback f) 1)
let table = Array.make 200_000 0.5
let () =
  (match Sys.getenv_opt "START" with
   | Some "failure" -> print_string "begun "; failwith "no configuration"
   | Some "js" -> ignore Js.Unsafe.global##.missing##.field
   | Some "format" -> later (fun () -> Format.printf "formatted@\n"; exit 3)
   | Some "box" -> later (fun () -> Format.printf "@[left open")
   | Some "file" -> let c = open_out "late" in later (fun () -> output_string c "written"; print_string "no newline")
   | Some "raise" -> later (fun () -> print_string "begun "; raise Not_found)
   | _ -> ());
  Js.export "touch" (fun i -> table.(i) <- 0.; i);
  Js.export "say" (fun () -> print_string "said");
  Js.export "fail" (fun () -> failwith "refused")`;

const folder = await buildLibrary(source);
await buildLibrary(source, { folder, name: "lib.mjs", flags: ["--format", "esm"] });
await buildLibrary(source, { folder, name: "make.js", flags: ["--wrap-with-fun", "make"] });
await buildLibrary(source, { folder, name: "script.mjs" });
const starting = (START) => ({ env: { START } });

test("a failure while loading is thrown to whoever loads", async () => {
  const report = "(e) => console.log(e instanceof Error, e.message)";
  const expected = printed('begun true Failure("no configuration")');
  const hosts = [
    `try { require("./lib.js"); } catch (e) { (${report})(e); }`,
    `import("./lib.js").catch(${report});`,
    `import("./lib.mjs").catch(${report});`,
    `import("./script.mjs").catch(${report});`,
    `new (require("worker_threads").Worker)("./lib.js").on("error", ${report});`,
  ];
  for (const host of hosts) assert.deepEqual(await runHost(folder, host, starting("failure")), expected, host);
  const host = 'try { require("./lib.js"); } catch (e) { console.log(e.name); }';
  assert.deepEqual(await runHost(folder, host, starting("js")), printed("TypeError"));
});

test("so it is for a program that knows nothing of JavaScript", async () => {
  const cwd = scratchFolder();
  await compile(await ocaml.bytecode({ "main.ml": "let () = raise Exit" }), { output: path.join(cwd, "plain.js") });
  const host = 'try { require("./plain.js"); } catch (e) { console.log(e.message, e[0]); }';
  assert.deepEqual(await runHost(cwd, host), printed("Stdlib.Exit 248"));
  assert.deepEqual(await runHost(cwd, 'require("./plain.js");'), { stdout: "", stderr: "Fatal error: exception Stdlib.Exit\n", status: 2 });
});

test("it adds no listener, and no global but those by which scripts give it files", async () => {
  const host = `const state = () => JSON.stringify([process.eventNames().map((name) => process.listenerCount(name)), process.getMaxListeners(), Object.keys(globalThis).filter((name) => !name.startsWith("jsoo_"))]);
    console.log("start"); const before = state(), lib = require("./lib.js");
    console.log(state() === before);
    try { lib.fail(); } catch {}
    setTimeout(() => console.log(state() === before), 20);`;
  assert.deepEqual(await runHost(folder, host), printed("start", "true", "true"));
});

test("the host's own handlers and errors are left alone", async () => {
  const handled = 'const lib = require("./lib.js"); setTimeout(lib.fail); setTimeout(() => console.log("alive"), 30);';
  for (const handler of ['process.on("uncaughtException", ', "process.setUncaughtExceptionCaptureCallback("]) {
    assert.deepEqual(await runHost(folder, `${handled} ${handler}(e) => console.log(e.message));`), printed('Failure("refused")', "alive"));
  }
  const own = await runHost(folder, 'try { require("./lib.js").fail(); } catch {} throw new Error("mine");');
  assert.equal(own.status, 1);
  assert.doesNotMatch(own.stderr, /Fatal error/);
});

test("instances that are dropped are collected", async () => {
  const host = `const make = require("./make.js"), heap = () => (gc(), gc(), process.memoryUsage().heapUsed + process.memoryUsage().arrayBuffers);
    const before = heap();
    for (let i = 0; i < 40; i++) try { make(globalThis).touch(-1); } catch {}
    setTimeout(() => console.log(heap() - before < 4e6), 50);`;
  assert.deepEqual(await runHost(folder, host, { nodeFlags: ["--expose-gc"] }), printed("true"));
});

test("its output is out before the host exits", async () => {
  assert.deepEqual(await runHost(folder, 'require("./lib.js").say(); process.exit(4);'), { stdout: "said", stderr: "", status: 4 });
});

const endings = {
  failure: { stdout: "begun ", stderr: 'Fatal error: exception Failure("no configuration")\n', status: 2 },
  format: { stdout: "formatted\n", stderr: "", status: 3 },
  box: { stdout: "left open", stderr: "", status: 0 },
  file: { stdout: "no newline", stderr: "", status: 0 },
  raise: { stdout: "begun ", stderr: "Fatal error: exception Not_found\n", status: 2 },
};

for (const script of ["lib.js", "lib.mjs", "host.js"]) {
  test(`${script} ends as under ocamlrun when nothing else has a say`, async () => {
    fs.writeFileSync(path.join(folder, "host.js"), 'require("./lib.js");');
    fs.rmSync(path.join(folder, "late"), { force: true });
    for (const [start, expected] of Object.entries(endings)) {
      assert.deepEqual(await runNode(script, { cwd: folder, ...starting(start) }), expected, start);
    }
    assert.equal(fs.readFileSync(path.join(folder, "late"), "utf8"), "written");
  });
}

test("of two programs, the one that raised reports", async () => {
  const cwd = scratchFolder();
  for (const name of ["a", "b"]) {
    const own = `let () = Printexc.set_uncaught_exception_handler (fun _ _ -> prerr_endline "${name}"); Js.export "fail" (fun () -> raise Exit)`;
    await buildLibrary(own, { folder: cwd, name: `${name}.js` });
  }
  const host = 'const a = require("./a.js"), b = require("./b.js"); try { a.fail(); } catch {} b.fail();';
  assert.deepEqual(await runHost(cwd, host), { stdout: "", stderr: "b\n", status: 2 });
});
