// The externals behind `Toploop` and `Dynlink`. Only programs compiled with `--toplevel` or `--dynlink` have them.

import { caml_uint8_array_of_string } from "../../runtime-js/byte-array.js";
import { caml_string_of_bytes } from "../../runtime-js/bytes.js";
import { caml_failwith } from "../../runtime-js/exceptions.js";
import { listOf } from "../../runtime-js/generated.js";
import { compileToJavaScript, installBackEnd } from "./back-end.js";
import { compileGuest, flushAfterGuests, offered } from "./guest.js";
import { acceptScripts } from "./scripts.js";
import { globalTable } from "./shared.js";

/** @type {any} */
let symbolTable;
/** @type {any} */
let interfaceDigests;
/** @type {Uint8Array | undefined} */
let lastCode;

/**
 * The first thing that a loader does.
 * @param {any[]} symbols
 * @param {any} interfaces
 * @param {string} contract after its first line, each line starts with the name of one of `values`
 * @param {any[]} values
 * @param {string} backEnd
 * @param {number} symtableSlot
 * @param {any} flushes
 */
export function openWorld(symbols, interfaces, contract, values, backEnd, symtableSlot, flushes) {
  symbolTable = symbols;
  interfaceDigests = interfaces;
  const lines = contract.split("\n").slice(1);
  lines.forEach((line, index) => offered.set(line.slice(0, line.indexOf(" ")), values[index]));
  installBackEnd(backEnd, contract);
  caml_realloc_global(symbols[1]);
  flushAfterGuests(flushes);
  acceptScripts(symbols[2], interfaces, symtableSlot);
}

/** @blocks -> data */
export function caml_get_global_data() {
  return globalTable;
}

/**
 * @blocks _
 * @param {number} slots
 */
export function caml_realloc_global(slots) {
  while (globalTable.length <= slots) globalTable.push(0);
  return 0;
}

/**
 * Before OCaml 5.2.
 * @blocks -> data
 */
export function caml_get_section_table() {
  const primitives = [...offered.keys(), ""].join("\0");
  return listOf([[0, "SYMB", symbolTable], [0, "CRCS", interfaceDigests], [0, "PRIM", primitives], 0]);
}

/** @blocks -> data */
export function caml_dynlink_get_bytecode_sections() {
  return [0, symbolTable, interfaceDigests, listOf([...offered.keys(), 0]), 0];
}

/**
 * @blocks -> data
 * @param {any} code a bigarray, or before OCaml 5.2 an array of `bytes`
 * @returns {any[]} a handle, and a function that runs the code
 */
export function caml_reify_bytecode(code) {
  const bytes = Array.isArray(code)
    ? caml_uint8_array_of_string(code.slice(1).map(caml_string_of_bytes).join(""))
    : new Uint8Array(code.data);
  return [0, 0, Object.assign(compileGuest((lastCode = bytes), globalTable), { l: 1 })];
}

/**
 * The garbage collector frees compiled code.
 * @blocks _
 */
export function caml_static_release_bytecode() {
  return 0;
}

/** For showing to people: the JavaScript of the phrase or unit that was loaded last, or "". */
export function byte2js_last_javascript() {
  return lastCode ? compileToJavaScript(lastCode, 1)[1] : "";
}

// Every primitive is in the loader's table from the start. So a library's C stubs open, and add nothing.

/** @blocks -> data */
export function caml_dynlink_get_current_libs() {
  return [0];
}

/** @blocks -> data */
export function caml_dynlink_open_lib() {
  return [0];
}

/** @blocks _ */
export function caml_dynlink_close_lib() {
  return 0;
}

/**
 * @blocks _
 * @returns {number} `()`, which means that there is no such symbol
 */
export function caml_dynlink_lookup_symbol() {
  return 0;
}

/** @blocks _ */
export function caml_dynlink_add_primitive() {
  caml_failwith("JavaScript cannot load C libraries");
}

/** @blocks _ */
export function caml_get_current_environment() {
  caml_failwith("#trace needs code pointers, which JavaScript lacks");
}

export const caml_invoke_traced_function = caml_get_current_environment;
