// Tables and constants that are written as packed text must come back exactly, with their identities.
import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import { Random } from "./generator/random.js";
import { compile, runNode, testedToolchains } from "./support/index.js";

const random = new Random(7);
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const literal = (bytes) => `"${bytes.map((byte) => `\\${String(byte).padStart(3, "0")}`).join("")}"`;

/** Runs of a filler and of other words, in either byte order, and sometimes with an odd byte at the end. */
function table() {
  const width = random.between(1, 2);
  const words = times(random.pick([1, 3, 20, 2000]), () => random.between(0, 256 ** width - 1));
  const filler = random.pick([0, 256 ** width - 1, words[0]]);
  const run = () => Array(random.pick([1, 1, 2, 3, 60, 300])).fill(random.chance(0.5) ? filler : random.pick(words));
  const bytesOf = width === 1 ? (word) => [word] : random.pick([(word) => [word >> 8, word & 255], (word) => [word & 255, word >> 8]]);
  return literal([...times(random.between(1, 80), run).flat().flatMap(bytesOf), ...times(random.between(0, 1), () => 255)]);
}

const leaves = ["Nil", "Int 9", "Int 10", "Int (-1)", "Int 0x3fffffff", "Narrow (-0x80000000l)", "Narrow 0x7fffffffl", "Wide (-5L)", "Float 0.5",
  "Float (-0.)", "Point { x = 1.; y = 2.5 }", 'Text ""', 'Text "a~b"', 'Text "~"', 'Text "</script>\\"\\\\\\255\\n"', `Text "${"long ".repeat(60)}"`];

function constant(depth) {
  if (depth === 0) return random.chance(0.02) ? `Text ${table()}` : random.pick(leaves);
  const part = () => constant(random.between(0, depth - 1));
  return random.pick([() => `Pair (${part()}, ${part()})`, () => `List [${times(random.between(0, 9), part).join("; ")}]`])();
}

const source = `type point = { x : float; y : float }
type t = Nil | Int of int | Narrow of int32 | Wide of int64 | Float of float | Point of point | Text of string | Pair of t * t | List of t list
let opaque (x : 'a) : 'a = !(Obj.obj (Obj.dup (Obj.repr (ref x))))
let rec show = function
  | Nil -> "nil" | Int n -> string_of_int n | Narrow n -> Int32.to_string n | Wide n -> Int64.to_string n | Float x -> string_of_float x
  | Point p -> string_of_float (p.x +. p.y) | Text s -> Digest.to_hex (Digest.string s)
  | Pair (a, b) -> "(" ^ show a ^ show b ^ ")" | List l -> "[" ^ String.concat ";" (List.map show l) ^ "]"
let () = List.iter (fun s -> print_endline (show (Text s))) [${times(60, table).join(";\n")}]
let get = function ${times(300, (index) => `| ${index} -> ${constant(3)}`).join("\n")} | _ -> Nil
let () = for i = 0 to 300 do print_endline (show (get i)); assert (opaque (get i) == opaque (get i)) done
let whole = Pair (Pair (Int 1, Int 2), Pair (Int 1, Int 2))
let () = match whole, opaque whole with
  | Pair (a, b), Pair (c, d) -> List.iter (fun same -> print_string (string_of_bool same)) [opaque a == c; opaque b == d; c == d]
  | _ -> ()`;

for (const ocaml of testedToolchains()) {
  test(`OCaml ${ocaml.version}: packed tables and pooled constants are what ocamlrun sees`, async () => {
    const bytecode = await ocaml.bytecode({ "main.ml": source });
    const { stdout: expected } = await ocaml.run("ocamlrun", [bytecode]);
    const sizes = [];
    for (const flags of [[], ["--disable-pass", "pool"], ["--disable-pass", "pool,tables"], ["--deep-stack"], ["--minify"]]) {
      const script = await compile(bytecode, { flags: ["--verify-ir", ...flags] });
      assert.equal((await runNode(script)).stdout, expected, flags.join(" "));
      sizes.push(fs.statSync(script).size);
    }
    assert.ok(sizes[0] < sizes[1] && sizes[1] < sizes[2] / 4, `nothing was packed: ${sizes}`);
  });
}
