// Builds a library, and runs JavaScript that loads it.
import path from "node:path";
import { compile, runNode, scratchFolder, testedToolchains, writeFiles } from "../support/index.js";

export const ocaml = testedToolchains().at(-1);

/** Gives a folder that holds the output, by default as lib.js. */
export async function buildLibrary(source, { flags = [], packages = [], name = "lib.js", folder = scratchFolder() } = {}) {
  const options = { flags: ["-g"], packages: ["js_of_ocaml", "js_of_ocaml-ppx", ...packages] };
  const bytecode = await ocaml.bytecode({ "lib.ml": `open Js_of_ocaml ${source}` }, options);
  await compile(bytecode, { flags: ["--verify-ir", ...flags], output: path.join(folder, name) });
  return folder;
}

export function runHost(folder, script, options = {}) {
  return runNode("host.js", { cwd: writeFiles(folder, { "host.js": script }), ...options });
}

/** What a host gives that prints these lines and ends well. */
export const printed = (...lines) => ({ stdout: lines.map((line) => `${line}\n`).join(""), stderr: "", status: 0 });
