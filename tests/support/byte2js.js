// The compiler under test, and Node for its output.
import fs from "node:fs";
import path from "node:path";
import { repository, scratchFolder } from "./files.js";
import { mustRun, run } from "./process.js";

/** The binary: BYTE2JS, or this repository's release build. */
export const byte2js = path.resolve(process.env.BYTE2JS || path.join(repository, "target/release/byte2js"));

export function requireBinary(binary = byte2js) {
  if (!fs.existsSync(binary)) throw new Error(`${binary} is missing: run \`cargo build --release\`, or set BYTE2JS`);
  return binary;
}

export const optimisationLevels = ["-O0", "-O1", "-O2"];

/** The names that --disable-pass takes. */
export function passNames() {
  const table = fs.readFileSync(path.join(repository, "src/pipeline/passes.rs"), "utf8");
  const names = table.match(/(?<=")[\w-]+(?=" Some\()/g);
  if (!names) throw new Error("src/pipeline/passes.rs has no table of passes");
  return names;
}

/** Compiles bytecode and gives the output's path. Throws if the compiler fails. */
export async function compile(bytecode, { flags = [], stubs = [], output, binary = byte2js } = {}) {
  output ??= path.join(scratchFolder(), "prog.js");
  await mustRun(requireBinary(binary), [...flags, ...stubs, bytecode, "-o", output], { encoding: "utf8" });
  return output;
}

/** Reading extra certificates triples the time that Node takes to start, and no program here uses them. */
export const quickStart = { NODE_EXTRA_CA_CERTS: undefined };

/** Runs a script under this Node, by default in a new empty folder: `{ stdout, stderr, status }`. */
export async function runNode(script, { args = [], nodeFlags = [], cwd = scratchFolder(), env, ...options } = {}) {
  const command = [...nodeFlags, script, ...args];
  const { stdout, stderr, status } = await run(process.execPath, command, { cwd, env: { ...quickStart, ...env }, timeout: 180, ...options });
  return { stdout, stderr, status };
}
