// OCaml toolchains, cached bytecode, and ocamlrun as the oracle.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { cachedFolder, digest, repository, scratchFolder, userCache, writeFiles } from "./files.js";
import { run, shellWords, succeeded } from "./process.js";

const withOcaml = path.join(repository, "scripts/with-ocaml");
const debianSuites = { 4.13: "bookworm", 5.3: "trixie", 5.4: "sid" };

class Toolchain {
  #facts;

  constructor(version) {
    this.version = version;
  }

  /** Whether this is OCaml `version` ("5", "4.14") or later. */
  atLeast(version) {
    const rank = (text) => text.split(".").reduce((sum, part, i) => sum + Number(part) / 100 ** i, 0);
    return rank(this.version) >= rank(version);
  }

  /** `run` of process.js, with this toolchain on PATH. Each call costs some 30 ms. */
  run(command, args = [], options = {}) {
    return run(withOcaml, [this.version, command, ...args], { timeout: 1800, ...options });
  }

  /** Runs a bash script that must succeed: the way to run several commands for the price of one. */
  async shell(script, options = {}) {
    return succeeded(await this.run("bash", ["-euo", "pipefail", "-c", script], options), `OCaml ${this.version}: ${script}`);
  }

  /** Adds Debian packages. The toolchain's own package lists are tried first, since they match what it holds. */
  install(packages) {
    const names = packages.join(" ");
    const install = `apt-get install -y -qq --no-install-recommends ${names}`;
    return this.shell(`dpkg -s ${names} >/dev/null 2>&1 || ${install} || { apt-get update -qq && ${install}; }`);
  }

  /** `{ release, stdlib }`: the exact version, and the standard library as the toolchain names it. */
  facts() {
    this.#facts ??= this.shell("ocamlc -version; ocamlc -where").then(({ stdout }) => {
      const [release, stdlib] = stdout.trim().split("\n");
      return { release, stdlib };
    });
    return this.#facts;
  }

  /** Where a file of the toolchain's own, such as a library's stubs, is seen from outside it. */
  hostPath(file) {
    const inside = path.join(userCache, "ocaml-toolchains", debianSuites[this.version] ?? "none", file);
    return fs.existsSync(inside) ? inside : file;
  }

  /** Runs a script on `files` once, and gives the cached folder that it ran in. */
  async cachedShell(files, script) {
    const { release } = await this.facts();
    const key = [release, digest(Object.entries(files).map(([name, text]) => [name, text.toString("latin1")])), script];
    return cachedFolder("ocaml", key, (cwd) => this.shell(script, { cwd: writeFiles(cwd, files) }));
  }

  /**
   * The path of a cached executable, prog.byte, made of `files` ({ name: source }, in link order).
   * `flags` go to ocamlc before the sources, and `packages` are findlib's.
   */
  async bytecode(files, { flags = [], packages = [] } = {}) {
    const compiler = packages.length ? ["ocamlfind", "ocamlc", "-package", packages.join(), "-linkpkg"] : ["ocamlc"];
    const sources = Object.keys(files).filter((name) => /\.(mli?|c)$/.test(name));
    const command = shellWords([...compiler, "-w", "-a", ...flags, ...sources, "-o", "prog.byte"]);
    return path.join(await this.cachedShell(files, `${command}; rm -f *.cmo *.cmi`), "prog.byte");
  }

  /**
   * What ocamlrun makes of a cached executable: `{ stdout, stderr, status }`, itself cached.
   * It runs in a new folder that holds only `files`.
   */
  async oracle(bytecode, { args = [], input = "", files = {} } = {}) {
    const folder = await cachedFolder("oracle", [bytecode, args, input, files], async (draft) => {
      const cwd = writeFiles(scratchFolder(), files);
      const { stdout, stderr, status } = await this.run("ocamlrun", [bytecode, ...args], { cwd, input });
      if (typeof status !== "number") throw new Error(`ocamlrun ${bytecode} ended with ${status}`);
      writeFiles(draft, { "result.json": JSON.stringify({ stdout, stderr, status }) });
    });
    return JSON.parse(fs.readFileSync(path.join(folder, "result.json"), "utf8"));
  }
}

const known = new Map();

/** The toolchain of that version (see scripts/with-ocaml), installed when first used. */
export function toolchain(version) {
  if (!known.has(version)) known.set(version, new Toolchain(version));
  return known.get(version);
}

/** The toolchains to test: OCAML_VERSIONS, or 4.13 and 5.3 where we can install them, or the one on PATH. */
export function testedToolchains() {
  if (process.env.OCAML_VERSIONS) return process.env.OCAML_VERSIONS.split(/[ ,]+/).map(toolchain);
  if (process.getuid() === 0 && fs.existsSync("/usr/bin/apt-get")) return ["4.13", "5.3"].map(toolchain);
  const release = execFileSync(withOcaml, ["any", "ocamlc", "-version"], { encoding: "utf8" });
  return [toolchain(release.split(".").slice(0, 2).join("."))];
}

/** The OCaml compiler as a bytecode program of its own: our largest real input. */
export function ocamlcBytecode(ocaml) {
  const files = { "main.ml": "let () = exit (Maindriver.main Sys.argv Format.err_formatter)\n" };
  return ocaml.bytecode(files, { flags: ["-I", "+compiler-libs", "-linkall", "ocamlcommon.cma", "ocamlbytecomp.cma"] });
}

/** `{ args, files }` that make ocamlc compile modules of the standard library, here or under Node. */
export async function stdlibCompilation(ocaml, modules) {
  const stdlib = ocaml.hostPath((await ocaml.facts()).stdlib);
  const sources = modules.map((name) => [`copy_${name}.ml`, fs.readFileSync(path.join(stdlib, `${name}.ml`), "utf8")]);
  const files = Object.fromEntries(sources);
  return { args: ["-nostdlib", "-I", stdlib, "-w", "-a", "-c", ...Object.keys(files)], files };
}

/**
 * The size and hash of the instructions in a .cmo file. The rest of the file holds digests of
 * interfaces, which depend on whether the runtime compresses them.
 */
export function compiledCode(cmo) {
  const bytes = fs.readFileSync(cmo);
  const magicLength = 12;
  const code = bytes.subarray(magicLength + 4, bytes.readUInt32BE(magicLength));
  return `${code.length} ${digest(code.toString("latin1"))}`;
}
