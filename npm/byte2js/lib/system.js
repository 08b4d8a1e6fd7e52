// Files and processes for the command's WebAssembly build. npm/wasm/src/system.rs calls these.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { isatty } from "node:tty";
import { fileURLToPath } from "node:url";

/** @typedef {{ program: string, args: string[], env?: NodeJS.ProcessEnv }} Successor */

/** As many as Linux follows. */
const MOST_LINKS = 40;

/** Node crashes if it is told of more stack than it has, so an eighth is left for its own frames. */
const NODE_WITH_LARGE_STACK = `kib=$(ulimit -Hs)
if [ "$kib" = unlimited ] || [ "$kib" -gt 524288 ]; then kib=524288; fi
ulimit -Ss "$kib" 2>/dev/null && exec "$0" --stack-size=$((kib / 8 * 7)) "$@"
exec "$0" "$@"`;

/** Rust's WebAssembly target knows no other separator. */
const withSlashes = (/** @type {string} */ file) => file.replaceAll(path.sep, "/");

const codeOf = (/** @type {unknown} */ error) => /** @type {NodeJS.ErrnoException} */ (error).code;

/**
 * Waits out a stream that another process made non-blocking.
 * @param {() => number} transfer
 */
function patiently(transfer) {
  for (;;) {
    try {
      return transfer();
    } catch (error) {
      if (codeOf(error) !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
    }
  }
}

/**
 * The file that a chain of links names, which need not exist.
 * @param {string} file
 */
function followLinks(file) {
  for (let i = 0; i < MOST_LINKS && fs.lstatSync(file, { throwIfNoEntry: false })?.isSymbolicLink(); i++) {
    file = path.resolve(fs.realpathSync(path.dirname(file)), fs.readlinkSync(file));
  }
  return file;
}

/**
 * Fails as starting the program would, while the command can still explain it.
 * @param {string} program
 * @param {string} searchPath
 */
function locate(program, searchPath) {
  const name = process.platform === "win32" ? `${program}.exe` : program;
  const candidates = searchPath.split(path.delimiter).map((folder) => path.resolve(folder, name));
  const found = candidates.find((file) => fs.existsSync(file) && fs.statSync(file).isFile());
  if (!found) throw Object.assign(new Error("no such file or directory"), { code: "ENOENT" });
  fs.accessSync(found, fs.constants.X_OK);
  return found;
}

export class System {
  /** @type {Successor | undefined} What to run once the command has returned. */
  successor;
  /** @type {string[]} What to delete after that. */
  temporaries = [];

  delimiter = path.delimiter;
  temporaryFolder = withSlashes(os.tmpdir());
  ownPath = fileURLToPath(new URL("../bin/byte2js.js", import.meta.url));

  isTerminal = isatty;
  isAbsolute = path.isAbsolute;
  metadata = fs.statSync;
  namesIn = fs.readdirSync;
  absolute = (/** @type {string} */ file) => withSlashes(path.resolve(file));
  canonicalize = (/** @type {string} */ file) => withSlashes(fs.realpathSync.native(file));
  readLink = (/** @type {string} */ file) => withSlashes(fs.readlinkSync(file));
  variable = (/** @type {string} */ name) => process.env[name];

  /** @param {string} [file] Standard input by default. */
  read(file) {
    if (file !== undefined) return fs.readFileSync(file);
    const chunks = [];
    for (;;) {
      const chunk = Buffer.allocUnsafe(1 << 16);
      const length = patiently(() => fs.readSync(0, chunk));
      if (length === 0) return Buffer.concat(chunks);
      chunks.push(chunk.subarray(0, length));
    }
  }

  /**
   * @param {number} descriptor
   * @param {Uint8Array} bytes
   */
  write(descriptor, bytes) {
    for (let done = 0; done < bytes.length; ) done += patiently(() => fs.writeSync(descriptor, bytes, done));
  }

  /** @param {string} folder */
  #temporaryIn(folder) {
    const file = path.join(folder, `.byte2js-${process.pid}-${Math.random().toString(36).slice(2)}`);
    this.temporaries.push(file);
    return file;
  }

  /**
   * @param {string} folder
   * @param {Uint8Array} contents
   */
  writeTemporary(folder, contents, mode = 0o600) {
    const file = this.#temporaryIn(folder);
    fs.writeFileSync(file, contents, { flag: "wx", mode });
    return file;
  }

  /**
   * Prepares to replace a file in one step. Streams and devices are written at once.
   * @param {string} file
   * @param {Uint8Array} contents
   */
  stage(file, contents) {
    const existing = fs.statSync(file, { throwIfNoEntry: false });
    if (existing && (!existing.isFile() || /^\/(dev|proc)\/(std|fd\/|\w+\/fd\/)/.test(file))) {
      fs.appendFileSync(file, contents);
      return undefined;
    }
    if (existing) fs.accessSync(file, fs.constants.W_OK);
    const target = followLinks(file);
    const temporary = this.writeTemporary(path.dirname(target), contents, 0o666);
    if (existing) fs.chmodSync(temporary, existing.mode);
    return { rename: () => fs.renameSync(temporary, target) };
  }

  /**
   * Replaces any link in one step, since another build may be using it.
   * @param {string} link
   * @param {string} target
   */
  makeLink(link, target) {
    if (process.platform === "win32") throw new Error("on Windows, dune can only run the native byte2js");
    if (followLinks(link) === target) return;
    fs.mkdirSync(path.dirname(link), { recursive: true });
    const fresh = this.#temporaryIn(path.dirname(link));
    fs.symlinkSync(target, fresh);
    fs.renameSync(fresh, link);
  }

  cacheFolder() {
    const candidates = [process.env.XDG_CACHE_HOME, process.env.LOCALAPPDATA, path.join(os.homedir(), ".cache")];
    return candidates.find((folder) => folder && path.isAbsolute(folder));
  }

  /**
   * @param {string} program
   * @param {string[]} args
   */
  outputOf(program, args) {
    const { status, stdout } = spawnSync(program, args, { encoding: "utf8" });
    return status === 0 ? stdout : undefined;
  }

  /**
   * @param {string} program
   * @param {string[]} args
   * @param {string} searchPath
   */
  handOver(program, args, searchPath) {
    this.successor = { program: locate(program, searchPath), args, env: { ...process.env, PATH: searchPath } };
  }

  /** @param {string[]} args */
  handOverToNode(args) {
    const node = locate("node", process.env.PATH ?? "");
    this.successor =
      process.platform === "win32"
        ? { program: node, args }
        : { program: "/bin/sh", args: ["-c", NODE_WITH_LARGE_STACK, node, ...args] };
  }
}
