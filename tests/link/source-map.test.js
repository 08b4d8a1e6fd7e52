// Source maps, as Node reads them.
import assert from "node:assert/strict";
import fs from "node:fs";
import { SourceMap } from "node:module";
import path from "node:path";
import { describe, test } from "node:test";
import { byte2js, runNode, scratchFolder, shellWords, testedToolchains, writeFiles } from "../support/index.js";

// The functions are recursive and their calls are not in tail position, so each keeps its frame.
const files = {
  "deep.ml": `external trace : int -> int = "trace"
let rec third n = if n > 9 then 2 * third (n - 1) else
  1 + trace n
let rec second n = if n > 9 then 2 * second (n - 1) else
  1 + third n
`,
  "main.ml": `let rec first n = if n > 9 then 2 * first (n - 1) else
  1 + Deep.second n
let () = print_int (first (Array.length Sys.argv))
`,
  "stubs.js": `//Provides: trace
function trace(n) {
  console.log(new Error("here").stack);
  return n;
}`,
};

for (const ocaml of testedToolchains()) {
  const cwd = writeFiles(scratchFolder(), files);
  await ocaml.shell("ocamlc -g -no-check-prims deep.ml main.ml -o prog.byte", { cwd });
  const build = (...words) => ocaml.shell(shellWords([byte2js, "stubs.js", ...words]), { cwd });
  const read = (name) => fs.readFileSync(path.join(cwd, name), "utf8");

  describe(`source maps with OCaml ${ocaml.version}`, () => {
    const cases = [
      ["prog.byte", "--source-map"],
      ["prog.byte", "--source-map-inline", "--pretty"],
      ["prog.byte", "--source-map", "--minify"],
      ["prog.byte", "--source-map", "--custom-header", "// two\n// lines"],
      ["deep.cmo", "main.cmo", "--source-map-inline"],
    ];
    for (const words of cases) {
      test(`a stack trace shows the sources' lines with ${JSON.stringify(words)}`, async () => {
        await build(...words, "-o", "prog.js");
        const { stdout } = await runNode("prog.js", { cwd, nodeFlags: ["--enable-source-maps"] });
        assert.deepEqual(stdout.match(/(stubs\.js|\w+\.ml):\d+/g), ["stubs.js:3", "deep.ml:3", "deep.ml:5", "main.ml:2", "main.ml:3"]);
      });
    }

    test("sources are URLs, and columns count UTF-16 units", async () => {
      const line = 'let f x = print_string "\u65e5\u672c\u{1f42b}"; trace x + 1';
      writeFiles(cwd, { "c#d %/wide.ml": Buffer.from(`external trace : int -> int = "trace"\n${line}\nlet () = print_int (f 1)`) });
      await ocaml.shell("ocamlc -g -no-check-prims 'c#d %/wide.ml' -o wide.byte", { cwd });
      await build("wide.byte", "--source-map", "-o", "wide.js");
      assert.ok(JSON.parse(read("wide.map")).sources.includes("c%23d%20%25/wide.ml"));
      const { stdout } = await runNode("wide.js", { cwd, nodeFlags: ["--enable-source-maps"] });
      assert.ok(stdout.includes(`c#d %/wide.ml:2:${line.indexOf("trace x") + 1}`), stdout);
    });

    test("the map holds names and sources, and leaves the runtime unmapped", async () => {
      await build("prog.byte", "--source-map", "-o", "named.js");
      const map = JSON.parse(read("named.map"));
      assert.match(read("named.js"), /\n\/\/# sourceMappingURL=named\.map\n$/);
      assert.equal(map.file, "named.js");
      for (const name of Object.keys(files)) assert.equal(map.sourcesContent[map.sources.indexOf(name)], files[name]);
      for (const name of ["first", "second", "third"]) assert.ok(map.names.includes(name), name);
      assert.equal(new SourceMap(map).findEntry(0, 40).originalSource, undefined);
    });
  });
}
