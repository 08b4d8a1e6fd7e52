// Small operations that only generated code uses.

import { RAW_EXCEPTIONS, ifLinked } from "./config.js";
import { forgetSuspension, saveFrame } from "./fibers.js";
import { exitRequest } from "./host.js";
import { bounce, forgetBounce } from "./tail-calls.js";
import { caml_array_bound_error, caml_raise_zero_divide, caml_wrap_exception } from "./exceptions.js";

/**
 * Where an element is in its array, after the tag.
 * @param {any[]} array
 * @param {number} index
 * @returns {number}
 */
export function slotOf(array, index) {
  const slot = (index + 1) | 0;
  if (slot <= 0 || slot >= array.length) caml_array_bound_error();
  return slot;
}

/**
 * @param {number} slots
 * @param {number} index
 * @returns {number}
 */
export function slotBelow(slots, index) {
  const slot = (index + 1) | 0;
  if (slot <= 0 || slot >= slots) caml_array_bound_error();
  return slot;
}

/**
 * @param {number} divisor
 * @returns {number}
 */
export function nonZero(divisor) {
  return divisor || caml_raise_zero_divide();
}

/**
 * @param {any[]} parts the elements, then the tail
 * @returns {any}
 */
export function listOf(parts) {
  return parts.reduceRight((tail, head) => [0, head, tail]);
}

/**
 * The exception that a function has just returned in place of throwing it, or 0.
 * @type {any}
 */
export let raised = 0;

/** @param {any} exception */
export function setRaised(exception) {
  raised = exception;
}

/**
 * @param {any} result of a call that may have set `raised`
 * @returns {any}
 */
export function unlessRaised(result) {
  const exception = raised;
  if (!exception) return result;
  raised = 0;
  throw exception;
}

/**
 * Starts every handler. The stack may have overflowed while a signal was on its way.
 * @param {any} thrown
 */
export function caught(thrown) {
  raised = 0;
  if (ifLinked(bounce)) forgetBounce();
  if (ifLinked(saveFrame)) forgetSuspension();
  // `raised` could not hold a value that is false.
  if (RAW_EXCEPTIONS && thrown && !(ifLinked(exitRequest) && thrown === exitRequest)) return thrown;
  return caml_wrap_exception(thrown);
}
