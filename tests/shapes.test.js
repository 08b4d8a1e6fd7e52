// Programs of the shapes that code generators write: very long, very wide or very deep.
import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { byte2js, compile, jobs, mustRun, runNode, testedToolchains } from "./support/index.js";

const repeat = (count, part, separator = "\n") => Array.from({ length: count }, (_, i) => part(i)).join(separator);
const prelude = `let opaque (x : 'a) : 'a = !(Obj.obj (Obj.dup (Obj.repr (ref x))))
let total = ref 0
let note n = total := (!total * 31 + n) land 0xFFFFFF; n
let report f count = for i = 0 to count do ignore (note (f i)) done; print_int !total\n`;

/** Too large to become one loop. */
const raisingRing = (count, padding) => `let rec ${repeat(count, (i) => `f${i} n = if n = 0 then ${["raise Not_found", "raise Exit", i][i % 3]} else (
    ${repeat(padding, (k) => `total := (!total * 3 + n + ${k}) land 0xFFFF;`)}
    if n land 1 = 0 then f${(i + 1) % count} (n - 1) else f${(i + 7) % count} (n - 1))`, "\nand ")}
    let () = for i = 0 to 40 do ignore (note (try f0 (i * i * 61) with Not_found -> 1 | Exit -> 2)) done;
      report (fun i -> try opaque f5 (i * 1001) with _ -> 3) 9`;

