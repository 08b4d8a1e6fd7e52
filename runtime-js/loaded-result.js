// How a phrase hands over its value. It imports nothing, so any module can ask whether a program loads code.

/**
 * The value of the phrase that ran last.
 * @type {any}
 */
export let loadedResult = 0;

/** @param {any} value */
export function setLoadedResult(value) {
  loadedResult = value;
}
