// Every primitive of the toolchain is implemented, or docs/deviations.md says why not.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { it } from "node:test";
import { repository, testedToolchains } from "../support/index.js";

function implemented() {
  const modules = ["runtime-js", "stdlib-stubs"].flatMap((folder) =>
    fs
      .readdirSync(path.join(repository, folder), { recursive: true })
      .map((file) => path.join(repository, folder, file)),
  );
  // Only a program built to load code gets what is in stdlib-stubs/loading.
  const isForEveryProgram = (file) => file.endsWith(".js") && path.basename(path.dirname(file)) !== "loading";
  const sources = modules.filter(isForEveryProgram).map((file) => fs.readFileSync(file, "utf8"));
  return new Set(
    sources.flatMap((source) => [...source.matchAll(/^export (?:function|const) (\w+)/gm)].map((match) => match[1])),
  );
}

/** The names in the first column of the table of missing primitives, from rows that give a reason. */
function documented() {
  const page = fs.readFileSync(path.join(repository, "docs/deviations.md"), "utf8");
  const rows = page
    .split("## Missing primitives")[1]
    .split("\n## ")[0]
    .matchAll(/^\|(.*)\| \w.* \|$/gm);
  return new Set([...rows].flatMap(([, names]) => [...names.matchAll(/`(\w+)`/g)].map((match) => match[1])));
}

/** Those of ocamlrun, and those that the libraries shipped with it declare. */
async function primitivesOf(ocaml) {
  const { stdout } = await ocaml.shell(`ocamlrun -p
    find "$(ocamlc -where)/" -maxdepth 2 \\( -name unix.cma -o -name str.cma -o -name threads.cma \\) -exec ocamlobjinfo {} \\; |
      sed -n '/^Primitives declared/,/^Force link/s/^\\t//p'`);
  return [...new Set(stdout.split("\n").filter(Boolean))];
}

for (const ocaml of testedToolchains()) {
  it(`accounts for every primitive of OCaml ${ocaml.version}`, async () => {
    const primitives = await primitivesOf(ocaml);
    for (const sample of [/^caml_hash$/, /unix_open$/, /re_string_match$/])
      assert.ok(primitives.some((name) => sample.test(name)));
    const [have, excused] = [implemented(), documented()];
    const unexplained = primitives.filter(
      (name) => !have.has(name) && !excused.has(name.replace(/^unix_/, "caml_unix_")),
    );
    assert.deepEqual(unexplained, []);
  });
}

it("lists no primitive as missing that is there", () => {
  const have = implemented();
  assert.deepEqual(
    [...documented()].filter((name) => have.has(name)),
    [],
  );
});
