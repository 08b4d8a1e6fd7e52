// Development builds under dune, of a small project and a large one, with their OCaml already compiled.
import fs from "node:fs";
import path from "node:path";
import { mustRun, scratchFolder, writeFiles } from "../tests/support/index.js";
import { source } from "./large/catalog.js";
import { bestOf, timed } from "./measure.js";
import { ocaml } from "./prepare.js";

const env = { DUNE_CACHE: "disabled" };
const executable = (fields) => ({ "dune-project": "(lang dune 3.17)\n", dune: `(executable (name main) (modes js) ${fields})\n` });

/** Each writes its files in a folder. */
const projects = {
  minesweeper(cwd) {
    fs.cpSync(ocaml.hostPath("/usr/share/doc/js-of-ocaml/examples/minesweeper"), cwd, { recursive: true });
    writeFiles(cwd, executable("(libraries js_of_ocaml-lwt) (preprocess (pps js_of_ocaml-ppx))"));
  },
  async ocamlformat(cwd) {
    await ocaml.install(["libocamlformat-ocaml-dev"]);
    writeFiles(cwd, { ...executable("(libraries ocamlformat-lib)"), "main.ml": source("ocamlformat") });
  },
};

async function trialOf(writeProject, dune, { clock }) {
  const cwd = scratchFolder();
  await writeProject(cwd);
  await ocaml.shell("dune build --root . @check", { cwd, env });
  const built = path.join(cwd, "_build/default");
  const build = () => timed(ocaml.run.bind(ocaml), [...dune, "build", "--root", ".", "./main.bc.js"], { cwd, env, clock });
  const untouched = scratchFolder();
  await mustRun("cp", ["-a", `${cwd}/.`, untouched]);
  let edits = 0;

  return async () => {
    // dune trusts its records, so deleting only the JavaScript would not make it build again.
    fs.rmSync(path.join(cwd, "_build"), { recursive: true });
    await mustRun("cp", ["-a", `${untouched}/.`, cwd]);
    const first = await build();
    if (first.failure) return first;
    const code = fs.readFileSync(path.join(built, "main.bc.js"), "latin1").replace(/^\/\/# sourceMappingURL=.*/m, "");
    const mark = `edit number ${++edits}`;
    fs.appendFileSync(path.join(cwd, "main.ml"), `\nlet () = print_endline "${mark}"\n`);
    const again = await build();
    if (again.failure) return again;
    if (!fs.readFileSync(path.join(built, "main.bc.js"), "latin1").includes(mark)) return { failure: "the rebuild missed the edit" };
    return { first: first.seconds, rebuild: again.seconds, bytes: code.length };
  };
}

/** `{ name, ours, peer }` for each project: seconds for the first build and for a rebuild, and bytes without the source map. */
export async function compareDuneBuilds(settings) {
  const results = [];
  for (const [name, writeProject] of Object.entries(projects)) {
    const trials = { ours: await trialOf(writeProject, [settings.binary, "dune"], settings) };
    if (!settings.quick) trials.peer = await trialOf(writeProject, ["dune"], settings);
    results.push({ name, ...(await bestOf(settings.runs, trials)) });
  }
  return results;
}
