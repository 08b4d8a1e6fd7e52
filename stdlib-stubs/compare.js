// Polymorphic comparison.

import {
  ABSTRACT_TAG,
  CONTINUATION_TAG,
  DOUBLE_ARRAY_TAG,
  FORWARD_TAG,
  LAZY_TAG,
  OBJECT_TAG,
} from "../runtime-js/block.js";
import { MlBytes, caml_bytes_compare, caml_bytes_of_string } from "../runtime-js/bytes.js";
import { ifLinked } from "../runtime-js/config.js";
import { caml_custom_ops, customOperationsOf } from "../runtime-js/custom.js";
import { caml_invalid_argument, caml_raise_out_of_memory } from "../runtime-js/exceptions.js";
import { MlInt64, caml_int64_compare } from "../runtime-js/int64.js";
import { ObjectBlock, asArray } from "../runtime-js/named-fields.js";
import { Block2 } from "../runtime-js/object-blocks.js";
import { MlBigarray } from "./bigarray/array.js";
import { compareBigarrays } from "./bigarray/compare-hash.js";
import { compareNumbers } from "./compare-numbers.js";
import { MlInt64$compare } from "./for-stubs/members/int64.js";

/** Recursion is faster than a list of pending blocks, but only this much of it is allowed. */
const MAX_DEPTH = 24;

/** Only a cyclic value nests this deeply. */
const MAX_PENDING = 3 << 23;

/**
 * Whether a block with this tag is compared field by field.
 * @param {number} tag
 */
function hasFields(tag) {
  return tag < CONTINUATION_TAG || tag === DOUBLE_ARRAY_TAG || tag === LAZY_TAG;
}

/**
 * @param {any} a
 * @param {any} b
 * @param {boolean} total
 * @param {number} depth
 * @returns {number}
 */
function compareValues(a, b, total, depth) {
  /** @type {any[] | undefined} */
  let pending;
  for (;;) {
    let i = 1;
    let end = 0;
    if (ifLinked(ObjectBlock) && (!total || a !== b)) {
      // Small objects need no copy. Pairs and the cells of lists are the commonest.
      if (ifLinked(Block2) && a instanceof Block2 && b instanceof Block2 && depth < MAX_DEPTH) {
        const order = compareFields(a.a, b.a, total, depth + 1);
        if (order) return order;
        a = a.b;
        b = b.b;
        continue;
      }
      const size = a instanceof ObjectBlock && b instanceof ObjectBlock && depth < MAX_DEPTH ? sizeIfAlike(a, b) : 0;
      if (size === 1) {
        a = a.a;
        b = b.a;
        continue;
      }
      if (size === 2 || size === 3) {
        const order = compareFields(a.a, b.a, total, depth + 1) || (size > 2 && compareFields(a.b, b.b, total, depth + 1));
        if (order) return order;
        a = size > 2 ? a.c : a.b;
        b = size > 2 ? b.c : b.b;
        continue;
      }
      a = asArray(a);
      b = asArray(b);
    }
    if (Array.isArray(a) && Array.isArray(b) && hasFields(a[0]) && hasFields(b[0])) {
      if (!total || a !== b) {
        // A float array may have either tag 0 or its own.
        if (a[0] !== b[0] && a[0] % DOUBLE_ARRAY_TAG !== b[0] % DOUBLE_ARRAY_TAG) return a[0] < b[0] ? -1 : 1;
        end = a.length;
        if (end !== b.length) return end < b.length ? -1 : 1;
      }
    } else if (!total || a !== b) {
      if (Array.isArray(a) && a[0] === FORWARD_TAG) {
        a = a[1];
        continue;
      }
      if (Array.isArray(b) && b[0] === FORWARD_TAG) {
        b = b[1];
        continue;
      }
      const order = compareLeaves(a, b, total);
      if (order) return order;
    }
    for (;;) {
      if (i >= end) {
        if (!pending?.length) return 0;
        i = pending.pop();
        b = pending.pop();
        a = pending.pop();
        end = a.length;
      }
      const x = a[i];
      const y = b[i++];
      let order;
      if (typeof x === "number" && typeof y === "number") order = compareNumbers(x, y, total);
      else if (typeof x === "string" && typeof y === "string") order = x === y ? 0 : x < y ? -1 : 1;
      else if (i < end && depth < MAX_DEPTH) order = compareValues(x, y, total, depth + 1);
      else {
        if (i < end && (pending ?? (pending = [])).push(a, b, i) > MAX_PENDING) caml_raise_out_of_memory();
        a = x;
        b = y;
        break;
      }
      if (order) return order;
    }
  }
}

/**
 * Of two objects, or 0 if their tags or sizes differ.
 * @param {any} a
 * @param {any} b
 */
function sizeIfAlike(a, b) {
  const { length } = a;
  return a.t === b.t && length === b.length ? length - 1 : 0;
}

/** @type {typeof compareValues} */
function compareFields(a, b, total, depth) {
  if (typeof a === "number" && typeof b === "number") return compareNumbers(a, b, total);
  if (typeof a === "string" && typeof b === "string") return a === b ? 0 : a < b ? -1 : 1;
  return compareValues(a, b, total, depth);
}

/**
 * Keys are most often tuples of numbers, which this settles in a loop small enough to be inlined.
 * @param {any} a
 * @param {any} b
 * @param {boolean} total
 */
export function compareTuples(a, b, total) {
  if (ifLinked(Block2) && a instanceof Block2 && b instanceof Block2 && (!total || a !== b)) {
    return compareFields(a.a, b.a, total, 1) || compareFields(a.b, b.b, total, 0);
  }
  if (Array.isArray(a) && Array.isArray(b) && a[0] === 0 && b[0] === 0 && a.length === b.length) {
    for (let i = 1; ; i++) {
      if (i === a.length) return 0;
      const x = a[i];
      const y = b[i];
      if (typeof x !== "number" || typeof y !== "number") break;
      if (x < y) return -1;
      if (x > y) return 1;
      if (x !== y) break;
    }
  }
  return compareValues(a, b, total, 0);
}

