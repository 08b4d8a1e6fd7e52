// Text and fonts.

import { caml_jsstring_of_string } from "../../runtime-js/string.js";
import { applyPen, caml_gr_state_get } from "./state.js";

/**
 * Reads UTF-8, or else Latin-1 as X11 does.
 * @param {string} bytes
 */
function readText(bytes) {
  const text = caml_jsstring_of_string(bytes);
  return text.includes("\ufffd") ? bytes : text;
}

/** @param {string} bytes */
export function caml_gr_text_size(bytes) {
  const { screen, textSize } = caml_gr_state_get();
  return [0, Math.round(screen.measureText(readText(bytes)).width) | 0, textSize];
}

/** @param {string} bytes */
export function caml_gr_draw_string(bytes) {
  const state = caml_gr_state_get();
  for (const surface of state.targets) surface.fillText(readText(bytes), state.x, state.canvas.height - state.y);
  state.x += caml_gr_text_size(bytes)[1];
  return 0;
}

/** @param {number} code */
export function caml_gr_draw_char(code) {
  return caml_gr_draw_string(String.fromCharCode(code));
}

/** @param {number} size */
export function caml_gr_set_text_size(size) {
  const state = caml_gr_state_get();
  state.textSize = Math.max(size, 1);
  return applyPen(state);
}

/** @param {string} name CSS families, or an X11 name such as "9x15" or "-*-times-bold-r-*--18-*" */
export function caml_gr_set_font(name) {
  const state = caml_gr_state_get();
  const cell = name.match(/^\d+x(\d+)/);
  const [, , family = "*", weight = "", slant = "", , , pixels] = name[0] === "-" ? name.split("-") : ["", "", name];
  state.font = cell || /^(fixed|\*|)$/.test(family) ? "monospace" : readText(family);
  state.fontStyle = (/^[io]$/.test(slant) ? "italic " : "") + (/bold/.test(weight) ? "bold " : "");
  state.textSize = Number(cell?.[1] ?? pixels) | 0 || state.textSize;
  return applyPen(state);
}
