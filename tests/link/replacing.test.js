// Stubs that replace parts of the runtime, and externals that nothing provides.
import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { runNode } from "../support/index.js";
import { build, printed, program } from "../support/stubs.js";

const replace = (name, parameters, body, requires) =>
  `//Provides: ${name}\n${requires ? `//Requires: ${requires}\n` : ""}function ${name}(${parameters}) { ${body} }\n`;

const prelude = `let hide = Sys.opaque_identity
  let attempt f = try ignore (hide (f ())) with Failure s | Invalid_argument s -> print_string (s ^ ";")\n`;

describe("a replacement is called by what depends on it", () => {
  const failures = `let () = attempt (fun () -> int_of_string (hide "x")); attempt (fun () -> (hide [|1|]).(1))`;
  const cases = [
    ["caml_raise_with_string", "tag, text", 'throw [0, tag, "my " + text]', failures, "my int_of_string;my index out of bounds;"],
    ["caml_raise_with_arg", "tag, text", 'throw [0, tag, "my " + text]', failures, "my int_of_string;my index out of bounds;"],
    ["caml_failwith", "text", 'caml_invalid_argument("my " + text)', failures, "my int_of_string;index out of bounds;", "caml_invalid_argument"],
    ["caml_raise_constant", "tag", "caml_failwith(tag[1])", "let () = attempt (fun () -> 1 / hide 0)", "Division_by_zero;", "caml_failwith"],
    ["caml_check_bound", "a, i", 'if (i > 0) caml_failwith("at " + i); return a', "let () = attempt (fun () -> [|1; 2|].(1))", "at 1;", "caml_failwith"],
    ["caml_string_bound_error", "", 'caml_failwith("string")', `let () = attempt (fun () -> (hide "a").[3])`, "string;", "caml_failwith"],
    ["caml_compare_val", "", "return 1", `let () = let x = hide [1] in print_int (compare x (hide x)); if x > hide x then print_string ">"`, "1>"],
    ["caml_format_int", "format, n", 'return "<" + n + ">"', `let () = print_int (hide 1); print_string (Int32.to_string (hide 2l) ^ Printf.sprintf "%d" (hide 3))`, "<1><2><3>"],
    ["caml_int64_to_int32", "", "return 7", "let () = print_int (Int64.to_int (hide 1L))", "7"],
    ["caml_string_lessthan", "", "return 1", `let () = if (hide "b" : string) < hide "a" then print_string "less"`, "less"],
    ["caml_sys_const_word_size", "", "return 64", "let () = print_int Sys.word_size", "64"],
    ["jsoo_sys_getenv", "name", 'return name + "!"', `let () = print_string (Sys.getenv "A")`, "A!"],
    [
      "caml_ml_output",
      "channel, s, start, length",
      "return caml_ml_output_bytes(channel, caml_bytes_of_string(s.toUpperCase()), start, length)",
      `let () = print_string "ab"; print_char 'c'`,
      "ABC",
      "caml_ml_output_bytes, caml_bytes_of_string",
    ],
  ];
  for (const [name, parameters, body, source, expected, requires] of cases) {
    test(name, async () => {
      const bytecode = await program(prelude + source);
      assert.equal(await printed(replace(name, parameters, body, requires), { bytecode, warning: /replaces/ }), expected);
    });
  }

  test("caml_fatal_uncaught_exception", async () => {
    const stub = replace("caml_fatal_uncaught_exception", "e", 'console.log("caught " + e[2])');
    const { output } = await build(stub, { bytecode: await program(`let () = failwith "boom"`) });
    const { stdout, stderr, status } = await runNode(output);
    assert.deepEqual([stdout, stderr, status], ["caught boom\n", "", 2]);
  });
});

describe("an external that nothing provides", () => {
  const source = `${prelude}external install : unit -> unit = "install"
    external later : int -> int -> int = "later" external never : unit -> unit = "never"
    let () = attempt (fun () -> later 1 2); install (); print_int (later 7 3); attempt never`;
  const stub = replace("install", "", "globalThis.later = (a, b) => a - b; return 0");

  test("is looked up on globalThis at each call, and gets one line for its module", async () => {
    const warning = /^[^\n]*module Main calls the externals `later`, `never`, which nothing provides[^\n]*\n$/;
    const output = await printed(stub, { bytecode: await program(source), warning });
    assert.equal(output, "later not implemented;4never not implemented;");
  });
});

test("Js.to_string of null or undefined raises", async () => {
  const bytecode = await program(`external js : string -> 'a = "caml_js_expr" external text : 'a -> string = "caml_string_of_jsstring"
    let show x = print_string (try text x with _ -> "raised ")
    let () = show (js "null"); show (js "undefined"); show (js "''"); show (js "'text'")`);
  assert.equal(await printed({}, { bytecode }), "raised raised text");
});
