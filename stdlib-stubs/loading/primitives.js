// The externals behind `Toploop` and `Dynlink`. Only programs compiled with `--toplevel` or `--dynlink` have them.

import { caml_uint8_array_of_string } from "../../runtime-js/byte-array.js";
import { caml_string_of_bytes } from "../../runtime-js/bytes.js";
import { ifLinked } from "../../runtime-js/config.js";
import { caml_failwith, caml_missing_primitive } from "../../runtime-js/exceptions.js";
import { outsideFibers, saveFrame } from "../../runtime-js/fibers.js";
import { listOf } from "../../runtime-js/generated.js";
import { loadedResult, setLoadedResult } from "../../runtime-js/loaded-result.js";
import { compileToJavaScript, installBackEnd } from "./back-end.js";
import { globalTable } from "./shared.js";

/** @type {any} */
let symbolTable;
/** @type {any} */
let interfaceDigests;
/**
 * What loaded code may use, by name. A primitive's number is its place here.
 * @type {Map<string, any>}
 */
const runtime = new Map();
/** @type {Uint8Array | undefined} */
let lastCode;

/**
 * The first thing that a host does.
 * @param {any[]} symbols
 * @param {any} interfaces
 * @param {string} contract after its first line, each line starts with the name of one of `values`
 * @param {any[]} values
 * @param {string} backEnd
 */
export function openWorld(symbols, interfaces, contract, values, backEnd) {
  symbolTable = symbols;
  interfaceDigests = interfaces;
  const lines = contract.split("\n").slice(1);
  lines.forEach((line, index) => runtime.set(line.slice(0, line.indexOf(" ")), values[index]));
  installBackEnd(backEnd, contract);
  caml_realloc_global(symbols[1]);
}

export function caml_get_global_data() {
  return globalTable;
}

/** @param {number} slots */
export function caml_realloc_global(slots) {
  while (globalTable.length <= slots) globalTable.push(0);
  return 0;
}

/** Before OCaml 5.2. */
export function caml_get_section_table() {
  const primitives = [...runtime.keys(), ""].join("\0");
  return listOf([[0, "SYMB", symbolTable], [0, "CRCS", interfaceDigests], [0, "PRIM", primitives], 0]);
}

export function caml_dynlink_get_bytecode_sections() {
  return [0, symbolTable, interfaceDigests, listOf([...runtime.keys(), 0]), 0];
}

/**
 * @param {any} code a bigarray, or before OCaml 5.2 an array of `bytes`
 * @returns {any[]} a handle, and a function that runs the code
 */
export function caml_reify_bytecode(code) {
  const bytes = Array.isArray(code)
    ? caml_uint8_array_of_string(code.slice(1).map(caml_string_of_bytes).join(""))
    : new Uint8Array(code.data);
  const [names, body] = compileToJavaScript((lastCode = bytes), 0);
  const values = names.map((name) => (runtime.has(name) ? runtime.get(name) : caml_missing_primitive(name)));
  const compiled = new Function(...names, '"use strict";' + body);
  const start = () => compiled(...values);
  const run = () => {
    // The top level of loaded code cannot be suspended.
    if (ifLinked(saveFrame)) outsideFibers(start);
    else start();
    const result = loadedResult;
    setLoadedResult(0);
    return result;
  };
  run.l = 1;
  return [0, 0, run];
}

/** The garbage collector frees compiled code. */
export function caml_static_release_bytecode() {
  return 0;
}

/** For showing to people: the JavaScript of the phrase or unit that was loaded last, or "". */
export function byte2js_last_javascript() {
  return lastCode ? compileToJavaScript(lastCode, 1)[1] : "";
}

// Every primitive is in the host's table from the start. So a library's C stubs open, and add nothing.

export function caml_dynlink_get_current_libs() {
  return [0];
}

export function caml_dynlink_open_lib() {
  return [0];
}

export function caml_dynlink_close_lib() {
  return 0;
}

/** @returns {number} `()`, which means that there is no such symbol */
export function caml_dynlink_lookup_symbol() {
  return 0;
}

export function caml_dynlink_add_primitive() {
  caml_failwith("JavaScript cannot load C libraries");
}

export function caml_get_current_environment() {
  caml_failwith("#trace needs code pointers, which JavaScript lacks");
}

export const caml_invoke_traced_function = caml_get_current_environment;
