// JavaScript interop at run time, weak references across turns, and the channel names that stubs require.
import assert from "node:assert/strict";
import fs from "node:fs";
import { describe, it } from "node:test";
import { compile, runNode, scratchFolder, testedToolchains, writeFiles } from "../support/index.js";

const interopOutput = `object {"caf\xc3\xa9":1,"list":[3,4],"flag":true}
method "3+4"
call 7
new [1,2]
expression {"a":1}
array 6
typeof "object"
instanceof true
extra arguments 3
curried 3
no arguments [5,0]
this 9
arguments [1,2]
padded false
cut [[1],2]
raise 1
error "TypeError"
json true
by the program
/lazy/a/b
/lazy/c: No such file or directory
unmounted false
<typed>
in order
later, unflushed`;

const weakProgram = `external after_collection : (unit -> unit) -> unit = "after_collection"
module E = Obj.Ephemeron
let kept = ref 0 and slots = Weak.create 3 and live = E.create 1 and dead = E.create 1 and finalised = ref false
let[@inline never] fill n =
  let lost = ref n in
  Weak.set slots 0 (Some kept); Weak.set slots 1 (Some lost); Weak.set slots 2 (Some (Obj.magic 5));
  List.iter (fun (e, key) -> E.set_key e 0 (Obj.repr key); E.set_data e (Obj.repr [key])) [live, kept; dead, lost];
  Gc.finalise_last (fun () -> finalised := true) lost
let report () =
  List.iter (fun b -> print_char (if b then 'y' else 'n'))
    [Weak.check slots 0; Weak.check slots 1; Weak.check slots 2; E.check_data live; E.check_data dead; !finalised];
  incr kept; print_newline ()
let opaque (x : 'a) : 'a = !(Obj.obj (Obj.dup (Obj.repr (ref x))))
let () = List.iter (opaque fill) [1]; report (); after_collection report`;

const weakStubs = `//Provides: after_collection
function after_collection(f) { setTimeout(() => { globalThis.gc(); setTimeout(f, 50, 0); }); return 0; }
`;

const captureProgram = `external redirect : out_channel -> out_channel -> Obj.t = "redirect"
external restore : out_channel -> Obj.t -> int = "restore"
let () =
  let file = open_out "captured" in
  let saved = redirect stdout file in
  print_endline "hidden";
  let offset = restore stdout saved in
  close_out file; Printf.printf "%d %s" offset (input_line (open_in "captured"))`;

const captureStubs = {
  "by function": `//Provides: redirect
//Requires: caml_ml_channel_redirect
function redirect(from, into) { return caml_ml_channel_redirect(from, into); }
//Provides: restore
//Requires: caml_ml_channel_restore, caml_ml_channel_get
function restore(from, saved) { var at = caml_ml_channel_get(from).offset; caml_ml_channel_restore(from, saved); return at; }
`,
  "by table": `//Provides: redirect
//Requires: caml_ml_channels
function redirect(from, into) { var saved = caml_ml_channels[from]; caml_ml_channels[from] = caml_ml_channels[into]; return saved; }
//Provides: restore
//Requires: caml_ml_channels
function restore(from, saved) { var at = caml_ml_channels[from].offset; caml_ml_channels[from] = saved; return at; }
`,
};

for (const ocaml of testedToolchains()) {
  async function runWithStubs(source, stubs, nodeFlags, flags) {
    const bytecode = await ocaml.bytecode({ "main.ml": source }, { flags: ["-no-check-prims"] });
    const folder = writeFiles(scratchFolder(), { "stubs.js": stubs });
    return runNode(await compile(bytecode, { flags, stubs: [`${folder}/stubs.js`] }), { nodeFlags });
  }

  describe(`interop, on OCaml ${ocaml.version}`, () => {
    it("serves the js_of_ocaml library", async () => {
      const source = fs.readFileSync(new URL("interop.ml", import.meta.url), "utf8");
      const bytecode = await ocaml.bytecode(
        { "main.ml": source },
        { packages: ["js_of_ocaml"], flags: ["-no-check-prims"] },
      );
      assert.deepEqual(await runNode(await compile(bytecode)), { stdout: interopOutput, stderr: "", status: 0 });
    });

    const withEffects = ocaml.atLeast("5") ? "let () = try Effect.perform (Obj.magic Exit) with _ -> ()" : "";
    for (const flags of [[], ["--deep-stack"]]) {
      it(`gives JavaScript back what it threw, with flags [${flags}]`, async () => {
        const source = `external fail : int -> int = "fail" external attempt : (int -> int) -> int -> unit = "attempt"
          ${withEffects}
          let rec sum kind n = if n = 0 then fail kind else n + sum kind (n - 1)
          let () = for kind = 0 to 2 do attempt (sum kind) 0; attempt (sum kind) 3000 done;
            try ignore (sum 1 3000) with Failure m -> print_string m`;
        const stubs = `//Provides: thrown
          var thrown = [new TypeError("mine"), "text", { code: 1 }];
          //Provides: fail
          //Requires: thrown
          function fail(kind) { throw thrown[kind]; }
          //Provides: attempt
          //Requires: thrown, caml_callback
          function attempt(f, n) { try { caml_callback(f, [n]); } catch (e) { console.log(thrown.indexOf(e)); } return 0; }`;
        const result = await runWithStubs(source, stubs.replace(/^ +/gm, ""), [], flags);
        assert.deepEqual(result, { stdout: "0\n0\n1\n1\n2\n2\ntext", stderr: "", status: 0 });
      });
    }

    it("lets the engine collect weak keys and their data between turns", async () => {
      assert.deepEqual(await runWithStubs(weakProgram, weakStubs, ["--expose-gc"]), {
        stdout: "yyyyyn\nynyyny\n",
        stderr: "",
        status: 0,
      });
    });

    for (const [style, stubs] of Object.entries(captureStubs)) {
      it(`lets a stub capture a channel ${style}`, async () => {
        assert.deepEqual(await runWithStubs(captureProgram, stubs), { stdout: "7 hidden", stderr: "", status: 0 });
      });
    }
  });
}
