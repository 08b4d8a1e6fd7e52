// Blocks as such: their special tags, and making one of a given size.

export const FORCING_TAG = 244;
export const CONTINUATION_TAG = 245;
export const LAZY_TAG = 246;
export const CLOSURE_TAG = 247;
export const OBJECT_TAG = 248;
export const FORWARD_TAG = 250;
export const ABSTRACT_TAG = 251;
export const STRING_TAG = 252;
export const DOUBLE_TAG = 253;
export const DOUBLE_ARRAY_TAG = 254;
export const CUSTOM_TAG = 255;

/**
 * A block of zeros for each small size. A copy has no holes and no spare room, like a literal.
 * @type {any[][]}
 */
const templates = [];

/**
 * @pure
 * @param {number} tag
 * @param {number} size
 * @returns {any[]}
 */
export function newBlock(tag, size) {
  const block = size < 256 ? (templates[size] ?? (templates[size] = zeros(size))).slice() : zeros(size);
  block[0] = tag;
  return block;
}

/** @param {number} size */
function zeros(size) {
  const block = [0];
  while (size--) block.push(0);
  return block;
}
