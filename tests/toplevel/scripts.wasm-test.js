// Toplevels written for js_of_ocaml-toplevel, and units that are compiled apart and loaded as scripts.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { after, test } from "node:test";
import { startBrowser } from "../browser/chromium.js";
import { byte2js, runNode, scratchFolder, shellWords, testedToolchains, writeFiles } from "../support/index.js";
import { fixture } from "./support.js";

const browser = await startBrowser();
after(() => browser.close());

const asPeer = (...words) => shellWords([byte2js, "js_of_ocaml", ...words]);

const library = {
  "shapes.ml": `exception Flat of string
    let constants = ([| 1.5; -2. |], [ "a\\200"; "b" ], 7L, 'x', Some 0.25)
    let area (w, h) = if h = 0 then raise (Flat "height") else w * h`,
  "report.ml": `let show s = try string_of_int (Shapes.area s) with Shapes.Flat what -> what | Not_found -> "?"
    let () = let floats, texts, wide, letter, _ = Shapes.constants in
      Printf.printf "%s %s %g %S %Ld %c\\n%!" (show (2, 3)) (show (1, 0)) floats.(1) (List.hd texts) wide letter`,
};
const loaded = '6 height -2 "a\\200" 7 x\n';
const buildLibrary = "ocamlc -a shapes.ml report.ml -o extra.cma";

for (const ocaml of testedToolchains()) {
  for (const profile of ["dev", "release"]) {
    test(`OCaml ${ocaml.version}, ${profile}: a JsooTop toplevel answers in a page, and loads a library`, async () => {
      const cwd = writeFiles(scratchFolder(), {
        "dune-project": "(lang dune 2.0)\n",
        dune: `(executable (name top) (modes js) (libraries js_of_ocaml js_of_ocaml-toplevel) (preprocess (pps js_of_ocaml-ppx))
          (link_flags -linkall) (js_of_ocaml (flags (:standard --toplevel +toplevel.js +dynlink.js))))\n`,
        "top.ml": fixture("jsoo_top.ml"),
      });
      const build = shellWords([byte2js, "dune", "build", "--root", ".", "--profile", profile, "./top.bc.js"]);
      await ocaml.shell(build, { cwd, env: { DUNE_CACHE: "disabled" } });
      const script = fs.readFileSync(path.join(cwd, "_build/default/top.bc.js"), "utf8");
      assert.ok(!script.includes("compiler/lib/generate.ml"), "js_of_ocaml's compiler is in the output");

      const site = writeFiles(scratchFolder(), { ...library, "top.js": script, "index.html": '<script src="top.js"></script>' });
      await ocaml.shell(`${buildLibrary}; ${asPeer("--toplevel", "extra.cma", "-o", "extra.js")}`, { cwd: site });
      await browser.visit(site, "index.html", async ({ page, errors }) => {
        const answer = (phrase) => page.evaluate((text) => globalThis.answer(text), phrase);
        assert.equal(await answer("let x = List.map succ [1; 2];;"), "val x : int list = [2; 3]\n");
        assert.equal(await answer('print_string "hi ";;'), "hi - : unit = ()\n");
        await page.addScriptTag({ url: "extra.js" });
        assert.equal(await answer("Report.show (List.hd x, 4);;"), '- : string = "8"\n');
        assert.equal(await answer("Shapes.area (1, 0);;"), 'Exception: Shapes.Flat "height".\n');
        assert.match(await answer("Absent.area;;"), /Unbound module "?Absent/);
        assert.deepEqual(errors, []);
      });
    });
  }

  test(`OCaml ${ocaml.version}: a host loads scripts, and refuses those that do not fit`, async () => {
    const cwd = writeFiles(scratchFolder(), {
      ...library,
      "host.ml": 'let () = print_endline "host"',
      "main.js": `require("./host.js");
        for (const name of process.argv.slice(2)) try { require("./" + name) } catch (error) { console.log(error.message) }`,
    });
    const apart = (unit, output) => asPeer(unit, "-o", output);
    await ocaml.shell(
      `${buildLibrary}; ocamlc -linkall host.ml -o host.byte; ${asPeer("--dynlink", "host.byte", "-o", "host.js")}
      ${apart("extra.cma", "extra.js")}; ${apart("report.cmo", "report.js")}
      echo 'let area = 1' >shapes.ml; ocamlc -c shapes.ml; ${apart("shapes.cmo", "stale.js")}`,
      { cwd },
    );
    const printed = async (...args) => (await runNode(path.join(cwd, "main.js"), { cwd, args })).stdout;
    assert.equal(await printed("extra.js"), `host\n${loaded}`);
    assert.match(await printed("report.js"), /report\.cmo needs the module Shapes/);
    assert.match(await printed("stale.js", "report.js"), /report\.cmo was built against another interface of Shapes/);
  });
}
