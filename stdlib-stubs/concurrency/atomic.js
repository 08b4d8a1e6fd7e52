// Atomic references and record fields. No thread loses its turn inside an external, so plain accesses are atomic.

import { fieldOf, setField } from "../../runtime-js/named-fields.js";

/**
 * @blocks a -> (a)
 * @param {any} value
 * @pure
 */
export function caml_atomic_make_contended(value) {
  return [0, value];
}

/**
 * @blocks (a) -> a
 * @param {any[]} cell
 * @reads
 */
export function caml_atomic_load(cell) {
  return fieldOf(cell, 1);
}

/**
 * @blocks (a), a -> a
 * @type {(cell: any[], value: any) => any}
 */
export function caml_atomic_exchange(cell, value) {
  return caml_atomic_exchange_field(cell, 0, value);
}

/**
 * @blocks (a), a, a
 * @type {(cell: any[], expected: any, value: any) => number}
 */
export function caml_atomic_cas(cell, expected, value) {
  return caml_atomic_cas_field(cell, 0, expected, value);
}

/**
 * @blocks ()
 * @type {(cell: any[], increment: number) => number}
 */
export function caml_atomic_fetch_add(cell, increment) {
  return caml_atomic_fetch_add_field(cell, 0, increment);
}

/**
 * @blocks [a] -> a
 * @param {any[]} block
 * @param {number} field
 * @reads
 */
export function caml_atomic_load_field(block, field) {
  return fieldOf(block, field + 1);
}

/**
 * @blocks [a], _, a -> a
 * @type {(block: any[], field: number, value: any) => any}
 */
export function caml_atomic_exchange_field(block, field, value) {
  const old = fieldOf(block, field + 1);
  setField(block, field + 1, value);
  return old;
}

/**
 * A NaN just read from the field must match it, as its box would, or retry loops would never end.
 * @blocks [a], _, a, a
 * @type {(block: any[], field: number, expected: any, value: any) => number}
 */
export function caml_atomic_cas_field(block, field, expected, value) {
  if (!Object.is(fieldOf(block, field + 1), expected)) return 0;
  setField(block, field + 1, value);
  return 1;
}

/**
 * @blocks []
 * @type {(block: any[], field: number, increment: number) => number}
 */
export function caml_atomic_fetch_add_field(block, field, increment) {
  return caml_atomic_exchange_field(block, field, (fieldOf(block, field + 1) + increment) | 0);
}
