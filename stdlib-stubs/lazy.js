// The states of a lazy value, kept in its tag.

import { FORCING_TAG, FORWARD_TAG, LAZY_TAG } from "../runtime-js/block.js";

/**
 * @pure
 * @param {any} value
 */
export function caml_lazy_make_forward(value) {
  return [FORWARD_TAG, value];
}

/**
 * @param {any} cell
 * @returns {number} 0 on success
 */
export function caml_lazy_update_to_forcing(cell) {
  if (!Array.isArray(cell) || cell[0] !== LAZY_TAG) return 1;
  cell[0] = FORCING_TAG;
  return 0;
}

/** @param {any[]} cell */
export function caml_lazy_update_to_forward(cell) {
  cell[0] = FORWARD_TAG;
  return 0;
}

/** @param {any[]} cell */
export function caml_lazy_reset_to_lazy(cell) {
  cell[0] = LAZY_TAG;
  return 0;
}

/**
 * @reads
 * @param {any} cell
 */
export function caml_lazy_read_result(cell) {
  return Array.isArray(cell) && cell[0] === FORWARD_TAG ? cell[1] : cell;
}

/**
 * @param {any[]} cell
 * @param {any} value
 */
export function caml_obj_make_forward(cell, value) {
  cell[0] = FORWARD_TAG;
  cell[1] = value;
  return 0;
}
