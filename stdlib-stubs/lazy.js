// The states of a lazy value, kept in its tag.

import { FORCING_TAG, FORWARD_TAG, LAZY_TAG } from "../runtime-js/block.js";
import { fieldOf, isBlock, setField, setTag, tagOf } from "../runtime-js/named-fields.js";

/**
 * @blocks a -> (a)
 * @pure
 * @param {any} value
 */
export function caml_lazy_make_forward(value) {
  return [FORWARD_TAG, value];
}

/**
 * @blocks _
 * @param {any} cell
 * @returns {number} 0 on success
 */
export function caml_lazy_update_to_forcing(cell) {
  return isBlock(cell) && tagOf(cell) === LAZY_TAG ? setTag(cell, FORCING_TAG) : 1;
}

/**
 * @blocks _
 * @param {any[]} cell
 */
export function caml_lazy_update_to_forward(cell) {
  return setTag(cell, FORWARD_TAG);
}

/**
 * @blocks _
 * @param {any[]} cell
 */
export function caml_lazy_reset_to_lazy(cell) {
  return setTag(cell, LAZY_TAG);
}

/**
 * @blocks a=(a) -> a
 * @reads
 * @param {any} cell
 */
export function caml_lazy_read_result(cell) {
  return isBlock(cell) && tagOf(cell) === FORWARD_TAG ? fieldOf(cell, 1) : cell;
}

/**
 * @blocks (a), a
 * @param {any[]} cell
 * @param {any} value
 */
export function caml_obj_make_forward(cell, value) {
  setField(cell, 1, value);
  return setTag(cell, FORWARD_TAG);
}
