// Which blocks become objects, and what JavaScript sees of the others.
import assert from "node:assert/strict";
import path from "node:path";
import { describe, test } from "node:test";
import { byte2js, compile, mustRun, runNode, scratchFolder, testedToolchains, writeFiles } from "./support/index.js";

const tree = `let opaque (x : 'a) : 'a = !(Obj.obj (Obj.dup (Obj.repr (ref x))))
type tree = Leaf | Node of tree * int * tree
let rec build n = if n = 0 then Leaf else Node (build (n - 1), n, build (n - 1))
let rec sum = function Leaf -> 0 | Node (left, n, right) -> sum left + n + sum right
`;

const stubs = `//Provides: describe
function describe(value) {
  var isPlain = (part) => typeof part !== "object" || (Object.getPrototypeOf(part) === Array.prototype && part.every(isPlain));
  return JSON.stringify(value) + isPlain(value);
}
//Provides: call_by_name
//Requires: caml_named_value, caml_callback
function call_by_name(ending) {
  return JSON.stringify(caml_callback(caml_named_value ("on_" + ending), [1]));
}
//Provides: low_bits
function low_bits(n, extra) {
  return [n].length + (extra & 1);
}
`;
const stubFile = path.join(writeFiles(scratchFolder(), { "stubs.js": stubs }), "stubs.js");

for (const ocaml of testedToolchains()) {
  async function build(source) {
    const bytecode = await ocaml.bytecode({ "main.ml": tree + source }, { flags: ["-no-check-prims"] });
    const dump = await mustRun(byte2js, [stubFile, bytecode, "-o", path.join(scratchFolder(), "prog.js"), "--dump-ir", "layout"]);
    const { stdout, stderr } = await runNode(await compile(bytecode, { flags: ["--verify-ir"], stubs: [stubFile] }));
    assert.equal(stderr, "");
    return { stdout, ir: dump.stderr };
  }
  const nodes = (word) => new RegExp(`${word}\\.0\\(v\\d+, v\\d+, v\\d+\\)`);

  describe(`layouts on OCaml ${ocaml.version}`, () => {
    test("a tree that only OCaml sees is made of objects, beside a pair that a stub sees", async () => {
      const { stdout, ir } = await build(`external describe : 'a -> string = "describe"
        let () = print_string (describe (sum (build (opaque 3)), [ 1 ]))`);
      assert.equal(stdout, "[0,11,[0,1,0]]true");
      assert.match(ir, nodes("object"));
    });

    test("one that a stub sees stays arrays, and the dump says why", async () => {
      const { stdout, ir } = await build(`external describe : 'a -> string = "describe"
        let rec pairs n = if n = 0 then [] else (n, n) :: pairs (n - 1)
        let () = let t = build (opaque 1) in print_string (describe (Some t)); print_int (sum t + List.length (pairs (opaque 2)))`);
      assert.equal(stdout, "[0,[0,0,1,0]]true3");
      assert.doesNotMatch(ir, nodes("object"));
      assert.match(ir, /^; \d+ places, \d+ of them hot, such as v\d+ in Main: JavaScript may see them through `describe` in Main$/m);
    });

    test("an array that a stub sees is plain, though the same code makes one that is read as a record", async () => {
      const { stdout } = await build(`external describe : 'a -> string = "describe"
        let rec filled n x = if n > 0 then filled (n - 1) x else Array.make 3 x
        let () = print_string (describe (filled (opaque 1) 5));
          print_int (sum (if opaque true then Obj.magic (filled (opaque 1) 0) else build 2))`);
      assert.equal(stdout, "[0,5,5,5]true0");
    });

    test("a parameter that a stub only computes with exposes nothing", async () => {
      const { stdout, ir } = await build(`external low_bits : int -> int -> int = "low_bits"
        let () = let t = build (opaque 2) in print_int (sum t + low_bits 0 (if opaque true then 3 else Obj.magic t))`);
      assert.equal(stdout, "6");
      assert.match(ir, nodes("object"));
    });

    test("what a stub reaches by a name that it computes stays arrays", async () => {
      const { stdout } = await build(`external call_by_name : string -> string = "call_by_name"
        let () = Callback.register "on_tick" build; print_int (sum (build (opaque 2))); print_string (call_by_name "tick")`);
      assert.equal(stdout, "4[0,0,1,0]");
    });

    test("tuples of floats stay arrays", async () => {
      const { ir } = await build(`let rec walk n p = if n = 0 then [ p ] else let x, y = p in p :: walk (n - 1) (y +. 0.5, x *. 2.)
        let () = List.iter (fun (x, _) -> print_float x) (walk (sum (build (opaque 2))) (opaque (1., 2.)))`);
      assert.match(ir, /: they hold floats, which an array keeps unboxed$/m);
    });

    test("the names of passes that are gone are still accepted", async () => {
      const bytecode = await ocaml.bytecode({ "main.ml": `${tree}let () = print_int (sum (build 2))` });
      const script = await compile(bytecode, { flags: ["--disable-pass", "results", "--disable-pass", "shared-refs"] });
      assert.equal((await runNode(script)).stdout, "4");
    });
  });
}
