// Generated code makes its small blocks here rather than by literals of its own.
//
// An engine keeps a record for each literal of what its elements have been, and makes arrays of another class while they
// are all integers. With one literal for each size all blocks soon have one class, so code that reads them sees only that
// one, is optimised sooner and is thrown away less often.

/** @typedef {(...fields: any[]) => any[]} Constructor */

/** @type {Constructor} */
export const block1 = (a) => [0, a];

/** @type {Constructor} */
export const block2 = (a, b) => [0, a, b];

/** @type {Constructor} */
export const block3 = (a, b, c) => [0, a, b, c];

/** @type {Constructor} */
export const block4 = (a, b, c, d) => [0, a, b, c, d];

/** @type {Constructor} */
export const block5 = (a, b, c, d, e) => [0, a, b, c, d, e];

/** @type {Constructor} */
export const block6 = (a, b, c, d, e, f) => [0, a, b, c, d, e, f];

/** @type {Constructor} */
export const block7 = (a, b, c, d, e, f, g) => [0, a, b, c, d, e, f, g];

/** @type {Constructor} */
export const block8 = (a, b, c, d, e, f, g, h) => [0, a, b, c, d, e, f, g, h];

/** @type {Constructor} */
export const tagged1 = (tag, a) => [tag, a];

/** @type {Constructor} */
export const tagged2 = (tag, a, b) => [tag, a, b];

/** @type {Constructor} */
export const tagged3 = (tag, a, b, c) => [tag, a, b, c];

/** @type {Constructor} */
export const tagged4 = (tag, a, b, c, d) => [tag, a, b, c, d];

/** @type {Constructor} */
export const tagged5 = (tag, a, b, c, d, e) => [tag, a, b, c, d, e];

/** @type {Constructor} */
export const tagged6 = (tag, a, b, c, d, e, f) => [tag, a, b, c, d, e, f];

/** @type {Constructor} */
export const tagged7 = (tag, a, b, c, d, e, f, g) => [tag, a, b, c, d, e, f, g];

/** @type {Constructor} */
export const tagged8 = (tag, a, b, c, d, e, f, g, h) => [tag, a, b, c, d, e, f, g, h];
