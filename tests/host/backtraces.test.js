// Where an exception was raised: by the program's own trail, and by the engine's stack and a source map.
import assert from "node:assert/strict";
import path from "node:path";
import { test } from "node:test";
import { byte2js, compile, mustRun, optimisationLevels, run, runNode, scratchFolder, testedToolchains } from "../support/index.js";
import { buildLibrary, ocaml, runHost } from "./support.js";

const threeDeep = `let third n = if n > 0 then failwith "deep" else n
let second n = 1 + third n
let first n = 2 * second n
let () = print_int (first (Array.length Sys.argv))`;

const inspected = `let rec find k = function [] -> raise Not_found | x :: rest -> if x = k then x else 1 + find k rest
let show f = for i = 1 to 2000 do try ignore (f i) with _ -> if i = 2000 then Printexc.print_backtrace stdout done
let () =
  Printexc.record_backtrace true;
  show (fun i -> find i [ 0; 0 ]);
  show (fun i -> [| 1 |].(i) + 1);
  show (fun i -> 1 + try 1 + find i [] with Exit -> 0);
  show (fun i -> 1 + Fun.protect ~finally:ignore (fun () -> 1 + int_of_string "x"));
  show (fun i -> 1 + List.assoc 1 [ (0, succ); (1, fun i -> 1 + find i []) ] i); (try raise Exit with Exit -> Printexc.(print_raw_backtrace stdout (get_raw_backtrace ()); print_raw_backtrace stdout (get_callstack 1)))`;

const asking = { env: { OCAMLRUNPARAM: "v=0,b" } };
const withoutTime = ({ stdout, stderr, status }) => ({ stdout, stderr, status });
const places = (text) => text.match(/main\.ml:\d+/g);

for (const ocaml of testedToolchains()) {
  test(`--backtraces and \`byte2js run\` give ocamlrun's lines on OCaml ${ocaml.version}`, async () => {
    for (const source of [threeDeep, `${threeDeep}\nlet _ = Printexc.to_string`, inspected]) {
      const bytecode = await ocaml.bytecode({ "main.ml": source }, { flags: ["-g"] });
      const expected = withoutTime(await ocaml.run("env", ["OCAMLRUNPARAM=b", "ocamlrun", bytecode]));
      assert.match(expected.stdout + expected.stderr, /Called from Main\.\w+ in file "main.ml", line/);
      for (const level of optimisationLevels) {
        assert.deepEqual(await runNode(await compile(bytecode, { flags: ["--verify-ir", "--backtraces", level] }), asking), expected);
      }
      assert.deepEqual(withoutTime(await run(byte2js, ["run", bytecode], asking)), expected);
      assert.deepEqual(withoutTime(await run(byte2js, ["run", bytecode])), await ocaml.oracle(bytecode));
    }
  });
}

const deep = await ocaml.bytecode({ "main.ml": threeDeep }, { flags: ["-g"] });
const mapped = { nodeFlags: ["--enable-source-maps"] };

test("a source map names every call, and only when asked", async () => {
  const script = await compile(deep, { flags: ["--source-map"] });
  assert.deepEqual(places((await runNode(script, { ...mapped, ...asking })).stderr), ["main.ml:1", "main.ml:2", "main.ml:3", "main.ml:4"]);
  assert.deepEqual(await runNode(script, { ...mapped, env: { OCAMLRUNPARAM: "b=0" } }), await ocaml.oracle(deep));
});

test("with-js-error names every call, with a map or without", async () => {
  const script = path.join(scratchFolder(), "prog.js");
  const build = (...flags) => mustRun(byte2js, ["js_of_ocaml", "--enable", "with-js-error", ...flags, deep, "-o", script]);
  await build("--source-map");
  const { stderr } = await runNode(script, mapped);
  assert.deepEqual(places(stderr), ["main.ml:1", "main.ml:2", "main.ml:3", "main.ml:4"]);
  assert.match(stderr, /at third .*\n.*at second .*\n.*at first /);
  await build();
  assert.deepEqual((await runNode(script)).stderr.match(/(?<="main.ml", line )\d+/g), ["2", "3", "4"]);
});

test("get_backtrace reads the map, also for raises that jump or return", async () => {
  const script = await compile(await ocaml.bytecode({ "main.ml": inspected }, { flags: ["-g"] }), { flags: ["--source-map"] });
  const { stdout } = await runNode(script, mapped);
  assert.deepEqual(stdout.match(/(?<=^Raised at .*main.ml", line )\d+/gm), ["1", "6", "1", "8", "1", "9"]);
});

test("an Error's stack starts at the raise", async () => {
  const source = 'let check n = if n > 0 then raise Exit\nlet () = Js.export "check" (fun n -> check n; 0)';
  const host = 'try { require("./lib.js").check(1); } catch (e) { console.log(e.stack); }';
  for (const flag of ["--source-map", "--backtraces"]) {
    const { stdout } = await runHost(await buildLibrary(source, { flags: [flag] }), host, { ...mapped, ...asking });
    assert.match(stdout, /^Error: Stdlib.Exit\n {4}at .*lib\.ml:1:/);
  }
});
