// Loads the units of a container that is run as a script. The program need not have OCaml's own loaders, so each unit
// is relocated here, against a table of its own.

import { caml_callback } from "../../runtime-js/apply.js";
import { stringOfByteArray } from "../../runtime-js/byte-array.js";
import { caml_create_bytes, caml_string_of_bytes } from "../../runtime-js/bytes.js";
import { OCAML_VERSION } from "../../runtime-js/config.js";
import { callGlobal, caml_missing_primitive } from "../../runtime-js/exceptions.js";
import { predefinedExceptions } from "../../runtime-js/interop/global-data.js";
import { caml_string_of_jsstring } from "../../runtime-js/string.js";
import { caml_ba_from_typed_array } from "../bigarray/array.js";
import { caml_create_file } from "../fs/mounts.js";
import { caml_sys_file_exists } from "../sys/files.js";
import { SMALL_HEADER_SIZE } from "../marshal/format.js";
import { Reader, unmarshal } from "../marshal/reader.js";
import { caml_float_of_string } from "../parse-number.js";
import { declarePrimitive, decodeBase64 } from "./back-end.js";
import { compileGuest, offered } from "./guest.js";
import { globalTable } from "./shared.js";

/** Before OCaml 5.2, a relocation names a global by an identifier, and there is one kind of it fewer. */
const HAS_IDENTIFIERS = OCAML_VERSION < 502;
const GET_UNIT = 1;
const SET_UNIT = HAS_IDENTIFIERS ? 2 : 3;
const PRIMITIVE = SET_UNIT + 1;
/** Of `Symtable.patch_object`. */
const PATCH_FIELD = HAS_IDENTIFIERS ? 1 : 4;

/** @type {Map<string, any>} */
const loadedUnits = new Map();
/** @type {Map<string, string>} */
const knownDigests = new Map();
/** @type {any} */
let ownUnits;
let symtableSlot = 0;

/** Integers are cut to 32 bits, as when a unit is compiled into a program. */
class UnitReader extends Reader {
  readWideInt() {
    this.skip(4);
    return this.read32s();
  }
}

/** @param {any} list */
function elementsOf(list) {
  const elements = [];
  for (; list; list = list[2]) elements.push(list[1]);
  return elements;
}

/** @param {any} text */
const textOf = (text) => (typeof text === "string" ? text : caml_string_of_bytes(text));

/**
 * @param {any} units the program's own, as a map from symbols to slots
 * @param {any} interfaces a list of their names and digests
 * @param {number} symtable the slot of the toplevel's `Symtable`, or 0
 */
export function acceptScripts(units, interfaces, symtable) {
  ownUnits = units;
  symtableSlot = symtable;
  for (const [, name, digest] of elementsOf(interfaces)) knownDigests.set(name, digest[1]);
  Object.assign(globalThis, { byte2js_load: loadContainer });
}

/**
 * @param {{ entries: { role: string, name: string }[] }} header
 * @param {...string} contents
 */
function loadContainer({ entries }, ...contents) {
  const files = entries.map((entry, index) => ({ ...entry, bytes: decodeBase64(contents[index]) }));
  for (const { name, bytes } of files.filter(({ role }) => role === "embedded" || role === "interface")) {
    const path = caml_string_of_jsstring(name);
    if (!caml_sys_file_exists(path)) caml_create_file(path, stringOfByteArray(bytes, 0, bytes.length));
  }
  for (const { name, bytes } of files.filter(({ role }) => role === "bytecode")) {
    const magic = stringOfByteArray(bytes, 0, 12);
    if (+magic.slice(9) !== (OCAML_VERSION < 500 ? OCAML_VERSION - 383 : OCAML_VERSION - 468))
      throw new Error(`${name} was built by another version of OCaml than this program`);
    /** @type {any} */
    const descriptor = unmarshal(new UnitReader(bytes, new Reader(bytes, 12).read32u() + SMALL_HEADER_SIZE), false);
    for (const unit of magic[8] === "A" ? elementsOf(descriptor[1]) : [descriptor]) loadUnit(name, bytes, unit);
  }
}

/**
 * @param {string} file
 * @param {Uint8Array} bytes
 * @param {any[]} unit its descriptor
 */
