// What JavaScript sees of a program: receivers, the order of effects, and its own globals.
import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { compile, jobs, optimisationLevels, runNode, testedToolchains } from "./support/index.js";

const prelude = `open Js_of_ocaml
open Js.Unsafe
let log x = ignore (meth_call (js_expr "console") "log" [| inject x |])
let run source = ignore (eval_string source)
`;

/** `name: [source, output]` */
const programs = {
  "fun_call keeps the object that its function was just read from": [
    `let () = run "globalThis.o = { who() { 'use strict'; return this === o } }"
     let () = log (fun_call (js_expr "o.who") [||]); log (fun_call (pure_js_expr " (o)['w' + 'ho'];") [||])
     let () = log (fun_call (get (js_expr "o") (Js.string "who")) [||]); log (fun_call (js_expr "o")##.who [||])
     let () = log (fun_call (js_expr "o?.who") [||])
     let () = let who = js_expr "o.who" in log (fun_call who [||]); log (fun_call who [||])`,
    "true true true true true false false",
  ],
  "a method is looked up after the effects that precede the call": [
    `let o = js_expr "{ m(x) { return 'old' + x }, swap() { this.m = x => 'new' + x; return 1 } }"
     let () = let x = o##swap in log (o##m x)`,
    "new1",
  ],
  "no name of ours hides a global": [
    `let () = run "globalThis._ = globalThis.$ = globalThis._$ = globalThis.a = globalThis.A = 'mine'"
     let rec depth n = if n = 0 then (log (js_expr "[$, _$, a, A].join()"); 0) else 1 + depth (n - 1)
     let () = try ignore (Sys.getenv "NO_SUCH_VARIABLE") with Not_found -> log (js_expr "_"); ignore (depth 3)`,
    "mine mine,mine,mine,mine",
  ],
  "bitwise operations cut a JavaScript number down": [
    `let x : int = js_expr "2 ** 32 + 5.5"
     let () = List.iter log [ x lor 0; x lxor 0; x asr 0; x lsl 0; x land -1; x / 1 ]`,
    "5 5 5 5 5 5",
  ],
  "a snippet finds a registered value": [
    `let () = Callback.register "answer" 42; log (js_expr "caml_named_value('ans' + 'wer')")`,
    "42",
  ],
  "a JavaScript function that is tail-called gets no receiver and only its arguments": [
    `let foreign : int -> int -> unit = js_expr "function (a, b) { 'use strict'; console.log(this, arguments.length) }"
     let table = Hashtbl.create 1
     let rec go n = if n > 0 then Hashtbl.find table 0 (n - 1) else Hashtbl.find table 1 n
     let () = Hashtbl.add table 0 go; Hashtbl.add table 1 (foreign 1); go 0; go 1000`,
    "undefined 2 undefined 2",
  ],
  "JavaScript cannot join a chain of tail calls": [
    `let step = ref (fun _ -> 0)
     let count n = if n = 0 then 7 else !step (n - 1)
     let () = step := count; log (fun_call (js_expr "f => [100, 101].map(f, 1).join()") [| inject count |])
     let watch = js_expr "f => Object.assign(function (n) { const r = f.call(this, n); if (r !== 7) console.log(r); return r }, f)"
     let () = step := fun_call watch [| inject count |]; log (count 200)`,
    "7,7 7",
  ],
  "a closure that makes an object is a constructor": [
    `let () = log (new_obj (coerce (Obj.magic (fun x -> object%js val x = x end))) [| inject 3 |])##.x`,
    "3",
  ],
};

for (const ocaml of testedToolchains()) {
  describe(`on OCaml ${ocaml.version}`, { concurrency: jobs }, () => {
    for (const [name, [source, output]] of Object.entries(programs)) {
      test(name, async () => {
        const packages = ["js_of_ocaml", "js_of_ocaml-ppx"];
        const bytecode = await ocaml.bytecode({ "main.ml": prelude + source }, { packages, flags: ["-g", "-w", "-a", "-no-check-prims"] });
        for (const flag of [...optimisationLevels, "--deep-stack"]) {
          const { stdout, stderr } = await runNode(await compile(bytecode, { flags: ["--verify-ir", flag] }));
          assert.equal(`${stderr}${stdout.trim().replaceAll("\n", " ")}`, output, flag);
        }
      });
    }
  });
}
