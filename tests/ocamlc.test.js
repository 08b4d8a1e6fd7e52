// The OCaml compiler itself, compiled to JavaScript.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { describe, test } from "node:test";
import {
  byte2js, compile, compiledCode, mustRun, ocamlcBytecode, optimisationLevels, runNode, scratchFolder,
  shellWords, stdlibCompilation, testedToolchains, writeFiles,
} from "./support/index.js";

const modules = ["list", "map", "format"];
const codeIn = (folder) => modules.map((name) => compiledCode(path.join(folder, `copy_${name}.cmo`)));

for (const ocaml of testedToolchains()) {
  describe(`ocamlc ${ocaml.version} under Node`, () => {
    for (const level of optimisationLevels) {
      test(`compiles the standard library to the same code as under ocamlrun, at ${level}`, async () => {
        const bytecode = await ocamlcBytecode(ocaml);
        const { args, files } = await stdlibCompilation(ocaml, modules);
        const expected = await ocaml.cachedShell(files, shellWords(["ocamlrun", bytecode, ...args]));
        const cwd = writeFiles(scratchFolder(), files);
        const script = await compile(bytecode, { flags: [level, "--verify-ir"] });
        assert.deepEqual(await runNode(script, { args, cwd }), { stdout: "", stderr: "", status: 0 });
        assert.deepEqual(codeIn(cwd), codeIn(expected));
      });
    }

    test("reports a type error as under ocamlrun", async () => {
      const bytecode = await ocamlcBytecode(ocaml);
      const files = { "wrong.ml": 'let total = List.fold_left ( + ) 0 [ "one"; "two" ]\n' };
      const args = ["-nostdlib", "-I", ocaml.hostPath((await ocaml.facts()).stdlib), "-c", "wrong.ml"];
      const expected = await ocaml.oracle(bytecode, { args, files });
      assert.equal(expected.status, 2);
      assert.deepEqual(await runNode(await compile(bytecode), { args, cwd: writeFiles(scratchFolder(), files) }), expected);
    });

    test("gets the quick tier at a development link, unless a level is given", async () => {
      const cwd = writeFiles(scratchFolder(), { "main.ml": "let () = exit (Maindriver.main Sys.argv Format.err_formatter)", "small.ml": "let () = ()" });
      const peer = shellWords([byte2js, "js_of_ocaml"]);
      await ocaml.shell(`ocamlc -I +compiler-libs -c main.ml small.ml
        ${peer} build-runtime --pretty -o dev.js; ${peer} build-runtime -o release.js`, { cwd });
      const large = "$lib/compiler-libs/ocamlcommon.cma $lib/compiler-libs/ocamlbytecomp.cma main.cmo";
      const isThorough = async (words) => {
        const [runtime, ...rest] = words.split(" ");
        const link = `lib=$(ocamlc -where); ${peer} link --timings ${runtime} $lib/stdlib.cma ${rest.join(" ")} -o out.js`;
        return /^inline /m.test((await ocaml.shell(link, { cwd })).stderr);
      };
      assert.equal(await isThorough(`dev.js ${large}`), false);
      assert.equal(await isThorough(`dev.js ${large} -O2`), true);
      assert.equal(await isThorough(`release.js ${large}`), true);
      assert.equal(await isThorough("dev.js small.cmo"), true);
    });

    test("comes out as the same bytes every time, on any number of threads", async () => {
      const bytecode = await ocamlcBytecode(ocaml);
      const outputs = [];
      for (const threads of ["1", "4"]) {
        const output = path.join(scratchFolder(), "ocamlc.js");
        await mustRun(byte2js, [bytecode, "-o", output], { env: { RAYON_NUM_THREADS: threads } });
        outputs.push(fs.readFileSync(output));
      }
      assert.ok(outputs[0].equals(outputs[1]), "the two outputs differ");
    });
  });
}
