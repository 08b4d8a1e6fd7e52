// Generated code makes its small blocks here rather than by literals of its own.
//
// An engine keeps a record for each literal of what its elements have been, and makes arrays of another class while they
// are all integers. With one literal for each size all blocks soon have one class, so code that reads them sees only that
// one, is optimised sooner and is thrown away less often.
//
// The last field comes first, which is the order in which OCaml computes them.

/** @typedef {(...fields: any[]) => any[]} Constructor */

/** @type {Constructor} */
export const block1 = (a) => [0, a];

/** @type {Constructor} */
export const block2 = (b, a) => [0, a, b];

/** @type {Constructor} */
export const block3 = (c, b, a) => [0, a, b, c];

/** @type {Constructor} */
export const block4 = (d, c, b, a) => [0, a, b, c, d];

/** @type {Constructor} */
export const block5 = (e, d, c, b, a) => [0, a, b, c, d, e];

/** @type {Constructor} */
export const block6 = (f, e, d, c, b, a) => [0, a, b, c, d, e, f];

/** @type {Constructor} */
export const block7 = (g, f, e, d, c, b, a) => [0, a, b, c, d, e, f, g];

/** @type {Constructor} */
export const block8 = (h, g, f, e, d, c, b, a) => [0, a, b, c, d, e, f, g, h];

/** @type {Constructor} */
export const tagged1 = (tag, a) => [tag, a];

/** @type {Constructor} */
export const tagged2 = (tag, b, a) => [tag, a, b];

/** @type {Constructor} */
export const tagged3 = (tag, c, b, a) => [tag, a, b, c];

/** @type {Constructor} */
export const tagged4 = (tag, d, c, b, a) => [tag, a, b, c, d];

/** @type {Constructor} */
export const tagged5 = (tag, e, d, c, b, a) => [tag, a, b, c, d, e];

/** @type {Constructor} */
export const tagged6 = (tag, f, e, d, c, b, a) => [tag, a, b, c, d, e, f];

/** @type {Constructor} */
export const tagged7 = (tag, g, f, e, d, c, b, a) => [tag, a, b, c, d, e, f, g];

/** @type {Constructor} */
export const tagged8 = (tag, h, g, f, e, d, c, b, a) => [tag, a, b, c, d, e, f, g, h];
