// `let rec` on values other than plain functions: a dummy is allocated first and filled in afterwards.

import { apply, arityOf } from "./apply.js";
import { FORCING_TAG, FORWARD_TAG, LAZY_TAG, newBlock } from "./block.js";
import { isBlock } from "./named-fields.js";

/**
 * @blocks -> []
 * @pure
 * @param {number} size
 */
export function caml_alloc_dummy(size) {
  // A literal is much faster than a copy, and Lwt makes dummies for its callbacks.
  return size < 2 ? [0, null] : size < 3 ? [0, null, null] : size < 4 ? [0, null, null, null] : newBlock(0, size);
}

export const caml_alloc_dummy_float = caml_alloc_dummy;
export const caml_alloc_dummy_lazy = caml_alloc_dummy;

/**
 * @blocks -> {_ -> _}
 * @pure
 */
export function caml_alloc_dummy_function() {
  /** @type {any} */
  const dummy = /** @this {any} */ function (/** @type {any} */ first, /** @type {any[]} */ ...rest) {
    return apply(dummy.target, [first, ...rest].slice(0, dummy.l), this);
  };
  return dummy;
}

export const caml_alloc_dummy_infix = caml_alloc_dummy_function;

/**
 * @blocks a, a
 * @param {any} dummy
 * @param {any} value
 */
export function caml_update_dummy(dummy, value) {
  if (typeof dummy === "function") {
    dummy.target = value;
    dummy.l = arityOf(value);
    if (value.t === value) dummy.t = dummy;
  } else {
    for (let i = 0; i < value.length; i++) dummy[i] = value[i];
    if (dummy.length > value.length) dummy.length = value.length;
  }
  return 0;
}

/**
 * @blocks a=(a), a
 * @param {any[]} dummy
 * @param {any} value a lazy value, which may be its own result
 */
export function caml_update_dummy_lazy(dummy, value) {
  const tag = isBlock(value) && value[0];
  const isCell = tag === LAZY_TAG || tag === FORCING_TAG || tag === FORWARD_TAG;
  dummy[0] = isCell ? tag : FORWARD_TAG;
  dummy[1] = isCell ? value[1] : value;
  return 0;
}
