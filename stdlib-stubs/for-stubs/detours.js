// A stub that replaces a function expects the calls that js_of_ocaml's runtime would make, and ours takes short cuts.
// So `a$via$b` stands in for `a` when a stub replaces `b`, or when `b` has such a stand-in itself.

import {
  caml_array_append,
  caml_array_blit,
  caml_array_concat,
  caml_array_fill,
  caml_array_make,
  caml_array_sub,
  caml_check_bound,
} from "../../runtime-js/array.js";
import { caml_uint8_array_of_string } from "../../runtime-js/byte-array.js";
import {
  MlBytes,
  arrayToRead,
  caml_bytes_lessequal,
  caml_bytes_lessthan,
  caml_bytes_unsafe_get,
  caml_bytes_unsafe_set,
  caml_fill_bytes,
  caml_uint8_array_of_bytes,
} from "../../runtime-js/bytes.js";
import {
  caml_exn_Division_by_zero,
  caml_exn_End_of_file,
  caml_exn_Failure,
  caml_exn_Invalid_argument,
  caml_exn_Not_found,
  caml_exn_Sys_error,
  caml_raise_constant,
  caml_raise_with_arg,
  caml_raise_with_string,
} from "../../runtime-js/exceptions.js";
import { caml_signbit_float } from "../../runtime-js/float.js";
import { caml_div, caml_int32_bswap, caml_int_compare, caml_mod } from "../../runtime-js/int.js";
import { caml_int64_of_int32, caml_int64_to_int32 } from "../../runtime-js/int64.js";
import {
  caml_jsstring_of_string,
  caml_string_lessequal,
  caml_string_lessthan,
  caml_string_of_jsbytes,
  caml_string_of_jsstring,
} from "../../runtime-js/string.js";
import { caml_format_int } from "../format-int.js";
import { caml_gc_quick_stat } from "../gc.js";
import { caml_ml_output, caml_ml_output_bytes, writeToChannel } from "../io/output.js";
import { caml_input_value } from "../marshal/index.js";
import { caml_int_of_string } from "../parse-number.js";
import { caml_sys_exit } from "../program.js";
import { caml_sys_getcwd } from "../sys/files.js";
import { caml_sys_getenv } from "../sys/process.js";
import { caml_ephe_blit_key, caml_ephe_check_key, caml_ephe_get_key, caml_ephe_get_key_copy } from "../weak.js";
import { caml_ml_output_ta, jsoo_sys_getenv } from "./system.js";
import { caml_bytes_bound_error, caml_string_bound_error } from "./text.js";
import {
  caml_compare_val,
  caml_fatal_uncaught_exception,
  caml_format_exception,
  caml_maybe_attach_backtrace,
} from "./values.js";

// Raising.

/** @type {(message: string) => never} */
export const caml_failwith$via$caml_raise_with_string = (message) => caml_raise_with_string(caml_exn_Failure, message);

/** @type {(message: string) => never} */
export const caml_invalid_argument$via$caml_raise_with_string = (message) =>
  caml_raise_with_string(caml_exn_Invalid_argument, message);

export const caml_raise_with_string$via$caml_raise_with_arg = caml_raise_with_arg;

/** @type {(message: string) => never} */
export const caml_raise_sys_error$via$caml_raise_with_arg = (message) => caml_raise_with_arg(caml_exn_Sys_error, message);

/** @type {(constructor: any, argument: any) => never} */
export const caml_raise_with_arg$via$caml_maybe_attach_backtrace = (constructor, argument) => {
  throw caml_maybe_attach_backtrace([0, constructor, argument], 1);
};

export const caml_raise_end_of_file$via$caml_raise_constant = () => caml_raise_constant(caml_exn_End_of_file);
export const caml_raise_not_found$via$caml_raise_constant = () => caml_raise_constant(caml_exn_Not_found);
export const caml_raise_zero_divide$via$caml_raise_constant = () => caml_raise_constant(caml_exn_Division_by_zero);

/** @type {(exception: any) => void} */
export const reportUncaught$via$caml_fatal_uncaught_exception = (exception) =>
  caml_fatal_uncaught_exception(exception.js_error || exception);

