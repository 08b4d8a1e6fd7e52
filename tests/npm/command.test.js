// The `byte2js` command of the npm package must behave as the binary does.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import { before, describe, test } from "node:test";
import { byte2js, compile, ocamlcBytecode, quickStart, repository, run, runNode, scratchFolder, shellWords, testedToolchains, writeFiles } from "../support/index.js";
import { install, withWasm } from "./packages.js";

const ocaml = testedToolchains().at(-1);
const program = (source) => ocaml.bytecode({ "main.ml": source }, { flags: ["-g", "-no-check-prims"] });

const ECHO = `let () =
  Array.iteri (fun i word -> if i > 0 then print_endline word) Sys.argv;
  prerr_endline (read_line ());
  let rec depth n = if n = 0 then 0 else 1 + depth (n - 1) in
  print_int (depth 100_000);
  exit 3`;

/** Each runs with the package and with the binary, which must print and write the same. */
const SCRIPTS = [
  "byte2js main.byte",
  "mkdir out; byte2js main.byte -o out/a.mjs --format esm --dts --source-map --analyze out/report.html",
  "byte2js - -O1 --pretty --setenv A=é < main.byte",
  "mkdir -p data/deep; echo hi > data/deep/a; byte2js main.byte --file data:/d/ -o /dev/stdout | cat",
  "echo old > real.js; chmod 750 real.js; ln -s real.js link.js; byte2js main.byte -o link.js; stat -c '%a %F' real.js link.js",
  "byte2js --version; byte2js js_of_ocaml --version; byte2js man; byte2js --bogus",
  "byte2js absent.byte; byte2js .; byte2js main.ml; byte2js main.byte -o main.byte; byte2js main.byte -o .",
  "byte2js main.byte -o absent/a.js; byte2js main.byte --analyze report.html -o absent/a.js",
  "byte2js shim bin > /dev/null; bin/js_of_ocaml main.byte -o peer.js; rm -r bin",
];

function contentsOf(folder) {
  const names = fs.readdirSync(folder, { recursive: true }).filter((name) => fs.statSync(path.join(folder, name)).isFile());
  return Object.fromEntries(names.map((name) => [name, fs.readFileSync(path.join(folder, name), "latin1")]));
}

for (const kind of withWasm ? ["native", "wasm"] : ["native"]) {
  describe(`the npm package, ${kind}`, () => {
    let command;
    before(async () => {
      const folder = await install(kind);
      assert.equal(fs.existsSync(path.join(folder, `node_modules/@byte2js/${process.platform}-${process.arch}`)), kind === "native");
      command = path.join(folder, "node_modules/.bin/byte2js");
    });

    for (const script of kind === "wasm" ? SCRIPTS : SCRIPTS.slice(-1)) {
      test(script, async () => {
        const files = { "main.ml": ECHO, "main.byte": fs.readFileSync(await program(ECHO)) };
        const outcome = async (binary) => {
          const cwd = writeFiles(scratchFolder(), files);
          const text = `byte2js() { ${shellWords([binary])} "$@"; }; ${script}`;
          const { stdout, stderr, status } = await run("bash", ["-c", text], { cwd, env: quickStart });
          return { stdout, stderr, status, files: contentsOf(cwd) };
        };
        assert.deepEqual(await outcome(command), await outcome(byte2js));
      });
    }

    for (const format of ["script", "esm"]) {
      test(`run passes on arguments, streams and the exit code, as ${format}`, async () => {
        const [bytecode, args, input, TMPDIR] = [await program(ECHO), ["a b", "--help", "$HOME", ""], "line\n", scratchFolder()];
        const { stdout, stderr, status } = await run(command, ["run", "--format", format, bytecode, ...args], { input, env: { TMPDIR } });
        assert.deepEqual({ stdout, stderr, status }, await ocaml.oracle(bytecode, { args, input }));
        assert.deepEqual(fs.readdirSync(TMPDIR), []);
      });
    }

    test("run lets the stubs of an ES module import from beside the bytecode", async () => {
      const cwd = writeFiles(scratchFolder(), {
        "app/main.byte": fs.readFileSync(await program('external answer : unit -> int = "answer" let () = print_int (answer ())')),
        "app/node_modules/numbers/index.js": "exports.six = 6;",
        "stubs.js": 'import { six } from "numbers";\n//Provides: answer\nfunction answer() { return six * 7; }',
      });
      const { stdout, stderr } = await run(command, ["run", "--format", "esm", "stubs.js", "app/main.byte"], { cwd });
      assert.deepEqual({ stdout, stderr }, { stdout: "42", stderr: "" });
    });

    test("a signal reaches the program, and ends the command as it ends the program", async () => {
      const child = spawn(command, ["run", await program('let () = print_endline "ready"; ignore (read_line ())')]);
      await once(child.stdout, "data");
      child.kill("SIGTERM");
      // "close" waits for every process that holds the pipes.
      assert.deepEqual(await once(child, "close"), [null, "SIGTERM"]);
    });

    test("dune builds a project with it", async () => {
      const dune = "(executable (name main) (modes js))";
      const cwd = writeFiles(scratchFolder(), { "dune-project": "(lang dune 2.9)", dune, "main.ml": 'let () = Printf.printf "%d" (6 * 7)' });
      await ocaml.shell(`XDG_CACHE_HOME=$PWD/_cache ${shellWords([command])} dune build ./main.bc.js`, { cwd });
      assert.equal((await runNode(path.join(cwd, "_build/default/main.bc.js"))).stdout, "42");
      assert.match(fs.readFileSync(path.join(cwd, "_build/log"), "latin1"), /byte2js\/shim-\w+\/js_of_ocaml link/);
    });

    if (kind !== "wasm") return;

    test("ocamlc compiles to the same bytes as with the binary", async () => {
      const bytecode = await ocamlcBytecode(ocaml);
      const [ours, native] = [await compile(bytecode, { binary: command }), await compile(bytecode)];
      assert.ok(fs.readFileSync(ours).equals(fs.readFileSync(native)));
    });

    test("units are linked with the standard library of the ocamlc on PATH", async () => {
      const cwd = writeFiles(scratchFolder(), { "queens.ml": fs.readFileSync(path.join(repository, "examples/queens.ml")) });
      const expected = await ocaml.shell(`ocamlc queens.ml -o queens.byte; ${shellWords([command])} queens.cmo; ocamlrun queens.byte`, { cwd });
      assert.equal((await runNode(path.join(cwd, "queens.js"))).stdout, expected.stdout);
    });
  });
}
