// Custom blocks: JavaScript values whose `caml_custom` property names an entry of `caml_custom_ops`.

/**
 * @typedef {object} CustomOperations
 * @property {(a: any, b: any, total: boolean) => number} [compare] NaN if unordered; one side may be a number
 * @property {(value: any) => number} [hash]
 * @property {(writer: any, value: any, sizes: number[]) => void} [serialize] sets the 32-bit and 64-bit sizes
 * @property {(reader: any, size: number[]) => any} [deserialize]
 * @property {number} [fixed_length]
 */

/**
 * Filled by stubs. Int64 and bigarrays are handled directly, so that a program links only what it uses of them.
 * @type {Record<string, CustomOperations | undefined>}
 */
export const caml_custom_ops = {};

/**
 * @blocks _
 * @pure
 * @param {any} value
 * @returns {string}
 */
export function caml_custom_identifier(value) {
  return value?.caml_custom ?? "";
}

/** @param {any} value */
export function customOperationsOf(value) {
  return caml_custom_ops[value?.caml_custom];
}
