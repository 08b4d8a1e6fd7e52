// Weak arrays and ephemerons: `[251, scheduled, data, ...keys]`, the size that `Weak.length` expects.
//
// An engine keeps the target of a new WeakRef alive until the current turn of the event loop ends. So slots
// hold their values plainly until then, and a program that runs in one turn never pays for weak references.

import { MlBytes } from "../runtime-js/bytes.js";
import { caml_invalid_argument } from "../runtime-js/exceptions.js";
import { afterThisTurn } from "../runtime-js/host.js";
import { asArray, isBlock } from "../runtime-js/named-fields.js";
import { caml_obj_dup } from "./obj.js";

const SCHEDULED = 1;
const DATA = 2;
const KEYS = 3;

const EMPTY = Symbol();

/** A slot in its weak form. */
class WeakSlot {
  /** @param {() => any} read gives the value, or EMPTY once it is collected */
  constructor(read) {
    this.read = read;
  }
}

/** @param {any} value */
export function isCollectable(value) {
  return typeof value === "function" || (typeof value === "object" && value !== null);
}

/** @param {any} slot */
function contentOf(slot) {
  return slot instanceof WeakSlot ? slot.read() : slot;
}

/** @param {object} key */
function weakKey(key) {
  const reference = new WeakRef(key);
  return new WeakSlot(() => reference.deref() ?? EMPTY);
}

/**
 * Data that lives as long as all the keys do, even if it points to them: it hangs from a chain of weak maps.
 * @param {WeakSlot[]} keys
 * @param {any} chain the data itself, at first
 */
function weakData(keys, chain) {
  for (const key of keys) {
    const target = key.read();
    if (target === EMPTY) return EMPTY;
    chain = new WeakMap().set(target, chain);
  }
  return new WeakSlot(() =>
    keys.reduceRight((map, key) => (map?.has?.(key.read()) ? map.get(key.read()) : EMPTY), chain),
  );
}

/** @type {any[][]} */
const changedThisTurn = [];

function weakenChanged() {
  for (const ephemeron of changedThisTurn.splice(0)) {
    ephemeron[SCHEDULED] = 0;
    for (let i = KEYS; i < ephemeron.length; i++) {
      const key = ephemeron[i];
      if (isCollectable(key) && !(key instanceof WeakSlot)) ephemeron[i] = weakKey(key);
    }
    const data = ephemeron[DATA];
    if (data !== EMPTY) ephemeron[DATA] = weakData(ephemeron.slice(KEYS).filter(isCollectable), data);
  }
}

/**
 * Comes before every change. It frees the data from the keys that it hangs from, which may be about to go.
 * @param {any[]} ephemeron
 */
function touch(ephemeron) {
  if (ephemeron[SCHEDULED] || !globalThis.WeakRef) return;
  ephemeron[SCHEDULED] = 1;
  ephemeron[DATA] = contentOf(ephemeron[DATA]);
  if (changedThisTurn.push(ephemeron) === 1) afterThisTurn(weakenChanged);
}

/**
 * @param {any[]} ephemeron
 * @param {number} index
 * @param {any} value
 */
function store(ephemeron, index, value) {
  touch(ephemeron);
  ephemeron[index] = value;
  return 0;
}

/** @param {any} slot */
function optionOf(slot) {
  const value = contentOf(slot);
  return value === EMPTY ? 0 : [0, value];
}

/**
 * Custom blocks, closures and immutable values are not copied.
 * @param {any} slot
 */
function copiedOptionOf(slot) {
  const value = contentOf(slot);
  return optionOf(isBlock(value) || value instanceof MlBytes ? caml_obj_dup(value) : value);
}

/**
 * @blocks -> []
 * @param {number} length
 */
export function caml_ephe_create(length) {
  if (length < 0) caml_invalid_argument("Weak.create");
  const ephemeron = new Array(KEYS + length).fill(EMPTY);
  ephemeron[0] = 251;
  ephemeron[SCHEDULED] = 0;
  return ephemeron;
}

/**
 * @blocks [a], _, a
 * @type {(ephemeron: any[], index: number, key: any) => number}
 */
export function caml_ephe_set_key(ephemeron, index, key) {
  return store(ephemeron, KEYS + index, key);
}

/**
 * @blocks []
 * @type {(ephemeron: any[], index: number) => number}
 */
export function caml_ephe_unset_key(ephemeron, index) {
  return store(ephemeron, KEYS + index, EMPTY);
}

/**
 * @blocks [a], _, (a)
 * @type {(array: any[], index: number, option: any) => number}
 */
export function caml_weak_set(array, index, option) {
  return store(array, KEYS + index, option ? asArray(option)[1] : EMPTY);
}

/**
 * @blocks [a] -> (a)
 * @type {(ephemeron: any[], index: number) => any}
 */
export function caml_ephe_get_key(ephemeron, index) {
  return optionOf(ephemeron[KEYS + index]);
}

/**
 * @blocks [a] -> (a)
 * @type {(ephemeron: any[], index: number) => any}
 */
export function caml_ephe_get_key_copy(ephemeron, index) {
  return copiedOptionOf(ephemeron[KEYS + index]);
}

/**
 * @blocks []
 * @type {(ephemeron: any[], index: number) => number}
 */
export function caml_ephe_check_key(ephemeron, index) {
  return +(contentOf(ephemeron[KEYS + index]) !== EMPTY);
}

/**
 * @blocks [a], _, [a]
 * @type {(source: any[], from: number, target: any[], to: number, length: number) => number}
 */
export function caml_ephe_blit_key(source, from, target, to, length) {
  touch(target);
  source.slice(KEYS + from, KEYS + from + length).forEach((slot, i) => (target[KEYS + to + i] = contentOf(slot)));
  return 0;
}

/**
 * @blocks [a], a
 * @type {(ephemeron: any[], data: any) => number}
 */
export function caml_ephe_set_data(ephemeron, data) {
  return store(ephemeron, DATA, data);
}

/**
 * @blocks []
 * @param {any[]} ephemeron
 */
export function caml_ephe_unset_data(ephemeron) {
  return store(ephemeron, DATA, EMPTY);
}

/**
 * @blocks [a] -> (a)
 * @param {any[]} ephemeron
 */
export function caml_ephe_get_data(ephemeron) {
  return optionOf(ephemeron[DATA]);
}

/**
 * @blocks [a] -> (a)
 * @param {any[]} ephemeron
 */
export function caml_ephe_get_data_copy(ephemeron) {
  return copiedOptionOf(ephemeron[DATA]);
}

/**
 * @blocks []
 * @param {any[]} ephemeron
 */
export function caml_ephe_check_data(ephemeron) {
  return +(contentOf(ephemeron[DATA]) !== EMPTY);
}

/**
 * @blocks [a], [a]
 * @type {(source: any[], target: any[]) => number}
 */
export function caml_ephe_blit_data(source, target) {
  return store(target, DATA, contentOf(source[DATA]));
}

export const caml_weak_create = caml_ephe_create;
export const caml_weak_get = caml_ephe_get_key;
export const caml_weak_get_copy = caml_ephe_get_key_copy;
export const caml_weak_check = caml_ephe_check_key;
export const caml_weak_blit = caml_ephe_blit_key;
