// Dynlink under Node and on a page's main thread, against ocamlrun.
import assert from "node:assert/strict";
import path from "node:path";
import { after, test } from "node:test";
import { startBrowser } from "../browser/chromium.js";
import { runNode, scratchFolder, testedToolchains, writeFiles } from "../support/index.js";
import { mustCompileHost, pluginFolder } from "./support.js";

const browser = await startBrowser();
after(() => browser.close());

const plugins = ["plugin.cmo", "archive.cma", "packed.cmo", "failing.cmo", "nosy.cmo", "stale.cmo", "plugin.cmo", "garbage.cmo"];

for (const ocaml of testedToolchains()) {
  const cwd = await pluginFolder(ocaml);
  const expected = async (args) => (await ocaml.shell(`ocamlrun host.byte ${args.join(" ")}`, { cwd })).stdout;

  for (const flag of ["-O2", "-O0", "--minify"]) {
    test(`OCaml ${ocaml.version}, ${flag}: plugins call their host, raise into it, and are checked`, async () => {
      const script = await mustCompileHost(ocaml, ["--dynlink", flag, "host.byte"], { cwd });
      const actual = await runNode(script, { cwd, args: plugins });
      assert.deepEqual(actual, { stdout: await expected(plugins), stderr: "", status: 0 });
      assert.match(actual.stdout, /interface mismatch on Api[^]*plugin 500000 = 7[^]*plugin refused: negative/);
    });
  }

  test(`OCaml ${ocaml.version}: a plugin cannot use what --export leaves out`, async () => {
    const list = path.join(writeFiles(scratchFolder(), { list: "Api\n" }), "list");
    const script = await mustCompileHost(ocaml, ["--dynlink", "--export", list, "host.byte"], { cwd });
    const { stdout } = await runNode(script, { cwd, args: ["nosy.cmo", "plugin.cmo"] });
    assert.match(stdout, /^.*Secret[^]*\nregistered plugin\n/);
  });

  test(`OCaml ${ocaml.version}: a page loads plugins`, async () => {
    const loaded = ["plugin.cmo", "archive.cma", "stale.cmo"];
    const argv = `//Provides: caml_sys_argv\nfunction caml_sys_argv() { return ${JSON.stringify([0, "host", ...loaded])}; }\n`;
    const stubs = path.join(writeFiles(scratchFolder(), { "argv.js": argv }), "argv.js");
    const files = loaded.flatMap((name) => ["--file", name]);
    const script = await mustCompileHost(ocaml, ["--dynlink", "-q", "--target-env", "browser", ...files, stubs, "host.byte"], { cwd });
    const site = writeFiles(path.dirname(script), { "index.html": '<script src="host.js"></script>' });
    const lines = await expected(loaded);
    await browser.visit(site, "index.html", ({ logged, errors }) => {
      assert.deepEqual(errors, []);
      assert.equal(`${logged.join("\n")}\n`, lines);
    });
  });

  if (!ocaml.atLeast("5")) continue;
  test(`OCaml ${ocaml.version}: a plugin's effects reach the host's handler, and the other way round`, async () => {
    const api = `type _ Effect.t += Ask : int Effect.t
      let answering (n : int) f = Effect.Deep.try_with f () { effc = fun (type a) (e : a Effect.t) ->
        match e with Ask -> Some (fun (k : (a, _) Effect.Deep.continuation) -> Effect.Deep.continue k n) | _ -> None }
      let hook = ref (fun (f : unit -> int) -> f ())`;
    const files = {
      "api.ml": api,
      "host.ml": 'let () = Dynlink.loadfile "plugin.cmo"; print_int (Api.answering 5 (fun () -> 1 + !Api.hook (fun () -> Effect.perform Api.Ask)))',
      "plugin.ml": "let () = Api.hook := fun f -> 100 * Effect.perform Api.Ask + 10 * f () + Api.answering 2 f",
    };
    const build = "ocamlfind ocamlc -package dynlink -linkpkg api.ml host.ml -o host.byte; ocamlc -c plugin.ml";
    const folder = await ocaml.cachedShell(files, build);
    const script = await mustCompileHost(ocaml, ["--dynlink", "host.byte"], { cwd: folder });
    assert.deepEqual(await runNode(script, { cwd: folder }), { stdout: "553", stderr: "", status: 0 });
  });
}
