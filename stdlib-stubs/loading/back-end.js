// Runs the compiler's back end, a WebAssembly module that the host carries as base64.

import { caml_uint8_array_of_string, stringOfByteArray } from "../../runtime-js/byte-array.js";
import { caml_failwith } from "../../runtime-js/exceptions.js";

/**
 * @typedef {object} BackEnd
 * @property {WebAssembly.Memory} memory
 * @property {(length: number) => number} resize gives the address of the buffer for requests and answers
 * @property {() => number} length
 * @property {() => number} configure
 * @property {(pretty: number) => number} compile
 */

let encodedModule = "";
let contract = "";
/** @type {WebAssembly.Module | undefined} */
let compiledModule;
/** @type {BackEnd | undefined} */
let idleInstance;

/**
 * Nothing is decoded until there is code to compile.
 * @param {string} base64
 * @param {string} hostContract
 */
export function installBackEnd(base64, hostContract) {
  encodedModule = base64;
  contract = hostContract;
}

/**
 * @param {BackEnd} instance
 * @param {Uint8Array} request
 * @param {() => number} action tells whether it succeeded
 */
function ask(instance, request, action) {
  const address = instance.resize(request.length) >>> 0;
  new Uint8Array(instance.memory.buffer).set(request, address);
  const succeeded = action();
  const length = instance.length();
  const start = instance.resize(length) >>> 0;
  const answer = stringOfByteArray(new Uint8Array(instance.memory.buffer), start, length);
  return succeeded ? answer : caml_failwith("byte2js: " + answer);
}

/** @returns {Uint8Array<ArrayBuffer>} */
function decodeModule() {
  return /** @type {any} */ (Uint8Array).fromBase64?.(encodedModule) ?? caml_uint8_array_of_string(atob(encodedModule));
}

/** Loading is synchronous in OCaml. Browsers allow that on the main thread for a module of up to 8 MB. */
function instantiate() {
  compiledModule = compiledModule ?? new WebAssembly.Module(decodeModule());
  const instance = /** @type {BackEnd} */ (new WebAssembly.Instance(compiledModule).exports);
  ask(instance, caml_uint8_array_of_string(contract), instance.configure);
  return instance;
}

/**
 * @param {Uint8Array} code
 * @param {number} pretty
 * @returns {[parameters: string[], body: string]}
 */
export function compileToJavaScript(code, pretty) {
  const instance = idleInstance ?? instantiate();
  // An instance that traps or overflows the stack is left in no known state, and is not used again.
  idleInstance = undefined;
  const answer = ask(instance, code, () => instance.compile(pretty));
  idleInstance = instance;
  const end = answer.indexOf("\n");
  return [end ? answer.slice(0, end).split(",") : [], answer.slice(end + 1)];
}
