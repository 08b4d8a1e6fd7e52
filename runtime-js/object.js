// Objects: their ids, which exception constructors share, and method lookup.
//
// A method table holds its count of public methods at index 1, then from index 3 a closure and a label for each,
// sorted by label.

let nextId = 0;

export function caml_fresh_oo_id() {
  return nextId++;
}

/**
 * @blocks a -> a
 * @param {any[]} object
 */
export function caml_set_oo_id(object) {
  object[2] = nextId++;
  return object;
}

/**
 * The index of the first label that is not smaller, or of the last.
 * @param {any[]} methods
 * @param {number} label
 */
function findLabel(methods, label) {
  let low = 0;
  for (let high = methods[1] - 1; low < high;) {
    const middle = (low + high) >> 1;
    if (methods[4 + 2 * middle] < label) low = middle + 1;
    else high = middle;
  }
  return 4 + 2 * low;
}

/**
 * @blocks ([a]) -> a
 * @reads
 * @param {any[]} object
 * @param {number} label
 * @returns {any} 0 if there is no such method
 */
export function caml_get_public_method(object, label) {
  const methods = object[1];
  const index = findLabel(methods, label);
  return methods[index] === label ? methods[index - 1] : 0;
}

/** Where each call site last found its label. It is only a guess, so sites may share a slot. */
const lastIndex = new Int32Array(1024).fill(4);

/**
 * @blocks ([a]) -> a
 * @reads
 * @param {any[]} object
 * @param {number} label
 * @param {number} site
 */
export function caml_get_cached_method(object, label, site) {
  const methods = object[1];
  let index = lastIndex[site & 1023];
  if (index > 2 + 2 * methods[1] || methods[index] !== label)
    index = lastIndex[site & 1023] = findLabel(methods, label);
  return methods[index - 1];
}
