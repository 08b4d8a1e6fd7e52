// The order of numbers, with and without a place for NaN.

/** The fourth result, beside -1, 0 and 1: a NaN was met in a comparison that is not total. */
export const UNORDERED = 2;

/**
 * @param {number} a
 * @param {number} b
 * @param {boolean} total
 */
export function compareNumbers(a, b, total) {
  if (a < b) return -1;
  if (a > b) return 1;
  if (a === b) return 0;
  return total ? (a === a ? 1 : 0) - (b === b ? 1 : 0) : UNORDERED;
}
