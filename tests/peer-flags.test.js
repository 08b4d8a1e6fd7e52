// The flags of js_of_ocaml that change what a program does, or how its units are packed.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { describe, it } from "node:test";
import { byte2js, compile, mustRun, optimisationLevels, repository, runNode, scratchFolder, testedToolchains, writeFiles } from "./support/index.js";

const peer = (cwd, line, ...more) => mustRun(byte2js, ["js_of_ocaml", ...line.split(" "), ...more], { cwd });
const printed = async (cwd, script = "main.js") => (await runNode(script, { cwd })).stdout;

for (const ocaml of testedToolchains()) {
  const withExternals = (source) => ocaml.bytecode({ "main.ml": source }, { flags: ["-no-check-prims"] });
  const hello = () => ocaml.bytecode({ "main.ml": 'let () = print_endline "hello"' });

  /** Links containers between the standard library's two halves, and runs the result. */
  async function linkAndRun(cwd, inputs) {
    const stdlib = ocaml.hostPath((await ocaml.facts()).stdlib);
    await peer(cwd, "link -o main.js", `${stdlib}/stdlib.cma`, ...inputs.split(" "), `${stdlib}/std_exit.cmo`);
    return printed(cwd);
  }

  describe(`js_of_ocaml's flags, on OCaml ${ocaml.version}`, () => {
    it("--disable strict lets stubs be sloppy, from whichever step has it", async () => {
      const bytecode = await withExternals('external f : unit -> int = "f" let () = print_int (try f () with _ -> -1)');
      const cwd = writeFiles(scratchFolder(), { "f.js": "//Provides: f\nfunction f() { undeclared = 7; return undeclared; }" });
      await peer(cwd, "f.js -o main.js", bytecode);
      assert.equal(await printed(cwd), "-1");
      await peer(cwd, "build-runtime --disable strict f.js -o runtime.js");
      await peer(cwd, "link runtime.js -o main.js", bytecode);
      assert.equal(await printed(cwd), "7");
      writeFiles(cwd, { "f.js": '//Provides: f\nfunction f() { with ({ n: 010 }) return n; }' });
      await peer(cwd, "--disable strict f.js -o main.js", bytecode);
      assert.equal(await printed(cwd), "8");
    });

    it("--disable excwrap hands on what JavaScript threw", async () => {
      const bytecode = await withExternals(`external boom : unit -> unit = "boom" external around : (unit -> unit) -> string = "around"
        let () = print_string (around (fun () -> try boom () with Failure _ -> print_string "wrapped " | Not_found -> ()));
          try ignore (List.assoc 1 []) with Not_found -> print_string " own"`);
      const cwd = writeFiles(scratchFolder(), {
        "f.js": `//Provides: boom\nfunction boom() { throw new TypeError("x"); }
//Provides: around\nfunction around(f) { try { f(0); return "nothing"; } catch (e) { return e.name; } }`,
      });
      await peer(cwd, "f.js -o main.js", bytecode);
      assert.equal(await printed(cwd), "wrapped nothing own");
      for (const level of optimisationLevels) {
        await peer(cwd, `--disable excwrap ${level} f.js -o main.js`, bytecode);
        assert.equal(await printed(cwd), "TypeError own");
      }
    });

    it("--disable genprim finds externals in the scope around the output", async () => {
      const bytecode = await withExternals(`external a : int -> int -> int = "a" external absent : unit -> string = "absent"
        let () = print_int (a 50 8); print_string (try absent () with Failure m -> m)`);
      const cwd = scratchFolder();
      for (const level of optimisationLevels) {
        await peer(cwd, `--disable genprim --verify-ir ${level} -o main.js`, bytecode, "--custom-header", "const a = (x, y) => x - y;");
        assert.equal(await printed(cwd), "42ReferenceError: absent is not defined");
      }
    });

    it("link -a makes a library, whose units are linked if they are needed", async () => {
      const sources = { "used.ml": 'let x = print_string "used "; ref 1', "idle.ml": 'let () = print_string "idle "', "main.ml": "let () = print_int !Used.x" };
      const cwd = writeFiles(scratchFolder(), sources);
      await ocaml.shell("ocamlc -c used.ml idle.ml main.ml", { cwd });
      for (const unit of ["used", "idle"]) await peer(cwd, `--include-runtime ${unit}.cmo -o ${unit}.cmo.js`);
      await peer(cwd, "link -a used.cmo.js idle.cmo.js -o lib.cma.js");
      await peer(cwd, "link -a --linkall used.cmo.js idle.cmo.js -o all.cma.js");
      assert.equal(await linkAndRun(cwd, "lib.cma.js main.cmo"), "used 1");
      assert.equal(await linkAndRun(cwd, "lib.cma.js main.cmo --linkall"), "used idle 1");
      assert.equal(await linkAndRun(cwd, "all.cma.js main.cmo"), "used idle 1");
    });

    it("--keep-unit-names writes each unit apart, as a .cmo file that ocamlc takes", async () => {
      const constants = fs.readFileSync(path.join(repository, "tests/cli/fixtures/units/constants.ml"), "utf8");
      const cwd = writeFiles(scratchFolder(), { "first.ml": 'let () = print_string "first "', "constants.ml": constants, "units/keep": "" });
      const expected = await ocaml.shell("ocamlc -g -a first.ml constants.ml -o lib.cma; ocamlc constants.cmo; ocamlrun a.out", { cwd });
      await peer(cwd, "--keep-unit-names lib.cma -o units/");
      assert.deepEqual(fs.readdirSync(path.join(cwd, "units")).sort(), ["Constants.js", "First.js", "keep"]);
      assert.equal(await linkAndRun(cwd, "--source-map units/Constants.js units/First.js"), `${expected.stdout}first `);
      assert.match(fs.readFileSync(path.join(cwd, "main.map"), "utf8"), /constants\.ml/);

      const entry = fs.readFileSync(path.join(cwd, "units/Constants.js"), "utf8").split("\n")[3];
      fs.writeFileSync(path.join(cwd, "split.cmo"), Buffer.from(entry.slice(1, -2), "base64"));
      assert.equal((await ocaml.shell("ocamlc split.cmo; ocamlrun a.out", { cwd })).stdout, expected.stdout);
    });

    it("leaves out js_of_ocaml's runtime files, under any name", async () => {
      const cwd = scratchFolder();
      await ocaml.shell('for f in "$(ocamlfind query js_of_ocaml-compiler)"/*.js; do cp "$f" "copy-${f##*/}"; done', { cwd });
      // Those with a second dash hold other libraries' primitives, and are not part of the runtime.
      const copies = fs.readdirSync(cwd).filter((name) => /^copy-\w+\.js$/.test(name));
      assert.ok(copies.length > 20 && copies.includes("copy-runtime.js"));
      const { stdout } = await peer(cwd, "build-runtime --no-runtime -o -", ...copies);
      assert.deepEqual(JSON.parse(stdout.split("\n")[2].slice(0, -1)).entries, []);
    });

    it("keeps a project's file that only resembles them, and one named in capitals", async () => {
      const text = '// Js_of_ocaml runtime support\n//Provides: caml_gc_minor\nfunction caml_gc_minor() { console.log("mine"); }';
      const stubs = [path.join(writeFiles(scratchFolder(), { "gc.JS": text }), "gc.JS")];
      assert.equal((await runNode(await compile(await ocaml.bytecode({ "main.ml": "let () = Gc.minor ()" }), { stubs }))).stdout, "mine\n");
    });

    it("reads an --export list however it was saved", async () => {
      const list = "\ufeffStdlib\r\nMain\r";
      const cwd = writeFiles(scratchFolder(), { utf8: list, utf16: Buffer.from(list, "utf16le"), binary: Buffer.from([200, 1, 0]) });
      for (const file of ["utf8", "utf16"]) {
        const { stdout } = await peer(cwd, `build-runtime --export ${file} -o -`);
        assert.deepEqual(JSON.parse(stdout.split("\n")[2].slice(0, -1)).settings.exported_units, ["Stdlib", "Main"]);
      }
      await assert.rejects(peer(cwd, "--export binary -o main.js", await hello()), /binary: cannot read the list/);
    });
  });
}
