// Hosts that load code, built with the toolchain's .cmi files at hand.
import fs from "node:fs";
import path from "node:path";
import { byte2js, repository, requireBinary, scratchFolder, shellWords } from "../support/index.js";

export const fixture = (name) => fs.readFileSync(path.join(repository, "tests/toplevel/fixtures", name), "utf8");

/** A program that answers the phrases in the file that it is given. `units` are linked before it. */
export function toplevelBytecode(ocaml, units = {}) {
  return ocaml.bytecode({ ...units, "top.ml": fixture("top.ml") }, { packages: ["compiler-libs.toplevel"], flags: ["-linkall"] });
}

/** A folder with host.byte and its plugins. */
export const pluginFolder = (ocaml) => ocaml.cachedShell({}, fixture("plugins.sh"));

/** Runs byte2js where `ocamlc` is the toolchain's. Gives what `run` does, and the output's path. */
export async function compileHost(ocaml, words, options = {}) {
  const output = path.join(scratchFolder(), "host.js");
  const result = await ocaml.run(requireBinary(byte2js), [...words, "-o", output], options);
  return { ...result, output };
}

/** The path of a host that compiled with no message. */
export async function mustCompileHost(ocaml, words, options) {
  const { status, stderr, output } = await compileHost(ocaml, words, options);
  if (status !== 0 || stderr) throw new Error(`byte2js ${shellWords(words)} ended with ${status}:\n${stderr}`);
  return output;
}
