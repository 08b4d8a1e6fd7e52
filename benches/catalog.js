// The benchmark's programs. Each has a name, a section, and `build(ocaml)`, which gives its bytecode.
// Optional: `args`, `packages` (whose JavaScript stubs it needs), `peerFlags`, `withoutPeer`, and
// `prepareRun(ocaml)`, which gives `{ args, files }` for a program that reads files.
import fs from "node:fs";
import path from "node:path";
import { npmPackage, ocamlcBytecode, stdlibCompilation } from "../tests/support/index.js";
import { largePrograms } from "./large/catalog.js";

const driverSource = (name) => fs.readFileSync(new URL(`drivers/${name}.ml`, import.meta.url), "utf8");

/** A program of OCaml's test suite, scaled up by `[text, replacement]` edits to its last file. */
function paper(name, sources, { edits = [], args } = {}) {
  const build = async (ocaml) => {
    const suite = path.join(await npmPackage("ocaml@5.3.0"), "testsuite/tests");
    const files = sources.map((file) => [path.basename(file), fs.readFileSync(path.join(suite, file), "latin1")]);
    const main = files.at(-1);
    for (const [text, replacement] of edits) {
      if (!main[1].includes(text)) throw new Error(`cannot scale ${name}: it has no "${text}"`);
      main[1] = main[1].replaceAll(text, replacement);
    }
    return ocaml.bytecode(Object.fromEntries(files));
  };
  return { name, section: "paper", build, args };
}

function driver(name, section, source, { packages = [], ...rest } = {}) {
  const files = { "common.ml": driverSource("common"), [`${source}.ml`]: driverSource(source) };
  return { name, section, packages, build: (ocaml) => ocaml.bytecode(files, { packages }), ...rest };
}

function standalone(name, section, source) {
  return { name, section, build: (ocaml) => ocaml.bytecode({ "main.ml": source() }) };
}

/** Copies of the OCaml compiler, all live, in one program. The standard library is linked once, hence twelve. */
async function tenfoldCompiler(ocaml) {
  const files = {
    "rename_units.ml": driverSource("rename_units"),
    "entry.ml": "let () = ignore (Maindriver.main Sys.argv Format.err_formatter)\n",
  };
  const script = `
    ocamlc -I +compiler-libs ocamlcommon.cma rename_units.ml -o rename_units
    ocamlc -I +compiler-libs -a ocamlcommon.cma ocamlbytecomp.cma entry.ml -o compiler.cma
    for copy in {1..12}; do ./rename_units compiler.cma "_$copy" "copy$copy.cma"; done
    ocamlc -linkall copy*.cma -o prog.byte
    rm rename_units *.cm*`;
  return path.join(await ocaml.cachedShell(files, script), "prog.byte");
}

const lines = (count, line) => Array.from({ length: count }, (_, i) => line(i)).join("\n");

const longLiteral = () => `let items = [\n${lines(100_000, (i) => `${(i * 7919) % 100_003};`)}]
let () = print_int (List.fold_left (fun sum x -> (sum * 31 + x) land 0xFFFFFF) 0 items)`;

const longMatch = () => `let step x = function\n${lines(10_000, (i) => `| ${i} -> x * ${(i % 89) + 2} + ${i}`)}\n| _ -> x
let () = print_int (List.fold_left (fun x i -> step x i land 0xFFFFFF) 1 (List.init 10_100 Fun.id))`;

const kbModules = ["terms", "equations", "orderings", "kb"].flatMap((name) => [`${name}.mli`, `${name}.ml`]);

export const sections = {
  large: "Large programs",
  paper: "The paper's programs",
  drivers: "Library drivers",
  small: "Small programs",
  control: "Exceptions against options",
  scale: "Very large programs",
};

export const programs = [
  ...largePrograms,
  { name: "ocamlc", section: "large", build: ocamlcBytecode, prepareRun: (ocaml) => stdlibCompilation(ocaml, ["list", "map", "set"]) },

  paper("almabench", ["misc-unsafe/almabench.ml"], {
    edits: [["(**\n  for i = 0 to test_loops - 1 do", "  for i = 1 to 2 do"], ["  done\n**)", "  done"]],
  }),
  paper("bdd", ["misc/bdd.ml"], { args: ["22"] }),
  paper("boyer", ["misc/boyer.ml"]),
  paper("fft", ["misc-unsafe/fft.ml"], { edits: [["for i = 1 to 15 do test", "for i = 1 to 17 do test"]] }),
  paper("fib", ["misc/fib.ml"], { args: ["39"] }),
  paper("hamming", ["misc/hamming.ml"], { edits: [["(88000, 88100)", "(300000, 300100)"]] }),
  paper("kb", [...kbModules, "kbmain.ml"].map((file) => `misc-kb/${file}`)),
  paper("nucleic", ["misc/nucleic.ml"], { edits: [["let _ = main ()", "let _ = for _ = 1 to 40 do main () done"]] }),
  paper("quicksort", ["misc-unsafe/quicksort.ml"], { edits: [[" 50000", " 1500000"]] }),
  paper("takc", ["misc/takc.ml"], { edits: [["repeat 200", "repeat 3000"]] }),
  paper("taku", ["misc/taku.ml"], { edits: [["repeat 200", "repeat 1500"]] }),

  driver("yojson", "drivers", "json", { packages: ["yojson"] }),
  driver("re", "drivers", "regexps", { packages: ["re"] }),
  // With its default flags, the peer's output overflows the stack on this one and cannot run the scheduler.
  driver("markup", "drivers", "html", { packages: ["markup"], peerFlags: ["--effects=cps"] }),
  driver("omd", "drivers", "markdown", { packages: ["omd"] }),
  driver("ocamlgraph", "drivers", "graphs", { packages: ["ocamlgraph"] }),
  driver("lwt", "drivers", "promises", { packages: ["lwt"] }),
  driver("digestif", "drivers", "digests", { packages: ["digestif.ocaml"] }),
  driver("angstrom", "drivers", "combinators", { packages: ["angstrom", "bigstringaf"] }),
  driver("zarith", "drivers", "bignums", { packages: ["zarith", "zarith_stubs_js"] }),
  driver("num", "drivers", "big_ints", { packages: ["num"] }),
  driver("base", "drivers", "base_containers", { packages: ["base"] }),
  driver("bin_prot", "drivers", "binary_protocol", { packages: ["bin_prot"] }),
  driver("stdlib", "drivers", "collections"),
  driver("scheduler", "drivers", "scheduler", { peerFlags: ["--effects=double-translation"] }),

  standalone("hello", "small", () => driverSource("hello")),
  standalone("printf", "small", () => driverSource("one_printf")),

  ...["hashtbl_find", "hashtbl_find_opt", "map_find", "map_find_opt"].map((name) =>
    driver(name, "control", "lookups", { args: [name] }),
  ),

  { name: "tenfold", section: "scale", build: tenfoldCompiler, args: ["-version"], withoutPeer: true },
  standalone("long_literal", "scale", longLiteral),
  standalone("long_match", "scale", longMatch),
];
