// An Int64 as stubs see it: limbs of 24, 24 and 16 bits, and arithmetic as methods.

import {
  MlInt64,
  caml_int64_add,
  caml_int64_and,
  caml_int64_compare,
  caml_int64_create_lo_mi_hi,
  caml_int64_div,
  caml_int64_hi32,
  caml_int64_lo32,
  caml_int64_mod,
  caml_int64_mul,
  caml_int64_neg,
  caml_int64_or,
  caml_int64_shift_left,
  caml_int64_shift_right,
  caml_int64_shift_right_unsigned,
  caml_int64_sub,
  caml_int64_to_float,
  caml_int64_xor,
} from "../../../runtime-js/int64.js";
import { caml_int64_to_bytes, compareUnsigned, divideUnsigned } from "../int64.js";
import { constructorFor, defineField, defineMethod } from "./define.js";

export const MlInt64$forStubs = Object.assign(constructorFor(MlInt64, caml_int64_create_lo_mi_hi), {
  UNSIGNED_MAX: new MlInt64(-1, -1),
  SIGNED_MAX: new MlInt64(-1, 0x7fffffff),
  SIGNED_MIN: new MlInt64(0, 1 << 31),
});

export const MlInt64$lo = defineField(
  MlInt64,
  "lo",
  (n) => n.lw & 0xffffff,
  (n, limb) => (n.lw = (n.lw & ~0xffffff) | (limb & 0xffffff)),
);

export const MlInt64$mi = defineField(
  MlInt64,
  "mi",
  (n) => (n.lw >>> 24) | ((n.hw & 0xffff) << 8),
  (n, limb) => {
    n.lw = (n.lw & 0xffffff) | (limb << 24);
    n.hw = (n.hw & ~0xffff) | ((limb >> 8) & 0xffff);
  },
);

export const MlInt64$hi = defineField(
  MlInt64,
  "hi",
  (n) => n.hw >>> 16,
  (n, limb) => (n.hw = (n.hw & 0xffff) | (limb << 16)),
);

/** @param {MlInt64} n */
function copyOf(n) {
  return new MlInt64(n.lw, n.hw);
}

export const MlInt64$add = defineMethod(MlInt64, "add", caml_int64_add);
export const MlInt64$sub = defineMethod(MlInt64, "sub", caml_int64_sub);
export const MlInt64$mul = defineMethod(MlInt64, "mul", caml_int64_mul);
export const MlInt64$div = defineMethod(MlInt64, "div", caml_int64_div);
export const MlInt64$mod = defineMethod(MlInt64, "mod", caml_int64_mod);
export const MlInt64$neg = defineMethod(MlInt64, "neg", caml_int64_neg);
export const MlInt64$and = defineMethod(MlInt64, "and", caml_int64_and);
export const MlInt64$or = defineMethod(MlInt64, "or", caml_int64_or);
export const MlInt64$xor = defineMethod(MlInt64, "xor", caml_int64_xor);
export const MlInt64$shift_left = defineMethod(MlInt64, "shift_left", caml_int64_shift_left);
export const MlInt64$shift_right = defineMethod(MlInt64, "shift_right", caml_int64_shift_right);
export const MlInt64$shift_right_unsigned = defineMethod(MlInt64, "shift_right_unsigned", caml_int64_shift_right_unsigned);
export const MlInt64$compare = defineMethod(MlInt64, "compare", caml_int64_compare);
export const MlInt64$lo32 = defineMethod(MlInt64, "lo32", caml_int64_lo32);
export const MlInt64$hi32 = defineMethod(MlInt64, "hi32", caml_int64_hi32);
export const MlInt64$ucompare = defineMethod(MlInt64, "ucompare", compareUnsigned);
export const MlInt64$udivmod = defineMethod(MlInt64, "udivmod", divideUnsigned);
export const MlInt64$toInt = defineMethod(MlInt64, "toInt", caml_int64_lo32);
export const MlInt64$toFloat = defineMethod(MlInt64, "toFloat", caml_int64_to_float);
export const MlInt64$toArray = defineMethod(MlInt64, "toArray", caml_int64_to_bytes);
export const MlInt64$isZero = defineMethod(MlInt64, "isZero", (n) => !(n.lw | n.hw));
export const MlInt64$isNeg = defineMethod(MlInt64, "isNeg", (n) => n.hw < 0);
export const MlInt64$slice = defineMethod(MlInt64, "slice", copyOf);
export const MlInt64$copy = defineMethod(MlInt64, "copy", copyOf);

// These two shift in place.

export const MlInt64$lsl1 = defineMethod(MlInt64, "lsl1", (n) => {
  Object.assign(n, caml_int64_shift_left(n, 1));
});

export const MlInt64$lsr1 = defineMethod(MlInt64, "lsr1", (n) => {
  Object.assign(n, caml_int64_shift_right_unsigned(n, 1));
});
