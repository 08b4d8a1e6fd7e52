// Everything about a program that does not depend on byte2js, built once and cached.
import fs from "node:fs";
import path from "node:path";
import { cachedFolder, compiledCode, digest, scratchFolder, succeeded, toolchain, writeFiles } from "../tests/support/index.js";

export const ocaml = toolchain(process.env.BENCH_OCAML ?? "5.4");

let versionOfPeer;

export function peerVersion() {
  versionOfPeer ??= ocaml.shell("js_of_ocaml --version").then(({ stdout }) => stdout.trim());
  return versionOfPeer;
}

/** What a run in `folder` left to compare: its output, the code of any unit that it compiled, and any page that it wrote. */
export function observed(stdout, folder) {
  const summaries = { ".cmo": compiledCode, ".html": (file) => digest(fs.readFileSync(file, "latin1")) };
  const written = fs.readdirSync(folder).filter((name) => path.extname(name) in summaries);
  return stdout + written.sort().map((name) => `${name} ${summaries[path.extname(name)](path.join(folder, name))}\n`).join("");
}

async function cachedText(kind, key, make) {
  const folder = await cachedFolder(kind, key, async (draft) => fs.writeFileSync(path.join(draft, "text"), await make(), "latin1"));
  return fs.readFileSync(path.join(folder, "text"), "latin1");
}

async function stubsOf(packages, bytecode) {
  if (packages.length === 0) return [];
  const query = ["query", "-r", "-format", "%d %(jsoo_runtime)", ...packages];
  const listing = await cachedText("bench-stubs", [bytecode, query], async () => succeeded(await ocaml.run("ocamlfind", query), "ocamlfind").stdout);
  return listing.trim().split("\n").flatMap((line) => {
    const [folder, ...files] = line.trim().split(/\s+/);
    return files.map((file) => ocaml.hostPath(path.join(folder, file)));
  });
}

function expectedOutput(bytecode, args, files) {
  return cachedText("bench-expected", [bytecode, args, files], async () => {
    const cwd = writeFiles(scratchFolder(), files);
    return observed(succeeded(await ocaml.run("ocamlrun", [bytecode, ...args], { cwd }), bytecode).stdout, cwd);
  });
}

/** The peer's best output, or undefined if it cannot compile the program. */
async function peerScript(bytecode, stubs, flags) {
  const args = ["--opt", "3", ...flags, ...stubs, bytecode, "-o", "peer.js"];
  const folder = await cachedFolder("bench-peer", [await peerVersion(), args], async (cwd) => {
    const { status, stderr } = await ocaml.run("js_of_ocaml", args, { cwd });
    if (typeof status !== "number") throw new Error(`js_of_ocaml ended with ${status}`);
    if (status !== 0) fs.rmSync(path.join(cwd, "peer.js"), { force: true });
    writeFiles(cwd, { log: stderr });
  });
  const script = path.join(folder, "peer.js");
  return fs.existsSync(script) ? script : undefined;
}

/** A program of the catalog, with its bytecode, stubs, inputs, expected output and the peer's script. */
export async function prepare(program) {
  const { name, section, packages = [], peerFlags = [] } = program;
  const bytecode = await program.build(ocaml);
  const { args = [], files = {} } = program.prepareRun ? await program.prepareRun(ocaml) : program;
  const stubs = await stubsOf(packages, bytecode);
  const expected = await expectedOutput(bytecode, args, files);
  const peer = program.withoutPeer ? undefined : await peerScript(bytecode, stubs, peerFlags);
  return { name, section, bytecode, args, files, stubs, expected, peer, peerFlags };
}

/** Lays a prepared program out in a folder, to profile or debug by hand. */
export function exportProgram({ bytecode, args, files, stubs, expected, peer }, folder) {
  const asLines = (items) => items.map((item) => `${item}\n`).join("");
  writeFiles(folder, { ...files, stubs: asLines(stubs), expected: Buffer.from(expected, "latin1") });
  if (args.length > 0) writeFiles(folder, { args: asLines(args) });
  fs.copyFileSync(bytecode, path.join(folder, "prog.byte"));
  if (peer) fs.copyFileSync(peer, path.join(folder, "peer.js"));
}
