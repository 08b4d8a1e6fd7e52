// What --toplevel and --dynlink do before any code is compiled at run time, which needs no WebAssembly build.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { byte2js, mustRun, runNode, scratchFolder, testedToolchains, writeFiles } from "../support/index.js";
import { compileHost, mustCompileHost, pluginFolder, toplevelBytecode } from "./support.js";

const version = (await mustRun(byte2js, ["--version"])).stdout.trim().split(" ").at(-1);

/** A file with a back end's stamp, which is all that the compiler reads of one. */
function stamped(release) {
  const folder = writeFiles(scratchFolder(), { "back-end.wasm": `\0asm(byte2js back end ${release}, revision 4)` });
  return { BYTE2JS_BACK_END: path.join(folder, "back-end.wasm") };
}
const env = stamped(version);

function refused({ status, stderr, output }, pattern) {
  assert.equal(status, 1, stderr);
  assert.match(stderr, pattern);
  assert.ok(!fs.existsSync(output));
}

for (const ocaml of testedToolchains()) {
  const cwd = await pluginFolder(ocaml);

  test(`OCaml ${ocaml.version}: Dynlink checks plugins against the host's interfaces and exports`, async () => {
    const list = path.join(writeFiles(scratchFolder(), { list: "Api\n" }), "list");
    const script = await mustCompileHost(ocaml, ["--dynlink", "--export", list, "host.byte"], { cwd, env });
    const { stdout } = await runNode(script, { cwd, args: ["stale.cmo", "nosy.cmo"] });
    assert.match(stdout, /^interface mismatch on Api\n.*Secret/s);
  });

  test(`OCaml ${ocaml.version}: a toplevel has the interfaces of its units, and not those of the compiler`, async () => {
    const script = await mustCompileHost(ocaml, ["--toplevel", "-O1", await toplevelBytecode(ocaml)], { env });
    const folder = writeFiles(scratchFolder(), { "phrases.ml": "#show Queue.length;; #show Typecore;;" });
    const { stdout } = await runNode(script, { cwd: folder, args: ["phrases.ml"] });
    assert.equal(stdout, "val length : 'a Queue.t -> int\nUnknown element.\n");
  });
}

const [ocaml] = testedToolchains();
const cwd = await pluginFolder(ocaml);

test("without a flag, the warning names it", async () => {
  const { status, stderr } = await compileHost(ocaml, ["host.byte"], { cwd });
  assert.equal(status, 0);
  assert.match(stderr, /caml_reify_bytecode.*\n.*\n?.*--toplevel or --dynlink/);
});

test("the back end is found in node_modules, and its absence is explained", async () => {
  const project = scratchFolder();
  const [binary, output] = [path.join(project, "byte2js"), path.join(project, "host.js")];
  fs.copyFileSync(byte2js, binary);
  const options = { cwd: writeFiles(path.join(project, "src"), { dune: "" }), env: { BYTE2JS_BACK_END: "" } };
  const attempt = () => ocaml.run(binary, ["--dynlink", path.join(cwd, "host.byte"), "-o", output], options);
  refused({ ...(await attempt()), output }, /not found[^]*scripts\/install[^]*BYTE2JS_BACK_END/);
  writeFiles(project, { "node_modules/byte2js/wasm/back-end.wasm": fs.readFileSync(env.BYTE2JS_BACK_END) });
  assert.equal((await attempt()).status, 0);
});

test("a back end of another release is refused", async () => {
  refused(await compileHost(ocaml, ["--dynlink", "host.byte"], { cwd, env: stamped("0.0.0") }), /is not the one of byte2js/);
});

test("a stale interface is refused by name", async () => {
  const folder = scratchFolder();
  fs.copyFileSync(path.join(cwd, "host.byte"), path.join(folder, "host.byte"));
  const words = ["--toplevel", "-I", path.join(cwd, "other"), "host.byte"];
  refused(await compileHost(ocaml, words, { cwd: folder, env }), /other\/api\.cmi: .*another interface of Api/);
});

test("mistakes with --export are reported", async () => {
  const list = path.join(writeFiles(scratchFolder(), { list: "Api\nNonesuch\n" }), "list");
  refused(await compileHost(ocaml, ["--export", list, "host.byte"], { cwd }), /add --toplevel or --dynlink/);
  refused(await compileHost(ocaml, ["--dynlink", "--export", "absent", "host.byte"], { cwd, env }), /absent/);
  const { status, stderr } = await compileHost(ocaml, ["--dynlink", "--export", list, "host.byte"], { cwd, env });
  assert.equal(status, 0);
  assert.match(stderr, /--export lists Nonesuch/);
});
