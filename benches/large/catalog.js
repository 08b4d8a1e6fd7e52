// Applications that Debian packages, as programs of ../catalog.js: ../prepare.js builds and caches them.
import fs from "node:fs";
import path from "node:path";
import { shellWords } from "../../tests/support/index.js";

export const source = (name) => fs.readFileSync(new URL(`${name}.ml`, import.meta.url), "utf8");

/** The standard library's folder, by a path that both ocamlrun and Node can open. */
const stdlibOf = async (ocaml) => ocaml.hostPath((await ocaml.facts()).stdlib);

/** Each program answers this as soon as its libraries are initialised, which is how start-up is timed. */
export const startArgs = ["-version"];
const answerAtOnce = `let () = if Array.mem "${startArgs[0]}" Sys.argv then (print_endline "started"; exit 0)\n`;

/** A driver, whose first line names its findlib packages. It is linked as main.ml, since its own name is its library's. */
function driver(name, debianPackages, { flags = [], before = "", files = {}, args = () => [] } = {}) {
  const packages = source(name).match(/^\(\* packages: (.*) \*\)/)[1].split(" ");
  const link = shellWords(["ocamlfind", "ocamlc", "-w", "-a", "-package", packages.join(), "-linkpkg", ...flags, "main.ml", "-o", "prog.byte"]);
  const build = async (ocaml) => {
    await ocaml.install(debianPackages);
    return path.join(await ocaml.cachedShell({ ...files, "main.ml": answerAtOnce + source(name) }, `${before}\n${link}\nrm *.cm?`), "prog.byte");
  };
  return { name, section: "large", packages, build, prepareRun: async (ocaml) => ({ args: args(await stdlibOf(ocaml)) }) };
}

// dune writes this module when it links an executable, and ocamlformat's library asks for it.
const buildInfo = "build_info__Build_info_data";

const ocamldoc = {
  name: "ocamldoc",
  section: "large",
  build: async (ocaml) => path.join(await ocaml.cachedShell({}, 'cp "$(command -v ocamldoc)" prog.byte'), "prog.byte"),
  async prepareRun(ocaml) {
    const stdlib = await stdlibOf(ocaml);
    const names = ["set", "map", "list", "hashtbl", "format", "scanf", "arg"].map((name) => `${name}.mli`);
    const files = Object.fromEntries(names.map((name) => [name, fs.readFileSync(path.join(stdlib, name), "utf8")]));
    return { args: ["-html", "-hide-warnings", "-nostdlib", "-I", stdlib, ...names], files };
  },
};

export const largePrograms = [
  driver("ocamlformat", ["libocamlformat-ocaml-dev"], {
    files: { [`${buildInfo}.ml`]: source(buildInfo) },
    before: `folder=$(ocamlfind query dune-build-info)
      cp "$(find "$folder" -name ${buildInfo}.cmi)" . && touch ${buildInfo}.mli && ocamlc -I "$folder" -c ${buildInfo}.ml`,
    flags: ["-passopt", `${buildInfo}.cmo`],
    args: (stdlib) => [stdlib],
  }),
  driver("ppx", ["libppx-deriving-ocaml-dev", "libppx-base-ocaml-dev"], { flags: ["-predicates", "ppx_driver", "-linkall"] }),
  driver("odoc", ["libodoc-ocaml-dev"], { args: (stdlib) => [stdlib, "."] }),
  driver("elpi", ["libelpi-ocaml-dev"]),
  driver("batteries", ["libbatteries-ocaml-dev"]),
  ocamldoc,
];
