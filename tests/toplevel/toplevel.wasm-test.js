// Toplevels under Node, against ocamlrun.
import assert from "node:assert/strict";
import path from "node:path";
import { test } from "node:test";
import { byte2js, runNode, scratchFolder, shellWords, testedToolchains, writeFiles } from "../support/index.js";
import { fixture, mustCompileHost, toplevelBytecode } from "./support.js";

const used = "let from_file n = n + fact 3;;\nprint_endline \"used\";;\n";
const inputs = (phrases, more) => ({ args: ["phrases.ml"], files: { "phrases.ml": phrases, "used.ml": used, ...more } });

function answers(script, phrases, more) {
  const { args, files } = inputs(phrases, more);
  return runNode(script, { args, cwd: writeFiles(scratchFolder(), files) });
}

for (const ocaml of testedToolchains()) {
  const bytecode = await toplevelBytecode(ocaml);
  const hosts = new Map();
  const host = (flag) => hosts.get(flag) ?? hosts.set(flag, mustCompileHost(ocaml, ["--toplevel", flag, bytecode])).get(flag);

  async function agrees(script, phrases) {
    const expected = await ocaml.oracle(bytecode, inputs(phrases));
    assert.equal(expected.status, 0, expected.stderr);
    assert.deepEqual(await answers(script, phrases), expected);
  }

  for (const flag of ["-O2", "-O0", "--deep-stack"]) {
    test(`OCaml ${ocaml.version}, ${flag}: a toplevel answers as under ocamlrun`, async () => {
      await agrees(await host(flag), fixture("phrases.ml"));
      if (ocaml.atLeast("5")) await agrees(await host(flag), fixture("effects.ml"));
    });
  }

  test(`OCaml ${ocaml.version}: --deep-stack reaches phrases, and their calls of the host`, async () => {
    const phrases = `let rec sum n = if n = 0 then 0 else 1 + sum (n - 1);; sum 100_000;;
      List.fold_right ( + ) (List.init 100_000 (fun _ -> 1)) 0;;`;
    await agrees(await host("--deep-stack"), phrases);
  });

  test(`OCaml ${ocaml.version}: a toplevel carries on after a stack overflow`, async () => {
    const { stdout } = await answers(await host("-O2"), "let rec f n = 1 + f n;; f 0;; 1 + 1;;");
    assert.match(stdout, /Stack overflow during evaluation \(looping recursion\?\)\.\n- : int = 2\n$/);
  });

  if (ocaml.atLeast("5")) {
    const lexing = `type _ Effect.t += Read : string Effect.t
      let lexbuf () = Lexing.from_function (fun bytes _ -> let s = Effect.perform Read in Bytes.blit_string s 0 bytes 0 3; 3)
      let parse lexbuf = Effect.Deep.try_with (fun () -> ignore (!Toploop.parse_toplevel_phrase lexbuf); "parsed") ()
        { effc = fun (type a) (e : a Effect.t) ->
          match e with Read -> Some (fun (k : (a, _) Effect.Deep.continuation) -> Effect.Deep.continue k "1;;") | _ -> None }`;

    test(`OCaml ${ocaml.version}: a phrase's effect stops at the compiler, which still works under a handler`, async () => {
      const phrases = `${lexing};; parse (Lexing.from_string "1;;");; try parse (lexbuf ()) with Effect.Unhandled Read -> "stopped";;`;
      assert.match((await answers(await host("-O2"), phrases)).stdout, /"parsed"\s+- : string = "stopped"\n$/);
    });

    test(`OCaml ${ocaml.version}: a host's own effects pass through the compiler`, async () => {
      const own = await toplevelBytecode(ocaml, { "own.ml": `${lexing} let () = print_string (parse (lexbuf ()))` });
      assert.equal((await answers(await mustCompileHost(ocaml, ["--toplevel", "-O1", own]), "")).stdout, "parsed");
    });
  }

  test(`OCaml ${ocaml.version}: a large phrase compiles`, async () => {
    const sum = Array.from({ length: 100 }, (_, n) => `(if n = ${n} then ${n} else 1)`).join(" + ");
    const cases = Array.from({ length: 1000 }, (_, n) => `| ${n} -> "${n}"`).join(" ");
    await agrees(await host("-O2"), `let f n = ${sum};; f 7;; let g = function ${cases} | _ -> "";; g 999;;`);
  });

  test(`OCaml ${ocaml.version}: #load takes a unit that has the name of one in compiler-libs`, async () => {
    const folder = await ocaml.cachedShell({ "lexer.ml": "let twice n = List.map (( * ) 2) n" }, "ocamlc -c lexer.ml");
    const { stdout } = await answers(await host("-O2"), `#directory "${folder}";; #load "lexer.cmo";; Lexer.twice [21];;`);
    assert.equal(stdout, "- : int list = [42]\n");
  });

  test(`OCaml ${ocaml.version}: --export narrows what phrases see, -I finds it, and stubs are shared`, async () => {
    const files = {
      "lib/shown.ml": "let count = ref 0 let bump () = incr count; !count let () = ignore (bump ())",
      "lib/unlisted.ml": "let value = ref 1",
      "top.ml": fixture("top.ml"),
      "stubs.js": "//Provides: triple\nfunction triple(n) { return 3 * n; }\n",
      list: "Shown\nList\n",
    };
    const link = "ocamlfind ocamlc -package compiler-libs.toplevel -linkpkg -linkall -I lib lib/*.ml top.ml -o top.byte";
    const cwd = await ocaml.cachedShell(files, link);
    const script = await mustCompileHost(ocaml, ["--toplevel", "--export", "list", "-I", "lib", "stubs.js", "top.byte"], { cwd });
    const phrases = 'List.map Shown.bump [()];; external triple : int -> int = "triple";; triple 5;; Unlisted.value;; Queue.create;;';
    const { stdout } = await answers(script, phrases);
    assert.match(stdout, /^- : int list = \[2\]\nexternal .*\n- : int = 15\n/);
    assert.match(stdout, /Unbound module "?Unlisted[^]*Error: [^]*Queue/);
  });

  test(`OCaml ${ocaml.version}: dune builds a toplevel from separate units`, async () => {
    const cwd = writeFiles(scratchFolder(), {
      "dune-project": "(lang dune 2.0)\n",
      dune: "(executable (name top) (modes js) (libraries compiler-libs.toplevel) (link_flags -linkall) (js_of_ocaml (flags (:standard --toplevel))))\n",
      "top.ml": fixture("top.ml"),
    });
    await ocaml.shell(shellWords([byte2js, "dune", "build", "--root", ".", "./top.bc.js"]), { cwd, env: { DUNE_CACHE: "disabled" } });
    await agrees(path.join(cwd, "_build/default/top.bc.js"), fixture("phrases.ml"));
  });
}
