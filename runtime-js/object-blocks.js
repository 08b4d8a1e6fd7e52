// The classes of the blocks that are objects. One serves every block of a size, so that polymorphic code sees few.
//
// Tag 0 and the length are on the prototype. The small classes take their last field first, which is the order in which
// OCaml computes them.

import { FORCING_TAG, newBlock } from "./block.js";
import { ObjectBlock, dual } from "./named-fields.js";

/** @typedef {new (...fields: any[]) => any} BlockClass */

/**
 * @param {number} size
 * @param {(this: any, ...fields: any[]) => void} fill
 * @returns {BlockClass}
 */
function blockClass(size, fill) {
  /** @type {any} */
  const Class = fill;
  Object.assign((Class.prototype = Object.create(ObjectBlock.prototype)), { t: 0, length: size + 1 });
  // An engine guesses what each field holds, and throws code away when it is wrong. After these it expects anything.
  new Class();
  new Class(...newBlock(0, size));
  return Class;
}

export const Block1 = blockClass(1, function (a) {
  this.a = a;
});

export const Block2 = blockClass(2, function (b, a) {
  this.a = a; this.b = b;
});

export const Block3 = blockClass(3, function (c, b, a) {
  this.a = a; this.b = b; this.c = c;
});

export const Block4 = blockClass(4, function (d, c, b, a) {
  this.a = a; this.b = b; this.c = c; this.d = d;
});

export const Block5 = blockClass(5, function (e, d, c, b, a) {
  this.a = a; this.b = b; this.c = c; this.d = d; this.e = e;
});

export const Block6 = blockClass(6, function (f, e, d, c, b, a) {
  this.a = a; this.b = b; this.c = c; this.d = d; this.e = e; this.f = f;
});

export const Block7 = blockClass(7, function (g, f, e, d, c, b, a) {
  this.a = a; this.b = b; this.c = c; this.d = d; this.e = e; this.f = f; this.g = g;
});

export const Block8 = blockClass(8, function (h, g, f, e, d, c, b, a) {
  this.a = a; this.b = b; this.c = c; this.d = d; this.e = e; this.f = f; this.g = g; this.h = h;
});

export const Tagged1 = blockClass(1, function (t, a) {
  this.t = t; this.a = a;
});

export const Tagged2 = blockClass(2, function (t, b, a) {
  this.t = t; this.a = a; this.b = b;
});

export const Tagged3 = blockClass(3, function (t, c, b, a) {
  this.t = t; this.a = a; this.b = b; this.c = c;
});

export const Tagged4 = blockClass(4, function (t, d, c, b, a) {
  this.t = t; this.a = a; this.b = b; this.c = c; this.d = d;
});

// Each of these serves several sizes.

export const WideTagged = blockClass(8, function (t, a, b, c, d, e, f, g, h) {
  this.length = arguments.length; this.t = t; this.a = a; this.b = b; this.c = c; this.d = d; this.e = e; this.f = f;
  this.g = g; this.h = h;
});

export const Wide12 = blockClass(12, function (a, b, c, d, e, f, g, h, i, j, k, l) {
  this.length = arguments.length + 1; this.a = a; this.b = b; this.c = c; this.d = d; this.e = e; this.f = f;
  this.g = g; this.h = h; this.i = i; this.j = j; this.k = k; this.l = l;
});

export const Wide16 = blockClass(16, function (a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p) {
  this.length = arguments.length + 1; this.a = a; this.b = b; this.c = c; this.d = d; this.e = e; this.f = f;
  this.g = g; this.h = h; this.i = i; this.j = j; this.k = k; this.l = l; this.m = m; this.n = n; this.o = o;
  this.p = p;
});

export const Wide24 = blockClass(24, function (a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, q, r, s, u, v, w, x, y) {
  this.length = arguments.length + 1; this.a = a; this.b = b; this.c = c; this.d = d; this.e = e; this.f = f;
  this.g = g; this.h = h; this.i = i; this.j = j; this.k = k; this.l = l; this.m = m; this.n = n; this.o = o;
  this.p = p; this.q = q; this.r = r; this.s = s; this.u = u; this.v = v; this.w = w; this.x = x; this.y = y;
});

export const Wide32 = blockClass(32, function (
  a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, q, r, s, u, v, w, x, y, z, A, B, C, D, E, F, G,
) {
  this.length = arguments.length + 1; this.a = a; this.b = b; this.c = c; this.d = d; this.e = e; this.f = f;
  this.g = g; this.h = h; this.i = i; this.j = j; this.k = k; this.l = l; this.m = m; this.n = n; this.o = o;
  this.p = p; this.q = q; this.r = r; this.s = s; this.u = u; this.v = v; this.w = w; this.x = x; this.y = y;
  this.z = z; this.A = A; this.B = B; this.C = C; this.D = D; this.E = E; this.F = F; this.G = G;
});

/**
 * The same block with names, for one that nothing else has seen yet.
 * @param {any} value
 * @returns {any} an integer as it is
 */
export function objectOf(value) {
  const size = value.length - 1;
  const tag = value[0];
  if (size === 1) return tag ? new Tagged1(tag, value[1]) : new Block1(value[1]);
  if (size === 2) return tag ? new Tagged2(tag, value[2], value[1]) : new Block2(value[2], value[1]);
  return dual(value);
}

/**
 * A block to be filled in, which may be a record or an array. A large one is taken for an array.
 * @param {number} tag
 * @param {number} size
 * @returns {any}
 */
export function newNamedBlock(tag, size) {
  if (!size || size > 8 || tag >= FORCING_TAG) return dual(newBlock(tag, size));
  if (tag) return size > 4 ? new WideTagged(...newBlock(tag, size)) : new [Tagged1, Tagged2, Tagged3, Tagged4][size - 1](tag);
  return new [Block1, Block2, Block3, Block4, Block5, Block6, Block7, Block8][size - 1]();
}

/**
 * Makes a constant from the fields that follow a place in an array.
 * @param {any[]} stack
 * @param {number} at
 * @param {number} size
 * @param {number} form the tag, plus 256 for an object or 512 for an array
 */
export function namedBlockAt(stack, at, size, form) {
  const tag = form & 255;
  if (form < 512 && size < 4) {
    const first = stack[at + 1];
    const last = stack[at + size];
    if (size < 2) return tag ? new Tagged1(tag, first) : new Block1(first);
    if (size < 3) return tag ? new Tagged2(tag, last, first) : new Block2(last, first);
    return tag ? new Tagged3(tag, last, stack[at + 2], first) : new Block3(last, stack[at + 2], first);
  }
  const fields = stack.slice(at + 1, at + size + 1);
  if (form > 511) return dual([tag].concat(fields));
  if (tag) return size > 4 ? new WideTagged(tag, ...fields) : new Tagged4(tag, ...fields.reverse());
  if (size < 9) return new [Block4, Block5, Block6, Block7, Block8][size - 4](...fields.reverse());
  return new (size > 24 ? Wide32 : size > 16 ? Wide24 : size > 12 ? Wide16 : Wide12)(...fields);
}

/**
 * @param {any[]} parts the elements, then the tail
 * @returns {any}
 */
export function listOfObjects(parts) {
  return parts.reduceRight((tail, head) => new Block2(tail, head));
}
