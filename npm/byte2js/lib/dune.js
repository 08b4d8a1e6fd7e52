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
 * What dune would do to build a target, or nothing if it cannot say. All paths are absolute.
 * @param {string[]} args
 * @param {string} root
 */
async function findRules(args, root) {
  const { failed, stdout } = await byte2js(["dune", "rules", "--root", ".", ...args], root);
  return (failed ? [] : stdout.split(/^(?=\()/m)).map((text) => {
    /** @type {string[]} */
    const words = text.match(/"(?:[^"\\]|\\[^])*"|\(?[^\s()"]+/g) ?? [];
    const [targetsAt, actionAt] = [words.indexOf("(targets"), words.indexOf("(action")];
    const [deps, targets, action] = [words.slice(0, targetsAt), words.slice(targetsAt, actionAt), words.slice(actionAt)];
    const toPath = (/** @type {string} */ word, from = root) => path.resolve(from, unquote(word.replace(/^\(/, "")));
    /** @type {(list: string[], head: string) => string[]} */
    const pathsAfter = (list, head) => list.filter((_, at) => list[at - 1] === head).map((word) => toPath(word));
    const generated = pathsAfter(deps, "(In_build_dir");
    const needed = [...generated, ...pathsAfter(deps, "(External")];
    const [folder] = pathsAfter(action, "(chdir");
    const commandLine = action.slice(action.indexOf("(run") + 2).map((word) => toPath(word, folder));
    return {
      targets: targets.map((word) => toPath(word)),
      /** In the order of the command line, which is link order. */
      inputs: commandLine.filter((file) => needed.includes(file)),
      generated,
    };
  });
}

/** @typedef {Awaited<ReturnType<typeof findRules>>} Rules */

/**
 * The folder in which dune builds, which flags, variables and dune-workspace can all move.
 * @param {Rules} rules
 * @param {string} target
 */
function findContext(rules, target) {
  const ending = path.sep + path.normalize(target);
  const built = rules.flatMap((rule) => rule.targets.find((file) => file.endsWith(ending)) ?? []);
  const contexts = built.map((file) => file.slice(0, -ending.length));
  return contexts.find((folder) => path.basename(folder) === "default") ?? contexts.at(0);
}

/**
 * The stubs of an executable and its libraries, which dune names only under `(modes js)`. They are
 * what its JavaScript depends on, besides compiled units.
 * @param {string} target
 * @param {string} root
 * @param {string[]} duneFlags
 */
async function findStubs(target, root, duneFlags) {
  const rules = await findRules([...duneFlags, `${target}.js`], root);
  const context = findContext(rules, `${target}.js`);
  let rule = rules.find(({ targets }) => context && targets.includes(path.join(context, `${target}.js`)));
  // dune cannot be asked by name for a runtime that executables share, so its stubs are taken instead.
  const shared = rule?.inputs.find((file) => file.split(path.sep).at(-3) === ".runtime");
  if (shared) {
    const all = await findRules([...duneFlags, "--recursive", `${target}.js`], root);
    rule = all.find(({ targets }) => targets.includes(shared));
  }
  const stubs = rule?.inputs.filter((file) => /(?<!\.cm[ao])\.[cm]?js$/i.test(file)) ?? [];
  const generated = stubs.filter((file) => rule?.generated.includes(file));
  return { context, stubs, stubTargets: generated.map((file) => `./${path.relative(context ?? root, file)}`) };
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
  const found = await findStubs(target, root, duneFlags);
  const built = await byte2js(["dune", "build", "--root", ".", ...duneFlags, target, ...found.stubTargets], root);
  if (built.failed) throw buildError(built.stderr, root);

  const context = found.context ?? findContext(await findRules([...duneFlags, target], root), target);
  if (!context) throw buildError(`dune built ${target}, but \`dune rules\` does not say where: check duneFlags`, root);
  const inputs = [...found.stubs, path.join(context, target)];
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
  return { code: compiled.stdout.replace(INLINE_MAP, "\n"), map, warnings, buildFolder: path.dirname(context) };
}
