// The repository, scratch folders and the cache that tests and benchmarks share.
import { createHash } from "node:crypto";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { mustRun } from "./process.js";

export const repository = fileURLToPath(new URL("../..", import.meta.url)).replace(/\/$/, "");
export const userCache = process.env.XDG_CACHE_HOME || path.join(os.homedir(), ".cache");

// Outside the repository, whose package.json would make Node load every output as an ES module.
const cacheRoot = path.join(userCache, "byte2js-tests");

let scratchRoot;

/** A new empty folder that every toolchain can see, removed when this process ends. */
export function scratchFolder() {
  if (!scratchRoot) {
    scratchRoot = fs.mkdtempSync("/tmp/byte2js-");
    process.on("exit", () => fs.rmSync(scratchRoot, { recursive: true, force: true }));
  }
  return fs.mkdtempSync(path.join(scratchRoot, "t"));
}

/** Writes `{ relative path: contents }` under a folder, and gives the folder. */
export function writeFiles(folder, files) {
  for (const [name, contents] of Object.entries(files)) {
    const file = path.join(folder, name);
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, contents);
  }
  return folder;
}

/** A short hash of anything that JSON can hold. */
export function digest(value) {
  return createHash("sha256").update(JSON.stringify(value)).digest("hex").slice(0, 20);
}

const filling = new Map();

/**
 * The cache's folder for `key`, which `fill(folder)` fills the first time. The key must hold
 * everything that the contents depend on. The folder is moved once full, so an interrupted or
 * concurrent run never sees half of it.
 */
export function cachedFolder(kind, key, fill) {
  const folder = path.join(cacheRoot, kind, digest(key));
  if (!filling.has(folder)) filling.set(folder, fillOnce(folder, fill));
  return filling.get(folder);
}

async function fillOnce(folder, fill) {
  if (fs.existsSync(folder)) return folder;
  fs.mkdirSync(path.dirname(folder), { recursive: true });
  const draft = fs.mkdtempSync(`${folder}.draft`);
  try {
    await fill(draft);
    fs.renameSync(draft, folder);
  } catch (error) {
    fs.rmSync(draft, { recursive: true, force: true });
    if (!fs.existsSync(folder)) throw error;
  }
  return folder;
}

/** The unpacked contents of an npm package, such as "ocaml@5.3.0". None of its scripts run. */
export function npmPackage(name) {
  return cachedFolder("npm", name, async (folder) => {
    const cwd = scratchFolder();
    const { stdout } = await mustRun("npm", ["pack", "--silent", name], { cwd });
    await mustRun("tar", ["xzf", stdout.trim(), "--strip-components=1", "-C", folder], { cwd });
  });
}
