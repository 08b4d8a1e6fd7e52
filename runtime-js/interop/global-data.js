// The table in which stubs look up predefined exceptions.

import {
  caml_exn_Assert_failure,
  caml_exn_Division_by_zero,
  caml_exn_End_of_file,
  caml_exn_Failure,
  caml_exn_Invalid_argument,
  caml_exn_Match_failure,
  caml_exn_Not_found,
  caml_exn_Out_of_memory,
  caml_exn_Stack_overflow,
  caml_exn_Sys_blocked_io,
  caml_exn_Sys_error,
  caml_exn_Undefined_recursive_module,
} from "../exceptions.js";

/** In the order of their global slots. */
export const predefinedExceptions = [
  caml_exn_Out_of_memory,
  caml_exn_Sys_error,
  caml_exn_Failure,
  caml_exn_Invalid_argument,
  caml_exn_End_of_file,
  caml_exn_Division_by_zero,
  caml_exn_Not_found,
  caml_exn_Match_failure,
  caml_exn_Stack_overflow,
  caml_exn_Sys_blocked_io,
  caml_exn_Assert_failure,
  caml_exn_Undefined_recursive_module,
];

/** Each is there under both of the keys that stubs have used. Compilation units are not: they are optimised away. */
export const caml_global_data = Object.fromEntries(
  ["", "predef:"].flatMap((prefix) => predefinedExceptions.map((constructor) => [prefix + constructor[1], constructor])),
);
