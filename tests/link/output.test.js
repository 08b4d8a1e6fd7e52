// What the output holds, and the formats in which it comes.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { describe, test } from "node:test";
import vm from "node:vm";
import { byte2js, compile, repository, run, runNode, scratchFolder, testedToolchains, writeFiles } from "../support/index.js";

const read = (file) => fs.readFileSync(file, "latin1");
const ocaml = testedToolchains().at(-1);
const hello = await ocaml.bytecode({ "main.ml": 'let () = print_endline "hello"' });

describe("the text", () => {
  test("every byte survives in a string, and the output is ASCII", async () => {
    const escapes = Array.from({ length: 256 }, (_, code) => `\\${String(code).padStart(3, "0")}`).join("");
    const source = `let () = set_binary_mode_out stdout true; print_string "${escapes}\\0001 </script> <!-- \${x} \\226\\128\\168"`;
    const bytecode = await ocaml.bytecode({ "main.ml": source });
    for (const flags of [[], ["--pretty"], ["--minify"]]) {
      const output = await compile(bytecode, { flags });
      assert.doesNotMatch(read(output), /[^\t\n -\x7f]|<\/script|<!--/i);
      assert.deepEqual(await runNode(output), await ocaml.oracle(bytecode));
    }
  });

  test("a long program is broken into lines, the same way on any number of threads", async () => {
    const lines = Array.from({ length: 3000 }, (_, i) => `let r${i} = opaque (ref ${i}) let () = if !r${i} mod 500 = 0 then print_int !r${i}`);
    const bytecode = await ocaml.bytecode({ "main.ml": `let opaque x = !(Obj.obj (Obj.dup (Obj.repr (ref x))))\n${lines.join("\n")}` });
    const output = await compile(bytecode);
    assert.ok(Math.max(...read(output).split("\n").map((line) => line.length)) < 20_000);
    assert.deepEqual(await runNode(output), await ocaml.oracle(bytecode));
    assert.equal((await run("taskset", ["-c", "0", byte2js, bytecode, "-o", "-"])).stdout, read(output));
  });

  test("a program that only prints links no file system", async () => {
    const opens = await ocaml.bytecode({ "main.ml": 'let () = close_out (open_out "file")' });
    assert.match(read(await compile(opens)), /openSync/);
    assert.doesNotMatch(read(await compile(hello)), /openSync/);
  });

  test("--target-env browser leaves out the way to Node's modules", async () => {
    assert.match(read(await compile(hello)), /getBuiltinModule/);
    assert.doesNotMatch(read(await compile(hello, { flags: ["--target-env=browser"] })), /getBuiltinModule|require/);
  });

  test("Node without process.getBuiltinModule still reaches its modules", async () => {
    const bytecode = await ocaml.bytecode({ "main.ml": 'let () = print_string (input_line (open_in "old.cjs"))' });
    const cwd = writeFiles(scratchFolder(), { "old.cjs": "delete process.getBuiltinModule" });
    const { stdout } = await runNode(await compile(bytecode), { cwd, nodeFlags: ["--require", "./old.cjs"] });
    assert.equal(stdout, "delete process.getBuiltinModule");
  });

  test("--custom-header comes first", async () => {
    const output = await compile(hello, { flags: ["--custom-header", "#!/usr/bin/env node"] });
    assert.match(read(output), /^#!\/usr\/bin\/env node\n\(function/);
    assert.equal((await runNode(output)).stdout, "hello\n");
  });

  test("embedded files and variables hold any bytes", async () => {
    const source = `let () = let file = open_in_bin "/static/d\\195\\169.bin" in
      print_string (really_input_string file (in_channel_length file) ^ Sys.getenv "GREETING")`;
    const contents = Buffer.from([0, 255, 10, 34, 92, 128]);
    const file = path.join(writeFiles(scratchFolder(), { data: contents }), "data");
    const flags = ["--file", `${file}:/static/dé.bin`, "--setenv", 'GREETING="é</script>'];
    const { stdout } = await runNode(await compile(await ocaml.bytecode({ "main.ml": source }), { flags }));
    assert.equal(stdout, `${contents.toString("latin1")}"\xc3\xa9</script>`);
  });
});

const LIBRARY = `open Js_of_ocaml
  let () =
    Js.export "add" (fun a b -> a + b);
    Js.export "delete" (Js.string "gone");
    Js.export "not-a-name" 7;
    Js.export_all (Js.Unsafe.obj [| ("limit", Js.Unsafe.inject 100) |])`;

for (const ocaml of testedToolchains()) {
  const library = await ocaml.bytecode({ "main.ml": LIBRARY }, { packages: ["js_of_ocaml"] });

  /** What `user` prints beside the library, compiled to `name`. */
  async function used(name, flags, user) {
    const cwd = writeFiles(scratchFolder(), user);
    await compile(library, { flags, output: path.join(cwd, name) });
    const { stdout, stderr } = await runNode(Object.keys(user)[0], { cwd });
    return stdout + stderr;
  }

  describe(`exports with OCaml ${ocaml.version}`, () => {
    for (const [name, ...flags] of [["lib.js"], ["lib.cjs", "--format=cjs"], ["lib.mjs", "--format=esm"], ["lib.mjs", "--format=esm", "--minify"], ["lib.js", "--minify"], ["lib.mjs", "--format=esm", "-O0"]]) {
      test(`an ES module imports them by name from [${flags.join(" ")}]`, async () => {
        const user = `import all, { add, delete as gone, limit } from "./${name}"; console.log(add(1, 2), gone, limit, all["not-a-name"], typeof globalThis.add)`;
        assert.equal(await used(name, flags, { "user.mjs": user }), "3 gone 100 7 undefined\n");
      });
    }

    test("--dts declares the types that the code shows", async () => {
      const source = `open Js_of_ocaml
        let register name f = Js.export name f
        let () =
          register "greet" (fun name -> Js.string ("hello " ^ Js.to_string name));
          register "tick" (fun () -> Js.bool (Sys.time () > 1.));
          register "scale" (Js.wrap_meth_callback (fun this x y -> ignore (this, y); x *. 2.));
          register "list" (Array.to_list Sys.argv)`;
      const bytecode = await ocaml.bytecode({ "main.ml": source }, { packages: ["js_of_ocaml"] });
      const output = await compile(bytecode, { flags: ["--dts"] });
      assert.deepEqual(read(output.replace(/js$/, "d.ts")).trim().split("\n").sort(), [
        "export declare const greet: (arg1: string) => string;",
        "export declare const list: unknown;",
        "export declare const scale: (arg1: number, arg2: unknown) => number;",
        "export declare const tick: (arg1?: unknown) => boolean;",
      ]);
    });

    test("an ES module does not mention require", async () => {
      assert.doesNotMatch(read(await compile(library, { flags: ["--format=esm"] })), /\brequire\b/);
    });

    test("iife sets globals even under CommonJS", async () => {
      const user = `const exported = require("./lib.js"); console.log(add(1, 2), exported)`;
      assert.equal(await used("lib.js", ["--format=iife"], { "user.cjs": user }), "3 {}\n");
    });

    test("--wrap-with-fun runs the program on each call", async () => {
      const user = `const start = require("./lib.js"); const [a, b] = [start(globalThis), start(globalThis)]; console.log(a.add(1, 2), a === b)`;
      assert.equal(await used("lib.js", ["--wrap-with-fun=start"], { "user.cjs": user }), "3 false\n");
      const code = read(await compile(library, { flags: ["--wrap-with-fun=start"] }));
      assert.equal(vm.runInNewContext(`${code}; start(globalThis).limit`, { console }), 100);
      const importer = `import start from "./lib.mjs"; console.log(start(globalThis).limit)`;
      assert.equal(await used("lib.mjs", ["--wrap-with-fun=start", "--format=esm"], { "user.mjs": importer }), "100\n");
    });

    test("--dts lets TypeScript check the number of arguments", async () => {
      const cwd = writeFiles(scratchFolder(), {
        "good.mts": `import all, { add, delete as gone } from "./lib.mjs"; add(gone.length, all["not-a-name"]); all.add(1, 2);`,
        "good.cts": `import { add, limit } from "./lib.cjs"; import start = require("./wrapped.cjs"); start(globalThis).add(add(1, 2), limit);`,
        "bad.mts": `import { add } from "./lib.mjs"; add(1);`,
      });
      await compile(library, { flags: ["--dts", "--format=esm"], output: path.join(cwd, "lib.mjs") });
      await compile(library, { flags: ["--dts", "--format=cjs"], output: path.join(cwd, "lib.cjs") });
      await compile(library, { flags: ["--dts", "--wrap-with-fun=start"], output: path.join(cwd, "wrapped.cjs") });
      const args = ["--strict", "--noEmit", "--module", "nodenext", "--lib", "es5", "good.mts", "good.cts", "bad.mts"];
      const { stdout } = await runNode(path.join(repository, "node_modules/typescript/bin/tsc"), { args, cwd });
      assert.match(stdout, /^bad\.mts\(1,\d+\): error TS2554: Expected 2 arguments, but got 1\.\n$/);
    });
  });
}

test("--wrap-with-fun takes only an identifier", async () => {
  const { stderr, status } = await run(byte2js, [hello, "-o", "-", "--wrap-with-fun", "f(){};g"]);
  assert.match(stderr, /cannot be the name of a JavaScript function/);
  assert.equal(status, 1);
});

describe("--analyze", () => {
  const files = {
    "big.ml": `let rec text n = if n = 0 then "${"x".repeat(5000)}" else text (n - 1) ^ "."`,
    "main.ml": `external shout : string -> string = "shout" let () = print_string (shout (Big.text (Array.length Sys.argv)))`,
  };
  for (const flags of [[], ["--minify"], ["--pretty", "--source-map-inline", "--custom-header=//é"]]) {
    test(`sizes add up to the file's with [${flags.join(" ")}], which is unchanged`, async () => {
      const bytecode = await ocaml.bytecode(files, { flags: ["-g", "-no-check-prims"] });
      const cwd = writeFiles(scratchFolder(), { "<!--.js": "//Provides: shout\nfunction shout(s) { return s.toUpperCase() }" });
      const command = [...flags, "<!--.js", bytecode, "-o", "prog.js"];
      await run(byte2js, command, { cwd });
      const plain = read(path.join(cwd, "prog.js"));
      const { stderr } = await run(byte2js, [...command, "--analyze", "report.html"], { cwd });
      assert.equal(read(path.join(cwd, "prog.js")), plain);
      assert.match(stderr, new RegExp(`^ *${plain.length} 100.0%  prog.js\n[^]* runtime\n`));

      const root = JSON.parse(read(path.join(cwd, "report.html")).match(/id="sizes">([^<]*)<\/script>/)[1]);
      const total = (node) => node.children?.reduce((sum, child) => sum + total(child), 0) ?? node.size;
      const find = (...names) => names.reduce((node, name) => node.children.find((child) => child.name === name), root);
      assert.equal(total(root), plain.length);
      assert.ok(find("OCaml", "Big").size > 5000 && find("OCaml", "Big").size < 5500);
      assert.ok(find("stubs", "<!--.js", "shout").size > 20);
    });
  }
});
