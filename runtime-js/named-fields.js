// Blocks whose fields have names: objects, and arrays with a prototype that names their elements. See docs/layout.md.

import { DOUBLE_ARRAY_TAG } from "./block.js";
import { ifLinked } from "./config.js";

/** The tag's and then each field's, as in src/ir/layout.rs. */
export const NAMES = "tabcdefghijklmnopqrsuvwxyzABCDEFG";

/**
 * Makes the instances of a class lead from names to indices, or the other way. With the methods of arrays, that lets the
 * runtime treat any block as one.
 * @param {any} Class
 * @param {boolean} fromNames
 */
function translating(Class, fromNames) {
  const prototype = Object.setPrototypeOf(Class.prototype, Array.prototype);
  // What those methods make is then a plain array.
  delete prototype.constructor;
  [...NAMES].forEach((name, index) => {
    const target = fromNames ? index : name;
    Object.defineProperty(prototype, fromNames ? name : index, {
      get() {
        return this[target];
      },
      set(value) {
        this[target] = value;
      },
    });
  });
  return Class;
}

/**
 * What every object that stands for a block is an instance of. Reading one by index takes a hundred nanoseconds, so
 * what must be quick uses `asArray`.
 * @type {new () => any}
 */
export const ObjectBlock = translating(class {}, false);

/** @type {ArrayConstructor} */
export const DualArray = translating(class extends Array {}, true);

/**
 * Gives names to the fields of an array. Nothing reads floats by name.
 * @template T
 * @param {T} value
 * @returns {T}
 */
export function dual(value) {
  const lacksNames = Array.isArray(value) && !hasNames(value) && value[0] !== DOUBLE_ARRAY_TAG;
  return lacksNames ? Object.setPrototypeOf(value, DualArray.prototype) : value;
}

/**
 * The same for an array that nothing else has seen. Copying a short one is several times as quick as changing its prototype.
 * @param {any} value
 */
export function dualCopy(value) {
  if (!Array.isArray(value) || value.length > 64 || value[0] === DOUBLE_ARRAY_TAG) return dual(value);
  const copy = new DualArray(value.length);
  for (let i = 0; i < value.length; i++) copy[i] = value[i];
  return copy;
}

/** @param {any} value data that the runtime has made */
export function dualThroughout(value) {
  for (const pending = [value]; pending.length; ) {
    const part = pending.pop();
    if (Array.isArray(part) && !hasNames(part)) for (const field of dual(part)) pending.push(field);
  }
  return value;
}

/** @param {any} block */
export function hasNames(block) {
  return (ifLinked(ObjectBlock) || ifLinked(DualArray)) && block.t !== undefined;
}

/**
 * @param {any} value
 * @returns {value is any[]}
 */
export function isBlock(value) {
  return ifLinked(ObjectBlock) ? Array.isArray(value) || isObjectBlock(value) : Array.isArray(value);
}

/** @param {any} value */
export function isObjectBlock(value) {
  return !!ifLinked(ObjectBlock) && value instanceof ObjectBlock;
}

/**
 * @param {any} block
 * @returns {number}
 */
export function tagOf(block) {
  return ifLinked(ObjectBlock) && !Array.isArray(block) ? block.t : block[0];
}

/**
 * @param {any} block
 * @param {number} tag
 */
export function setTag(block, tag) {
  if (ifLinked(ObjectBlock) && !Array.isArray(block)) block.t = tag;
  else block[0] = tag;
  return 0;
}

/**
 * @param {any} block
 * @param {number} slot 1 for the first field
 */
export function fieldOf(block, slot) {
  return ifLinked(ObjectBlock) && !Array.isArray(block) ? block[NAMES[slot]] : block[slot];
}

/**
 * @param {any} block
 * @param {number} slot 1 for the first field
 * @param {any} value
 */
export function setField(block, slot, value) {
  if (ifLinked(ObjectBlock) && !Array.isArray(block)) block[NAMES[slot]] = value;
  else block[slot] = value;
}

/**
 * For reading only: an object is copied, and anything else is left as it is.
 * @param {any} value
 * @returns {any}
 */
export function asArray(value) {
  return isObjectBlock(value) ? arrayOfObject(value) : value;
}

/**
 * Each branch meets few classes, so the engine reads its fields directly.
 * @param {any} block
 */
function arrayOfObject(block) {
  const { length } = block;
  if (length < 3) return [block.t, block.a];
  if (length < 4) return [block.t, block.a, block.b];
  if (length < 5) return [block.t, block.a, block.b, block.c];
  const array = [block.t, block.a, block.b, block.c, block.d];
  for (let i = 5; i < length; i++) array.push(block[NAMES[i]]);
  return array;
}

/**
 * `slice`, which is thirty times as slow on a block that has names.
 * @param {any[]} block
 * @param {number} start
 * @param {number} end
 * @param {boolean} keepsNames
 */
export function sliceOfBlock(block, start, end, keepsNames) {
  if (!hasNames(block)) return block.slice(start, end);
  const source = asArray(block);
  const part = keepsNames ? new DualArray(end - start) : Array.call(null, end - start);
  for (let i = start; i < end; i++) part[i - start] = source[i];
  return part;
}