const shapes = {
  "a list of computed elements": () => `let items x = [${repeat(5000, (i) => `note (x + ${i})`, ";")}]
    let () = report (fun x -> List.length (items x)) 2`,

  "a deeply nested constant": () => `type t = Leaf | Node of t * int
    let tree = ${repeat(3000, () => "Node (", "")}Leaf${repeat(3000, (i) => `, ${i})`, "")}
    let rec sum acc = function Leaf -> acc | Node (t, n) -> sum (acc + n) t
    let () = print_int (sum 0 tree)`,

  "a chain of else-ifs that all meet again": () => `let f x = (${repeat(3000, (i) => `if note x = ${i} then note ${i * 7} else`)} 0) + note 1
    let () = report (fun i -> f (i * 301)) 11`,

  "a run of early exits": () => `let f x = ${repeat(3000, (i) => `if note x = ${i} then raise Exit;`)} x
    let () = report (fun i -> try f (i * 401) with Exit -> 5) 9`,

  "string cases that share their actions": () => `let f s = (match s with
    ${repeat(1500, (i) => `| "a${i}" | "z${1500 - i}" -> note ${i} + note 2`)} | _ -> 1) + note 3
    let () = report (fun i -> f ("a" ^ string_of_int (i * 7)) + f ("z" ^ string_of_int (i * 5))) 250`,

  "loops and handlers one after another": () =>
    `${repeat(600, (i) => `let x${i} = let r = ref 0 in (try for j = 0 to 3 do r := !r + note j; if !r > ${i % 7} then raise Exit done with Exit -> ()); !r`)}
    let () = report (fun i -> i + x0 + x299 + x599) 1`,

  "closures inside closures": () => `let f x0 = ${repeat(300, (i) => `ignore (note x${i}); Some (fun x${i + 1} ->`)} x0 + x300${")".repeat(300)}
    let () = report (fun i -> match f i with Some g -> ignore (g 1); i | None -> 0) 3`,

  "closures nested far deeper than engines parse": () => `let bind x k = k (note x)
    let f x0 = ${repeat(1800, (i) => `Obj.magic (Obj.dup (Obj.repr (ref bind))) |> fun b -> !b (x${i} + x${i >> 1} land 7) (fun x${i + 1} ->`)} x0 + x1800${")".repeat(1800)}
    let () = report f 2`,

  "deep closures that are recursive, share a cell and are made in a loop": () => `let bind = opaque (fun x (k : int -> int) -> k (note x))
    let made = ref []
    let () = for round = 1 to 3 do
      let own = opaque round and cell = ref 0 in
      made := (fun x0 -> ${repeat(130, (i) => `let rec a${i} n = if n = 0 then (incr cell; bind (x${i} + 1) (fun x${i + 1} ->`)}
        if !cell < 200 then (cell := 1000; a100 100_001 + b39 7 1 + a19 3) else x0 + x64 + x130 + own + !cell
        ${repeat(130, (k) => `)) else b${129 - k} (n - 1) x${129 - k} and b${129 - k} n y = if n < 0 then y else a${129 - k} n in a${129 - k} 3`)}) :: !made done
    let () = report (fun i -> List.nth !made i i) 2`,

  "a cycle of tail calls through deep closures": () => `let bind = opaque (fun x (k : int -> int) -> k (note x))
    let rec again x0 = if x0 = 0 then 5 else ${repeat(130, (i) => `bind x${i} (fun x${i + 1} ->`)}
      ignore (note (${repeat(130, (i) => `x${i}`, " + ")})); again (x0 - 1)${")".repeat(130)}
    let () = report (fun i -> again (i * 1000)) 1`,

  "shared actions that loop, catch and capture, in a loop": () => `let made = ref []
    let f x = for round = 0 to 2 do
      let name = note (x + round) in
      (match (if name land 1 = 0 then "a" else "z") ^ string_of_int name with
      ${repeat(200, (i) => `| "a${i}" | "z${199 - i}" -> ${[
        `for j = 0 to 1 do made := (fun () -> j + name + ${i}) :: !made done`,
        `(try ignore (note (${i} / (name land 2))) with Division_by_zero -> incr total)`,
        `if note ${i} > name + 150 then raise Exit`,
      ][i % 3]}`)} | _ -> ());
      ignore (note round) done; x
    let () = report (fun i -> try f i with Exit -> -1) 205; report (fun i -> List.nth !made i ()) 100`,

  "jumps out of many loops at once": () => `let f x = ${repeat(70, (i) => `(try for i${i} = 0 to opaque 0 do ignore (note i${i});`)}
    ${repeat(70, (i) => `if x = ${i} then raise_notrace (Failure "${i}");`)} ()
    ${repeat(70, (i) => `done; ignore (note 1) with Failure "${i}" -> ignore (note ${i}));`)} x
    let () = report f 71`,

  "a large frame that loops and handlers assign to": () => `let f x = ${repeat(700, (i) => `let r${i} = ref (note (x + ${i})) in ${i % 50 < 49 ? "" : `
      (try for j = 0 to 3 do r${i >> 1} := !r${i >> 2} + j; if j = x then (r${i - 40} := 7; opaque raise Exit); incr r0 done
       with Exit -> r${i >> 3} := !r${i - 40} + !r${i >> 1});
      if x = 1 then r${Math.min(i, 255)} := ${i} else r${Math.min(i, 256)} := 3;`}`)}
    ${repeat(700, (i) => `ignore (note !r${i});`)} x
    let () = report f 4`,

  "a short ring of large functions that raise to a handler in a loop": () => raisingRing(20, 25),
  "a long ring of small functions that raise to a handler in a loop": () => raisingRing(200, 1),

  "a ring of tail calls that only go one way": () => `let rec ${repeat(400, (i) => `f${i} n = if n = 0 then ${i} else if n land 1 = 0 then (incr total; f${(i + 1) % 400} (n - 1)) else f${(i + 1) % 400} (n - 1)`, "\nand ")}
    let () = report (fun i -> f0 (i * 300_007)) 2`,

  "a chain of functions that each call the last under a handler": () => `let f0 x = note x
    ${repeat(2000, (i) => `let f${i + 1} x = try f${i} (note x) + 1 with Exit -> note ${i}`)}
    let () = total := f2000 (Array.length Sys.argv); report note 1`,

  "many loops in the initialiser": () =>
    `${repeat(1500, (i) => `let t${i} = Array.make 4 ${i} let () = for j = 0 to 3 do t${i}.(j) <- t${i}.(j) + j done`)}
    let () = report (fun i -> t0.(i) + t700.(i) + t1499.(i)) 3`,

  "a ring of tail calls": () => `let rec ${repeat(2000, (i) => `f${i} n = if n = 0 then ${i} else if n land 1 = 0 then f${(i + 1) % 2000} (n - 1) else f${(i + 7) % 2000} (n - 1)`, "\nand ")}
    let () = report (fun i -> f0 (i * 100_000)) 3`,

  "functions of many arguments": () => `let f ${repeat(40, (i) => `x${i}`, " ")} = ${repeat(40, (i) => `note x${i}`, " + ")}
    let g = opaque (ref f)
    let () = report (fun i -> let h = !g ${repeat(17, (n) => `(i + ${n})`, " ")} in h ${repeat(23, (n) => n, " ")}) 3`,
};

const effectShapes = {
  "a function that can be suspended at many places": () => `type _ Effect.t += Ask : int -> int Effect.t
    let f x = ${repeat(1500, (i) => `let x = note (x + Effect.perform (Ask ${i})) in`)} x
    let effc (type a) : a Effect.t -> _ = function
      | Ask n -> Some (fun (k : (a, int) Effect.Deep.continuation) -> Effect.Deep.continue k (n land 3))
      | _ -> None
    let () = report (fun i -> Effect.Deep.try_with f i { effc }) 2`,
};

const ocaml = testedToolchains().at(-1);
describe(`extreme shapes on OCaml ${ocaml.version}`, { concurrency: jobs }, () => {
  for (const [name, source] of Object.entries({ ...shapes, ...(ocaml.atLeast("5") ? effectShapes : {}) })) {
    test(name, async () => {
      const bytecode = await ocaml.bytecode({ "main.ml": prelude + source() });
      const expected = await ocaml.oracle(bytecode);
      assert.equal(expected.status, 0);
      for (const flags of [["-O0"], ["-O2"], ["--deep-stack", "--pretty"]]) {
        assert.deepEqual(await runNode(await compile(bytecode, { flags: ["--verify-ir", ...flags] })), expected, flags.join(" "));
      }
    });
  }
});

test("statements that nest too deeply for engines get a warning", async () => {
  const source = `let f x = ${repeat(1500, (i) => `for i${i} = x to note x do`)} ()${" done".repeat(1500)} let () = List.iter f [1; 2]`;
  const bytecode = await ocaml.bytecode({ "main.ml": prelude + source });
  const { stderr } = await mustRun(byte2js, [bytecode, "-o", "-"]);
  assert.match(stderr, /module Main nests loops, handlers or conditionals over 900 deep/);
});
