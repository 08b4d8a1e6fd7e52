// Runs the compiler's back end, a WebAssembly module that the program carries compressed, in base64.

import { caml_uint8_array_of_string, stringOfByteArray } from "../../runtime-js/byte-array.js";
import { caml_failwith } from "../../runtime-js/exceptions.js";
import { inflate } from "./inflate.js";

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
 * @param {string} settings
 */
export function installBackEnd(base64, settings) {
  encodedModule = base64;
  contract = settings;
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

/**
 * Tells the back end of one more primitive, which may do anything.
 * @param {string} name
 */
export function declarePrimitive(name) {
  contract += `\n${name} 211`;
  if (idleInstance) ask(idleInstance, caml_uint8_array_of_string(contract), idleInstance.configure);
}

/**
 * @param {string} text
 * @returns {Uint8Array}
 */
export function decodeBase64(text) {
  return /** @type {any} */ (Uint8Array).fromBase64?.(text) ?? caml_uint8_array_of_string(atob(text));
}

/** Loading is synchronous in OCaml. Browsers allow that on the main thread for a module of up to 8 MB. */
function instantiate() {
  compiledModule = compiledModule ?? new WebAssembly.Module(inflate(decodeBase64(encodedModule)));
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
