/* global caml_jsstring_of_string */
/* exported storage_get_int, storage_set_int */

//Provides: storage_get_int mutable
//Requires: caml_jsstring_of_string
/**
 * @param {string} key an OCaml string
 * @returns {0 | [0, number]} an OCaml `int option`
 */
function storage_get_int(key) {
  var value = parseInt(globalThis.localStorage.getItem(caml_jsstring_of_string(key)) || "", 10);
  return Number.isNaN(value) ? 0 : [0, value | 0];
}

//Provides: storage_set_int
//Requires: caml_jsstring_of_string
/**
 * @param {string} key an OCaml string
 * @param {number} value
 * @returns {0} OCaml's `()`
 */
function storage_set_int(key, value) {
  globalThis.localStorage.setItem(caml_jsstring_of_string(key), String(value));
  return 0;
}
