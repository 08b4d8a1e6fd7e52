// A development build under dune: the peer's minesweeper example, with its OCaml already compiled.
import fs from "node:fs";
import path from "node:path";
import { mustRun, scratchFolder, writeFiles } from "../tests/support/index.js";
import { bestOf, timed } from "./measure.js";
import { ocaml } from "./prepare.js";

const example = "/usr/share/doc/js-of-ocaml/examples/minesweeper";
const env = { DUNE_CACHE: "disabled" };

async function trialOf(dune, { clock }) {
  const cwd = scratchFolder();
  fs.cpSync(ocaml.hostPath(example), cwd, { recursive: true });
  writeFiles(cwd, {
    "dune-project": "(lang dune 3.17)\n",
    dune: "(executable (name main) (modes js) (libraries js_of_ocaml-lwt) (preprocess (pps js_of_ocaml-ppx)))\n",
  });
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

/** `{ ours, peer }`: seconds for the first build and for a rebuild, and bytes without the source map. */
export async function compareDuneBuilds(settings) {
  const trials = { ours: await trialOf([settings.binary, "dune"], settings) };
  if (!settings.quick) trials.peer = await trialOf(["dune"], settings);
  return bestOf(settings.runs, trials);
}