/**
 * Compares two values that are not both ordinary blocks.
 * @param {any} a
 * @param {any} b
 * @param {boolean} total
 * @returns {number}
 */
function compareLeaves(a, b, total) {
  if (typeof a === "number") {
    if (typeof b === "number") return compareNumbers(a, b, total);
    if (Array.isArray(b)) return -1;
  } else if (Array.isArray(a) && typeof b === "number") return 1;
  if (typeof a === "string" && typeof b === "string") return a === b ? 0 : a < b ? -1 : 1;
  if (a instanceof MlInt64 && b instanceof MlInt64) return caml_int64_compare(a, b);
  if (ifLinked(MlBytes) && isText(a) && isText(b)) return caml_bytes_compare(asBytes(a), asBytes(b));
  if (ifLinked(MlBigarray) && a instanceof MlBigarray && b instanceof MlBigarray) return compareBigarrays(a, b, total);
  if (ifLinked(caml_custom_ops)) {
    const operations = customOperationsOf(a) ?? customOperationsOf(b);
    if (operations && (a?.caml_custom === b?.caml_custom || typeof a === "number" || typeof b === "number")) {
      if (!operations.compare) caml_invalid_argument("compare: abstract value");
      return compareNumbers(operations.compare(a, b, total), 0, total);
    }
  }
  const rank = rankOf(a);
  if (rank !== rankOf(b)) return rank < rankOf(b) ? -1 : 1;
  if (rank === OBJECT_TAG) return compareNumbers(a[2], b[2], total);
  if (typeof a === "function") caml_invalid_argument("compare: functional value");
  if (rank === CONTINUATION_TAG) caml_invalid_argument("compare: continuation value");
  if (rank === ABSTRACT_TAG) caml_invalid_argument("compare: abstract value");
  return a === b ? 0 : compareForeign(a, b, total);
}

/** @param {any} value */
function isText(value) {
  return value instanceof MlBytes || typeof value === "string";
}

/** @param {MlBytes | string} text */
function asBytes(text) {
  return typeof text === "string" ? caml_bytes_of_string(text) : text;
}

/**
 * Orders the kinds of value as their tags do. Other JavaScript values come last.
 * @param {any} value
 * @returns {number}
 */
function rankOf(value) {
  if (Array.isArray(value) && typeof value[0] === "number") return value[0];
  return typeof value === "number" ? -1 : typeof value === "function" ? 247 : typeof value === "string" ? 252 : 256;
}

/** @type {WeakMap<object, number>} */
const serials = new WeakMap();
let nextSerial = 0;

/**
 * Dates and primitives are ordered by value, and other objects by when they were first compared.
 * @param {any} value
 */
function foreignKey(value) {
  if (Object(value) !== value || value instanceof Date) return value?.valueOf();
  if (!serials.has(value)) serials.set(value, nextSerial++);
  return serials.get(value);
}

/**
 * @param {any} a
 * @param {any} b
 * @param {boolean} total
 */
function compareForeign(a, b, total) {
  // A stub's objects may order themselves. That member is linked whenever a stub names `compare`.
  if (ifLinked(MlInt64$compare) && a?.compare && b?.compare) return compareNumbers(a.compare(b, total), 0, total);
  const rank = (/** @type {any} */ value) => (value === null ? "" : typeof value);
  if (rank(a) !== rank(b)) return rank(a) < rank(b) ? -1 : 1;
  return typeof a === "symbol" ? 1 : compareNumbers(foreignKey(a), foreignKey(b), total);
}

/**
 * @blocks _
 * @inspects
 * @param {any} a
 * @param {any} b
 */
export function caml_compare(a, b) {
  if (typeof a === "number" && typeof b === "number") return compareNumbers(a, b, true);
  if (typeof a === "string" && typeof b === "string") return a === b ? 0 : a < b ? -1 : 1;
  return compareTuples(a, b, true);
}

/** The compiler's name for it where one operand is an integer or a string, so that it cannot raise. */
export const caml_compare_with_leaf = caml_compare;

/**
 * @blocks _
 * @inspects
 * @param {any} a
 * @param {any} b
 */
export function caml_equal(a, b) {
  if (typeof a === "number" && typeof b === "number") return a === b ? 1 : 0;
  if (typeof a === "string" && typeof b === "string") return a === b ? 1 : 0;
  return compareTuples(a, b, false) ? 0 : 1;
}

/**
 * @blocks _
 * @inspects
 * @param {any} a
 * @param {any} b
 */
export function caml_notequal(a, b) {
  return 1 - caml_equal(a, b);
}

/**
 * @blocks _
 * @inspects
 * @param {any} a
 * @param {any} b
 */
export function caml_lessthan(a, b) {
  return (typeof a === "number" && typeof b === "number" ? a < b : compareTuples(a, b, false) < 0) ? 1 : 0;
}

/**
 * @blocks _
 * @inspects
 * @param {any} a
 * @param {any} b
 */
export function caml_lessequal(a, b) {
  return (typeof a === "number" && typeof b === "number" ? a <= b : compareTuples(a, b, false) <= 0) ? 1 : 0;
}

/**
 * @blocks _
 * @inspects
 * @param {any} a
 * @param {any} b
 */
export function caml_greaterthan(a, b) {
  return caml_lessthan(b, a);
}

/**
 * @blocks _
 * @inspects
 * @param {any} a
 * @param {any} b
 */
export function caml_greaterequal(a, b) {
  return caml_lessequal(b, a);
}