function loadUnit(file, bytes, [, , start, size, relocations, imports]) {
  for (const [, name, digest] of elementsOf(imports).filter((entry) => entry[2])) {
    const known = knownDigests.get(name) ?? textOf(digest[1]);
    if (known !== textOf(digest[1])) throw new Error(`${file} was built against another interface of ${name}`);
    knownDigests.set(name, known);
  }
  const code = bytes.slice(start, start + size);
  const words = new DataView(code.buffer);
  /** @type {any[]} */
  const table = [0];
  /** @type {Map<string, number>} */
  const slots = new Map();
  /** @type {[relocation: any[], name: string][]} */
  const defined = [];
  const entries = elementsOf(relocations);
  // A pack reads the units that it defines.
  entries.sort((a, b) => +(b[1][0] === SET_UNIT) - +(a[1][0] === SET_UNIT));
  for (const [, relocation, offset] of entries) {
    const [kind, argument] = relocation;
    let number;
    if (kind === PRIMITIVE) number = primitiveNumber(argument);
    else if (!kind) number = table.push(OCAML_VERSION < 501 ? literalOf(argument) : argument) - 2;
    else {
      const name = HAS_IDENTIFIERS ? argument[1] : argument;
      const isException = HAS_IDENTIFIERS ? argument[0] === 3 : kind !== GET_UNIT && kind !== SET_UNIT;
      if (kind === SET_UNIT) defined.push([relocation, name]);
      const key = isException ? ` ${name}` : name;
      const exception = () => predefinedExceptions.find((constructor) => constructor[1] === name);
      number = slots.get(key) ?? table.push(kind === SET_UNIT ? 0 : isException ? exception() : findUnit(file, relocation, name)) - 2;
      slots.set(key, number);
    }
    words.setInt32(offset, number, true);
  }
  compileGuest(code, table)();
  for (const [relocation, name] of defined) {
    const value = table[Number(slots.get(name)) + 1];
    const slot = toplevelSlot(relocation);
    loadedUnits.set(name, value);
    while (globalTable.length <= slot) globalTable.push(0);
    if (slot) globalTable[slot + 1] = value;
  }
}

/**
 * @param {string} file
 * @param {any[]} relocation
 * @param {string} name
 */
function findUnit(file, relocation, name) {
  const slot = toplevelSlot(relocation) || (loadedUnits.has(name) ? 0 : slotIn(ownUnits, name));
  const unit = slot ? globalTable[slot + 1] : loadedUnits.get(name);
  if (unit) return unit;
  throw new Error(`${file} needs the module ${name}; load that first, or link it into the program with -linkall`);
}

/**
 * @param {any} map
 * @param {string} name
 * @returns {number} 0 if it is absent, which is the slot of an exception
 */
function slotIn(map, name) {
  if (!map) return 0;
  const [, left, symbol, slot, right] = map;
  return symbol[1] === name && slot >= predefinedExceptions.length ? slot : slotIn(left, name) || slotIn(right, name);
}

/**
 * Asks the toplevel, if there is one, for the slot by which phrases know a unit.
 * @param {any[]} relocation
 */
function toplevelSlot(relocation) {
  const symtable = symtableSlot && globalTable[symtableSlot + 1];
  if (!symtable) return 0;
  const word = new Uint8Array(4);
  const bytes = caml_create_bytes(4);
  try {
    const code = HAS_IDENTIFIERS ? [0, bytes] : caml_ba_from_typed_array(word);
    caml_callback(symtable[PATCH_FIELD + 1], [code, [0, [0, relocation, 0], 0]]);
  } catch {
    // It has no such unit.
    return 0;
  }
  const byte = (/** @type {number} */ index) => (HAS_IDENTIFIERS ? caml_string_of_bytes(bytes).charCodeAt(index) : word[index]);
  return byte(0) | (byte(1) << 8) | (byte(2) << 16);
}

/** @type {Map<string, number>} */
const primitiveNumbers = new Map();

/**
 * One that the program lacks is looked for among the globals when it is called.
 * @param {string} name
 */
function primitiveNumber(name) {
  if (!offered.has(name)) {
    if (!/^[\w$]+$/.test(name)) caml_missing_primitive(name);
    offered.set(name, callGlobal.bind(null, name));
    declarePrimitive(name);
  }
  if (primitiveNumbers.size < offered.size) [...offered.keys()].forEach((key, index) => primitiveNumbers.set(key, index));
  return Number(primitiveNumbers.get(name));
}

/**
 * Before OCaml 5.1 a constant is a syntax tree.
 * @param {any[]} constant
 * @returns {any}
 */
function literalOf([kind, first, fields]) {
  if (kind === 1) return [first, ...elementsOf(fields).map(literalOf)];
  if (kind === 2) return [254, ...elementsOf(first).map(caml_float_of_string)];
  if (kind === 3) return first;
  return first[0] === 3 ? caml_float_of_string(first[1]) : first[1];
}
