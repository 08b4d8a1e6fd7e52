// The Js library's operations become plain JavaScript when their arguments are at hand.
import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import { compile, runNode, testedToolchains } from "./support/index.js";

const source = `open Js_of_ocaml
open Js.Unsafe
let () =
  let point = obj [| ("x", inject (Array.length Sys.argv)); ("two words", inject (Js.string "d\\195\\169j\\195\\160")) |] in
  set point (Js.string "y") (get point (Js.string "x"));
  let list = new_obj (get global (Js.string "Array")) [| inject point; inject Js.null |] in
  let text = meth_call (get global (Js.string "JSON")) "stringify" [| inject list |] in
  ignore (fun_call (get (get global (Js.string "console")) (Js.string "log")) [| inject text |])`;

for (const ocaml of testedToolchains()) {
  test(`calls, properties, literals and strings need no runtime, on OCaml ${ocaml.version}`, async () => {
    const bytecode = await ocaml.bytecode({ "main.ml": source }, { packages: ["js_of_ocaml"], flags: ["-no-check-prims"] });
    const script = await compile(bytecode, { flags: ["--pretty"] });
    assert.equal((await runNode(script)).stdout, '[{"x":1,"two words":"d\xc3\xa9j\xc3\xa0","y":1},null]\n');
    const code = fs.readFileSync(script, "utf8");
    assert.match(code, /\.stringify\(/);
    assert.doesNotMatch(code, /caml_js_(meth_call|fun_call|new|object|get|set)\(|caml_jsstring_of_string\("/);
  });
}
