// Exceptions and errors that cross between OCaml and JavaScript.
import assert from "node:assert/strict";
import { createRequire } from "node:module";
import { test } from "node:test";
import vm from "node:vm";
import { buildLibrary } from "./support.js";

const source = String.raw`
exception Located of { mutable line : int }
exception Custom of int
let () = Printexc.register_printer (function Custom n -> Some (Printf.sprintf "déjà %d" n) | _ -> None)
let call f = ignore (Js.Unsafe.fun_call f [||])
let located = Located { line = 1 } and cleaned = ref 0
let () =
  Js.export "fail" (fun text -> failwith (Js.to_string text));
  Js.export "find" (fun () -> raise Not_found);
  Js.export "custom" (fun n -> raise (Custom n));
  Js.export "located" (fun () -> (match located with Located r -> r.line <- r.line + 1 | _ -> ()); raise located);
  Js.export "object" (object%js method check n = assert (n > 0) end);
  Js.export "classify" (fun f -> Js.string (match call f with
    | () -> "returned"
    | exception Js_error.Exn e -> "Js_error " ^ Js_error.name e
    | exception Failure s -> "Failure " ^ s
    | exception Not_found -> Printexc.to_string Not_found
    | exception e when e == located -> "the same"
    | exception e -> Printexc.to_string e));
  Js.export "protect" (fun f -> Fun.protect ~finally:(fun () -> incr cleaned) (fun () -> call f));
  Js.export "unrelated" (fun f -> try call f with Exit -> ())`;

const load = async (flags) => createRequire(import.meta.url)(`${await buildLibrary(source, { flags })}/lib.js`);
const thrower = (value) => () => {
  throw value;
};

function caught(action) {
  try {
    action();
  } catch (thrown) {
    return thrown;
  }
  assert.fail("nothing was thrown");
}

for (const flags of [["-O0"], ["-O2"], ["--backtraces"], ["--deep-stack"]]) {
  const [lib, other] = [await load(flags), await load(flags)];

  test(`an exception is an Error, and still a block, with ${flags}`, async () => {
    const error = caught(() => lib.fail("no"));
    assert.ok(error instanceof Error && Array.isArray(error));
    assert.equal(error.message, 'Failure("no")');
    assert.match(error.stack, /^Error: Failure\("no"\)\n {4}at [^]*errors\.test\.js/);
    const [tag, constructor, argument] = error;
    assert.deepEqual([tag, constructor[1], argument, error.slice(2)], [0, "Failure", "no", ["no"]]);
    assert.equal(caught(lib.find).message, "Not_found");
    assert.equal(caught(() => lib.custom(3)).message, "déjà 3");
    assert.match(caught(() => lib.object.check(0)).message, /^File "lib.ml", line \d+, .*Assertion failed$/);
    assert.deepEqual([caught(lib.located).message, caught(lib.located).message], ["Lib.Located(2)", "Lib.Located(3)"]);
    await assert.rejects(Promise.resolve("later").then(lib.fail), { message: 'Failure("later")' });
  });

  test(`back in OCaml it matches as before, and only in its own program, with ${flags}`, () => {
    const actions = [() => lib.fail("no"), lib.find, lib.located, () => lib.custom(4), () => other.fail("no"), other.find];
    const expected = ["Failure no", "Not_found", "the same", "déjà 4", "Js_error Error", "Js_error Error"];
    assert.deepEqual(actions.map((action) => lib.classify(action)), expected);
    assert.equal(caught(() => lib.protect(other.find)), caught(other.find));
    const reworded = Object.assign(caught(() => lib.custom(5)), { message: "reworded" });
    assert.equal(caught(() => lib.protect(thrower(reworded))).message, "reworded");
    assert.equal(lib.classify(thrower(reworded)), "déjà 5");
    assert.equal(structuredClone(reworded).message, "reworded");
  });

  test(`whatever JavaScript throws is caught, or comes out as it went in, with ${flags}`, () => {
    const kinds = [
      [new TypeError("t"), "Js_error TypeError"],
      [new DOMException("d", "AbortError"), "Js_error AbortError"],
      [vm.runInNewContext("new RangeError('r')"), "Js_error RangeError"],
      [Object.assign(new Error(), { message: null }), "Js_error Error"],
      ["text", "Failure text"],
      [0, "Failure 0"],
      [undefined, "Failure undefined"],
      [Symbol("s"), "Failure Symbol(s)"],
      [[1, 2], "Failure 1,2"],
      [Object.create(null), "Failure [object Object]"],
    ];
    for (const [value, seen] of kinds) {
      assert.equal(lib.classify(thrower(value)), seen);
      for (const way of [lib.protect, lib.unrelated]) assert.equal(caught(() => way(thrower(value))), value);
    }
    const overflow = () => 1 + overflow();
    assert.equal(lib.classify(overflow), "Stack overflow");
  });
}
