// compile(), on the WebAssembly build. Only the way to fetch it depends on the host.
import init, * as compiler from "../wasm/compiler.js";

/** @import { Bytes, File, Message, Options, Output } from "../index.js" */

export class CompileError extends Error {
  name = "CompileError";

  /** @param {Message} details */
  constructor(details) {
    super(details.text.replace(/^error: /, ""));
    this.details = details;
  }
}

/** @param {string | Bytes} contents */
function bytesOf(contents) {
  if (typeof contents === "string") return new TextEncoder().encode(contents);
  return contents instanceof ArrayBuffer ? new Uint8Array(contents) : contents;
}

/**
 * @param {Bytes | File<Bytes>[]} bytecode
 * @param {Options} options
 * @returns {compiler.Request}
 */
function request(bytecode, { stubs = [], files = {}, linkAll = false, ...options }) {
  if (typeof bytecode === "string") throw new TypeError("compile() takes the bytes of a file, not its name or text");
  const units = Array.isArray(bytecode) ? bytecode : [{ name: "bytecode", contents: bytecode }];
  return {
    inputs: [
      ...stubs.map(({ name, contents }) => ({ name, contents: bytesOf(contents), stubs: true })),
      ...units.map(({ name, contents }) => ({ name, contents: bytesOf(contents), linkAll })),
    ],
    files: Object.entries(files).map(([path, contents]) => [path, bytesOf(contents)]),
    options,
  };
}

/** @param {compiler.Request} request */
function respond(request) {
  try {
    return compiler.compile(request);
  } catch (cause) {
    // The instance was stopped halfway, with its stack and heap in no known state.
    compiler.__wbg_reset_state();
    const advice = cause instanceof RangeError ? "the `byte2js` command has a larger stack" : "please report this bug";
    throw new Error(`byte2js stopped (${cause}): ${advice}`, { cause });
  }
}

/** @param {(place?: string | URL) => Promise<Bytes>} read Gives the bytes at a place, or the package's own. */
export function createApi(read) {
  /** @type {Promise<void> | undefined} */
  let ready;

  /** @param {string | URL | Bytes | WebAssembly.Module} [wasm] */
  async function load(wasm) {
    const source = wasm === undefined || typeof wasm === "string" || wasm instanceof URL ? await read(wasm) : wasm;
    const module = source instanceof WebAssembly.Module ? source : await WebAssembly.compile(source);
    await init({ module_or_path: module });
  }

  /** @param {string | URL | Bytes | WebAssembly.Module} [wasm] */
  function initialize(wasm) {
    ready ??= load(wasm).catch((error) => {
      ready = undefined;
      throw error;
    });
    return ready;
  }

  /**
   * @param {Bytes | File<Bytes>[]} bytecode
   * @param {Options} [options]
   * @returns {Promise<Output>}
   */
  async function compile(bytecode, options = {}) {
    await initialize();
    const response = respond(request(bytecode, options));
    if ("error" in response) throw new CompileError(response.error);
    return response;
  }

  return { compile, initialize };
}
