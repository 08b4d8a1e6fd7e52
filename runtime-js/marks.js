// What generated code notes on a closure as it makes it: its arity, and that it takes part in chains of tail calls.

/** @typedef {import("./apply.js").Closure} Closure */
/** @typedef {(f: Closure) => Closure} Mark */

/** @type {Mark} */
export const takes1 = (f) => ((f.l = 1), f);

/** @type {Mark} */
export const takes2 = (f) => ((f.l = 2), f);

/** @type {Mark} */
export const takes3 = (f) => ((f.l = 3), f);

/** @type {Mark} */
export const takes4 = (f) => ((f.l = 4), f);

/** @type {Mark} */
export const takes5 = (f) => ((f.l = 5), f);

/** @type {Mark} */
export const takes6 = (f) => ((f.l = 6), f);

/** @type {Mark} */
export const chains = (f) => ((f.l = f.length), (f.t = f));

/** @type {Mark} */
export const chains1 = (f) => ((f.l = 1), (f.t = f));

/** @type {Mark} */
export const chains2 = (f) => ((f.l = 2), (f.t = f));

/** @type {Mark} */
export const chains3 = (f) => ((f.l = 3), (f.t = f));

/** @type {Mark} */
export const chains4 = (f) => ((f.l = 4), (f.t = f));

/** @type {Mark} */
export const chains5 = (f) => ((f.l = 5), (f.t = f));

/** @type {Mark} */
export const chains6 = (f) => ((f.l = 6), (f.t = f));
