// Hosts that have little or nothing besides the language.
import assert from "node:assert/strict";
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { test } from "node:test";
import vm from "node:vm";
import { caml_jsstring_of_string } from "../../runtime-js/string.js";
import { cachedFolder, mustRun, runNode, writeFiles } from "../support/index.js";
import { buildLibrary, ocaml } from "./support.js";

const source = String.raw`
let rec overflow n = 1 + overflow (n + 1)
let probes () = [
  Printf.sprintf "%5.2f %Ld %s" 3.14159 77L (Digest.to_hex (Digest.string "a"));
  Js.to_string (Js.string (Sys.opaque_identity "é😀\xc3"));
  string_of_bool (Unix.sleepf 0.002; Sys.time () >= 0. && Unix.gettimeofday () > 1e9);
  (Random.self_init (); string_of_int (Random.int 1));
  Marshal.from_string (Marshal.to_string (String.make 2 'm') []) 0;
  (let w = Weak.create 1 in Weak.set w 0 (Some (ref 1)); string_of_bool (Weak.check w 0));
  (let n = ref 0 in Thread.join (Thread.create (fun () -> Thread.delay 0.001; incr n) ()); string_of_int !n);
  (try string_of_int (overflow 0) with Stack_overflow -> "overflow");
  (prerr_endline ""; "printed") ]
let () =
  Js.export "report" (fun () -> Js.string (String.concat "|" (probes ())));
  Js.export "fail" (fun () -> failwith "no")`;

const expected = ' 3.14 77 0cc175b9c0f1b6a831c399e269772661|é😀\ufffd|true|0|mm|true|1|overflow|printed|true Failure("no")';
const probe = '(() => { const text = report(); try { fail(); } catch (e) { return `${text}|${e instanceof Error} ${e.message}`; } })()';
const folder = await buildLibrary(source, { packages: ["unix", "threads.posix"] });
const code = fs.readFileSync(path.join(folder, "lib.js"), "utf8");

test("a bare V8 context, with or without a stand-in process", () => {
  const standIn = { env: {}, argv: [], versions: { node: "9.0.0" }, cwd: () => "/" };
  for (const globals of [{}, { process: standIn }, { process: {} }, { process: standIn, module: {} }]) {
    assert.equal(vm.runInNewContext(`delete globalThis.console;${code};${probe}`, globals), expected);
  }
});

test("QuickJS", async () => {
  await ocaml.install(["quickjs"]);
  writeFiles(folder, { "quick.js": `${code};console.log(${probe})` });
  assert.equal((await ocaml.shell("qjs quick.js", { cwd: folder, encoding: "utf8" })).stdout, `\n${expected}\n`);
});

test("Jest's jsdom", async () => {
  const packages = ["jest@29.7.0", "jest-environment-jsdom@29.7.0"];
  const tools = await cachedFolder("npm", packages, (cwd) => mustRun("npm", ["install", "--silent", "--ignore-scripts", "--prefix", ".", ...packages], { cwd }));
  const resolve = createRequire(path.join(tools, "any.js")).resolve;
  const config = { testEnvironment: resolve("jest-environment-jsdom"), transform: {} };
  writeFiles(folder, {
    "package.json": JSON.stringify({ jest: config }),
    "lib.test.js": `const { report, fail } = require("./lib.js");
      test("lib", () => { expect(${probe}).toBe(${JSON.stringify(expected)}); expect(fail).toThrow('Failure("no")'); });`,
  });
  const { stderr, status } = await runNode(resolve("jest/bin/jest"), { cwd: folder });
  assert.match(stderr, /Tests: +1 passed, 1 total/);
  assert.equal(status, 0);
});

test("malformed UTF-8 is decoded as by TextDecoder", () => {
  const bytes = [0x41, 0x80, 0x8f, 0x90, 0x9f, 0xa0, 0xbf, 0xc1, 0xc2, 0xe0, 0xe1, 0xed, 0xef, 0xf0, 0xf1, 0xf4, 0xf5];
  const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
  for (const a of bytes) for (const b of bytes) for (const c of bytes) for (const d of bytes) {
    assert.equal(caml_jsstring_of_string(String.fromCharCode(a, b, c, d)), decoder.decode(Uint8Array.of(a, b, c, d)));
  }
});
