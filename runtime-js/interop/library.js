// The rest of what the js_of_ocaml library asks for: errors, the page, and how the program was built.

import { framesOf } from "../boundary.js";
import { JSOO_LIBRARY_VERSION, ifLinked } from "../config.js";
import { caml_failwith } from "../exceptions.js";
import { caml_string_of_jsstring } from "../string.js";
import { unwindTo } from "../trail.js";

/** @typedef {import("../backtrace.js").Exception} Exception */

/**
 * @param {Exception} exception
 * @reads
 */
export function caml_js_error_of_exception(exception) {
  const frames = ifLinked(unwindTo) && !exception.js_error && framesOf(exception);
  if (frames) return Object.assign(new Error("OCaml exception"), { stack: `Error: OCaml exception${frames}` });
  return exception.js_error || null;
}

/**
 * @param {Exception} exception
 * @reads
 */
export function caml_js_error_option_of_exception(exception) {
  const error = caml_js_error_of_exception(exception);
  return error ? [0, error] : 0;
}

/**
 * @param {Exception} exception
 * @param {number} force
 */
export function caml_exn_with_js_backtrace(exception, force) {
  // A constant exception is shared by all who raise it, so what it carries may be stale.
  if (force || !exception.js_error || exception[0] === 248) exception.js_error = new Error("OCaml exception");
  return exception;
}

/** @param {any} value */
export function caml_throw_js_exception(value) {
  throw value;
}

/**
 * Where there is none, every method does nothing.
 * @pure
 */
export function caml_js_get_console() {
  return globalThis.console ?? new Proxy({}, { get: () => () => {} });
}

export function caml_xmlhttprequest_create() {
  return globalThis.XMLHttpRequest ? new XMLHttpRequest() : caml_failwith("Cannot create a XMLHttpRequest");
}

/**
 * Internet Explorer cannot run ES2020.
 * @blocks _
 * @pure
 */
export function caml_js_on_ie() {
  return false;
}

/**
 * @blocks _
 * @param {string} text
 * @pure
 */
export function caml_js_html_escape(text) {
  return text.replace(/&/g, "&amp;").replace(/</g, "&lt;").replace(/"/g, "&quot;");
}

/**
 * Decodes one entity, given without its "&" and ";".
 * @param {string} entity
 */
export function caml_js_html_entities(entity) {
  // The check keeps markup away from `innerHTML`.
  if (!/^#?[0-9a-z]+$/i.test(entity)) {
    return JSOO_LIBRARY_VERSION >= 600 ? null : caml_failwith("Invalid entity " + caml_string_of_jsstring(entity));
  }
  const element = document.createElement("p");
  element.innerHTML = `&${entity};`;
  return element.textContent;
}

/**
 * @blocks _
 * @pure
 */
export function caml_jsoo_flags_use_js_string() {
  return 1;
}

/**
 * Effects work, but the library is asking whether closures take a continuation, and ours do not.
 * @pure
 */
export function caml_jsoo_flags_effects() {
  return JSOO_LIBRARY_VERSION >= 600 ? "disabled" : 0;
}

/** @pure */
export function caml_jsoo_build_config() {
  return "effects=disabled";
}
