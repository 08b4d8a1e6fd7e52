// Exceptions as text.

import { ifLinked } from "./config.js";
import { caml_named_value } from "./exceptions.js";
import { outsideFibers, saveFrame } from "./fibers.js";
import { isBlock } from "./named-fields.js";
import { caml_jsstring_of_string } from "./string.js";

/** @param {any} thrown */
export function isException(thrown) {
  return isBlock(thrown) && (thrown[0] || thrown[1]?.[0]) === 248;
}

/**
 * What ocamlrun prints where Printexc is not part of the program.
 * @param {any[]} exception
 * @returns {string}
 */
export function describeException(exception) {
  if (exception[0]) return exception[1];
  const [, constructor, first] = exception;
  // The predefined exceptions, whose ids are negative, show a location's parts as arguments.
  const fields = constructor[2] < 0 && isBlock(first) ? first.slice(1) : exception.slice(2);
  const shown = fields.map((field) =>
    typeof field === "string" ? `"${field}"` : Number.isInteger(field) ? field : "_",
  );
  return `${constructor[1]}(${shown.join(", ")})`;
}

/**
 * `Printexc.to_string`'s text, for JavaScript.
 * @param {any[]} exception
 * @returns {string}
 */
export function messageOf(exception) {
  // It takes just this argument, which spares small programs the general way to call.
  const printer = caml_named_value("Printexc.to_string") ?? describeException;
  const text = ifLinked(saveFrame) ? outsideFibers(() => printer(exception)) : printer(exception);
  return ifLinked(caml_jsstring_of_string) ? caml_jsstring_of_string(text) : text;
}