export const describeException$via$caml_format_exception = caml_format_exception;

// Bounds.

/** @type {(array: any[], index: number) => any} */
export const caml_array_get$via$caml_check_bound = (array, index) => caml_check_bound(array, index)[index + 1];

/** @type {(array: any[], index: number, value: any) => number} */
export const caml_array_set$via$caml_check_bound = (array, index, value) => {
  caml_check_bound(array, index)[index + 1] = value;
  return 0;
};

/** @type {(s: string, i: number) => number} */
export const caml_string_get$via$caml_string_bound_error = (s, i) =>
  i >>> 0 < s.length ? s.charCodeAt(i) : caml_string_bound_error();

/** @type {(b: MlBytes, i: number) => number} */
export const caml_bytes_get$via$caml_bytes_bound_error = (b, i) =>
  i >>> 0 < b.l ? caml_bytes_unsafe_get(b, i) : caml_bytes_bound_error();

/** @type {(b: MlBytes, i: number, byte: number) => number} */
export const caml_bytes_set$via$caml_bytes_bound_error = (b, i, byte) =>
  i >>> 0 < b.l ? caml_bytes_unsafe_set(b, i, byte) : caml_bytes_bound_error();

// Comparison.

/** @typedef {(a: any, b: any) => number} Comparison */

/** @type {Comparison} */
export const caml_compare$via$caml_compare_val = (a, b) => caml_compare_val(a, b, true);
/** @type {Comparison} */
export const caml_equal$via$caml_compare_val = (a, b) => +(caml_compare_val(a, b, false) === 0);
/** @type {Comparison} */
export const caml_notequal$via$caml_compare_val = (a, b) => +(caml_compare_val(a, b, false) !== 0);
/** @type {Comparison} */
export const caml_lessthan$via$caml_compare_val = (a, b) => +(caml_compare_val(a, b, false) < 0);
/** @type {Comparison} */
export const caml_lessequal$via$caml_compare_val = (a, b) => +(caml_compare_val(a, b, false) <= 0);
/** @type {Comparison} */
export const caml_greaterthan$via$caml_compare_val = (a, b) => +(caml_compare_val(a, b, false) > 0);
/** @type {Comparison} */
export const caml_greaterequal$via$caml_compare_val = (a, b) => +(caml_compare_val(a, b, false) >= 0);
/** @type {Comparison} */
export const caml_string_greaterthan$via$caml_string_lessthan = (a, b) => caml_string_lessthan(b, a);
/** @type {Comparison} */
export const caml_string_greaterequal$via$caml_string_lessequal = (a, b) => caml_string_lessequal(b, a);
/** @type {Comparison} */
export const caml_bytes_greaterthan$via$caml_bytes_lessthan = (a, b) => caml_bytes_lessthan(b, a);
/** @type {Comparison} */
export const caml_bytes_greaterequal$via$caml_bytes_lessequal = (a, b) => caml_bytes_lessequal(b, a);

// Output.

/** @type {(channel: any, byte: number) => number} */
export const caml_ml_output_char$via$caml_ml_output = (channel, byte) =>
  caml_ml_output(channel, String.fromCharCode(byte & 255), 0, 1);

/** @type {(channel: any, s: string, start: number, length: number) => number} */
export const caml_ml_output$via$caml_ml_output_bytes = (channel, s, start, length) =>
  caml_ml_output_bytes(channel, new MlBytes(s, s.length), start, length);

/** @type {(channel: any, b: MlBytes, start: number, length: number) => number} */
export const caml_ml_output_bytes$via$caml_ml_output_ta = (channel, b, start, length) =>
  caml_ml_output_ta(channel, arrayToRead(b), start, length);

/**
 * The other way round: a replaced `caml_ml_output` may end by calling this, so this must not call it back.
 * @type {(channel: any, b: MlBytes, start: number, length: number) => number}
 */
export const caml_ml_output_bytes$via$caml_ml_output = (channel, b, start, length) =>
  writeToChannel(channel, arrayToRead(b), start, length);

// The environment.

