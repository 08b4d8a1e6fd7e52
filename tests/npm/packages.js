// The npm tarballs, installed in an empty folder as a user would install them.
import fs from "node:fs";
import path from "node:path";
import { mustRun, quickStart, repository, requireBinary, scratchFolder } from "../support/index.js";

/** Set by scripts/test-packages. Without it the tarballs hold no WebAssembly, which is slow to build. */
export const withWasm = Boolean(process.env.BYTE2JS_TEST_WASM);

let packed;

async function pack() {
  const binary = `${process.platform}-${process.arch}=${requireBinary()}`;
  const args = ["--out", scratchFolder(), withWasm ? "--built-wasm" : "--no-wasm", binary];
  const { stdout } = await mustRun(path.join(repository, "scripts/pack-npm"), args, { timeout: 3600 });
  return stdout.trim().split("\n");
}

/** Installs into `folder`, for `kind` "native" or "wasm", and gives the folder. */
export async function install(kind, folder = scratchFolder()) {
  const tarballs = await (packed ??= pack());
  const wanted = kind === "native" ? tarballs : tarballs.filter((file) => /^byte2js-\d/.test(path.basename(file)));
  fs.writeFileSync(path.join(folder, "package.json"), "{}");
  const omitted = kind === "native" ? [] : ["--omit=optional"];
  await mustRun("npm", ["install", "--offline", "--no-audit", "--no-fund", ...omitted, ...wanted], { cwd: folder, env: quickStart });
  return folder;
}

/** Lends the folder one of the repository's own npm packages. */
export function lend(folder, name) {
  fs.symlinkSync(path.join(repository, "node_modules", name), path.join(folder, "node_modules", name));
}
