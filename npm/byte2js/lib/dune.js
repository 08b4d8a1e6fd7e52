// Builds a dune executable and compiles it to an ES module.
import { execFile } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { stripVTControlCharacters } from "node:util";

const COMMAND = fileURLToPath(new URL("../bin/byte2js.js", import.meta.url));
const EXCERPT = /^( *\d+ \|.*\n| *\^+\n|\.\.\.\n)+/gm;
const INLINE_MAP = /\n\/\/# sourceMappingURL=data:[^,]*,(\S*)\s*$/;

/**
 * @param {string[]} args
 * @param {string} cwd
 * @returns {Promise<{ failed: boolean, stdout: string, stderr: string }>}
 */
function byte2js(args, cwd) {
  return new Promise((resolve) => {
    const child = execFile(process.execPath, [COMMAND, ...args], { cwd, maxBuffer: Infinity }, (error, stdout, stderr) => {
      resolve({ failed: error !== null, stdout, stderr: stripVTControlCharacters(stderr).trim() || (error?.message ?? "") });
    });
    child.stdin?.end();
  });
}

/**
 * As dune does: the outermost folder with a dune-workspace file, or else with a dune-project file.
 * @param {string} target
 */
export function findRoot(target) {
  const ancestors = [];
  for (let folder = target; folder !== path.dirname(folder); ) ancestors.unshift((folder = path.dirname(folder)));
  for (const marker of ["dune-workspace", "dune-project"]) {
    const root = ancestors.find((folder) => fs.existsSync(path.join(folder, marker)));
    if (root) return root;
  }
  throw new Error(`${target} is in no dune project: write "(lang dune 3.0)" in a file named dune-project at the project's top`);
}

/**
 * dune's report, with the place of its first error where Vite looks for one.
 * @param {string} report
 * @param {string} root
 */
function buildError(report, root) {
  const places = [...report.matchAll(/^File "(.+)", lines? (\d+)[-\d]*(?:, characters (\d+))?[^]*?^(Error|Warning)/gm)];
  const place = places.find((match) => match[4] === "Error");
  const loc = place && { file: path.resolve(root, place[1]), line: Number(place[2]), column: Number(place[3] ?? 0) };
  // Vite shows one excerpt apart from the message, and a stack would only show the plugin.
  const frame = place?.[0].match(EXCERPT)?.[0];
  const message = frame ? report.replaceAll(EXCERPT, "") : report;
  return Object.assign(new Error(message), { loc, frame, id: loc?.file, stack: "" });
}

/**
 * The stubs of an executable and its libraries, which dune names only under `(modes js)`. They are
 * what its JavaScript depends on, besides compiled units.
 * @param {string} target
 * @param {string} root
 * @param {string[]} duneFlags
 */
async function findStubs(target, root, duneFlags) {
  const { failed, stdout } = await byte2js(["dune", "rules", "--root", ".", ...duneFlags, `${target}.js`], root);
  const files = [...stdout.matchAll(/\((?:In_build_dir|External)\s+("(?:[^"\\]|\\[^])*"|[^\s()]+)\s*\)/g)];
  const names = failed ? [] : files.map(([, atom]) => unquote(atom));
  const isStubs = (/** @type {string} */ name) => /(?<!\.cm[ao])\.js$/.test(name) && !name.endsWith(`/${target.slice(2)}.js`);
  // Where the action lists them, they are in link order.
  const action = stdout.slice(stdout.indexOf("(action"));
  const position = (/** @type {string} */ name) => action.lastIndexOf(path.isAbsolute(name) ? name : path.basename(name));
  return names.filter((name) => isStubs(name) && !name.endsWith("/bin/byte2js.js")).sort((a, b) => position(a) - position(b));
}

/** @param {string} atom A word of an S-expression, in which bytes may be written as decimal escapes. */
function unquote(atom) {
  if (!atom.startsWith('"')) return atom;
  const text = Buffer.from(atom.slice(1, -1)).toString("latin1").replace(/\\\n\s*/g, "");
  const bytes = text.replace(/\\(\d{3}|.)/g, (_, escape) => (escape.length === 3 ? String.fromCharCode(Number(escape)) : escape));
  return Buffer.from(bytes, "latin1").toString();
}

/**
 * @param {string} executable Where its bytecode would be, were it in the source tree.
 * @param {{ cwd: string, flags: string[], duneFlags: string[] }} options `flags` are read in `cwd`.
 */
export async function buildModule(executable, { cwd, flags, duneFlags }) {
  const root = findRoot(executable);
  const target = `./${path.relative(root, executable).replaceAll(path.sep, "/")}`;
  const stubs = await findStubs(target, root, duneFlags);
  const generated = stubs.filter((file) => !path.isAbsolute(file));
  const built = await byte2js(["dune", "build", "--root", ".", ...duneFlags, target, ...generated], root);
  if (built.failed) throw buildError(built.stderr, root);

  const context = path.resolve(root, process.env.DUNE_BUILD_DIR ?? "_build", "default");
  const inputs = [...stubs.map((file) => path.resolve(root, file)), path.join(context, target)];
  const compiled = await byte2js([...inputs, "--source-map-inline", ...flags, "--format", "esm", "-o", "-"], cwd);
  if (compiled.failed) throw buildError(compiled.stderr, root);

  const [, encoded] = compiled.stdout.match(INLINE_MAP) ?? [];
  const map = encoded ? JSON.parse(Buffer.from(encoded, "base64").toString()) : { sources: [], mappings: "" };
  // An editor should open the source itself, and not dune's copy.
  map.sources = map.sources.map((/** @type {string} */ source) => {
    const file = path.resolve(cwd, source);
    const original = file.startsWith(context + path.sep) ? path.join(root, path.relative(context, file)) : file;
    return path.relative(path.dirname(executable), original).replaceAll(path.sep, "/");
  });
  const warnings = [built.stderr, compiled.stderr].filter(Boolean);
  return { code: compiled.stdout.replace(INLINE_MAP, "\n"), map, warnings };
}