/**
 * @blocks -> ()
 * @type {(variable: string) => any}
 */
export const caml_sys_getenv_opt$via$jsoo_sys_getenv = (variable) => {
  const value = jsoo_sys_getenv(caml_jsstring_of_string(variable));
  return value === undefined ? 0 : [0, caml_string_of_jsstring(value)];
};

// Second names of one function.

export const caml_fill_string$via$caml_fill_bytes = caml_fill_bytes;
export const caml_int32_compare$via$caml_int_compare = caml_int_compare;
export const caml_nativeint_compare$via$caml_int_compare = caml_int_compare;
export const caml_int32_div$via$caml_div = caml_div;
export const caml_nativeint_div$via$caml_div = caml_div;
export const caml_int32_mod$via$caml_mod = caml_mod;
export const caml_nativeint_mod$via$caml_mod = caml_mod;
export const caml_int32_format$via$caml_format_int = caml_format_int;
export const caml_nativeint_format$via$caml_format_int = caml_format_int;

/** @param {number} n */
export const decimalOfInt$via$caml_format_int = (n) => caml_format_int("%d", n);
export const caml_int32_of_string$via$caml_int_of_string = caml_int_of_string;
export const caml_nativeint_of_string$via$caml_int_of_string = caml_int_of_string;
export const caml_int64_of_int$via$caml_int64_of_int32 = caml_int64_of_int32;
export const caml_int64_of_nativeint$via$caml_int64_of_int32 = caml_int64_of_int32;
export const caml_int64_to_int$via$caml_int64_to_int32 = caml_int64_to_int32;
export const caml_int64_to_nativeint$via$caml_int64_to_int32 = caml_int64_to_int32;
export const caml_nativeint_bswap$via$caml_int32_bswap = caml_int32_bswap;
export const caml_signbit$via$caml_signbit_float = caml_signbit_float;
export const caml_weak_blit$via$caml_ephe_blit_key = caml_ephe_blit_key;
export const caml_weak_check$via$caml_ephe_check_key = caml_ephe_check_key;
export const caml_weak_get$via$caml_ephe_get_key = caml_ephe_get_key;
export const caml_weak_get_copy$via$caml_ephe_get_key_copy = caml_ephe_get_key_copy;
export const caml_js_to_byte_string$via$caml_string_of_jsbytes = caml_string_of_jsbytes;
export const caml_new_string$via$caml_string_of_jsbytes = caml_string_of_jsbytes;
export const caml_js_from_string$via$caml_jsstring_of_string = caml_jsstring_of_string;
export const caml_js_to_string$via$caml_string_of_jsstring = caml_string_of_jsstring;
export const caml_array_of_string$via$caml_uint8_array_of_string = caml_uint8_array_of_string;
export const caml_array_of_bytes$via$caml_uint8_array_of_bytes = caml_uint8_array_of_bytes;
export const caml_make_vect$via$caml_array_make = caml_array_make;
export const caml_floatarray_sub$via$caml_array_sub = caml_array_sub;
export const caml_uniform_array_sub$via$caml_array_sub = caml_array_sub;
export const caml_floatarray_append$via$caml_array_append = caml_array_append;
export const caml_uniform_array_append$via$caml_array_append = caml_array_append;
export const caml_floatarray_concat$via$caml_array_concat = caml_array_concat;
export const caml_floatarray_blit$via$caml_array_blit = caml_array_blit;
export const caml_uniform_array_blit$via$caml_array_blit = caml_array_blit;
export const caml_floatarray_fill$via$caml_array_fill = caml_array_fill;
export const caml_uniform_array_fill$via$caml_array_fill = caml_array_fill;
export const caml_input_value_to_outside_heap$via$caml_input_value = caml_input_value;
export const caml_sys_unsafe_getenv$via$caml_sys_getenv = caml_sys_getenv;
export const caml_gc_stat$via$caml_gc_quick_stat = caml_gc_quick_stat;
export const caml_unix_exit$via$caml_sys_exit = caml_sys_exit;
/** @blocks _ */
export const caml_unix_getcwd$via$caml_sys_getcwd = caml_sys_getcwd;
