// Points, lines and shapes. Graphics counts rows upwards and a canvas downwards, and paths run through pixels' centres.

import { applyPen, caml_gr_state_get } from "./state.js";

/** @param {number} color */
export function caml_gr_set_color(color) {
  const state = caml_gr_state_get();
  if (color === state.color) return 0;
  state.color = color;
  return applyPen(state);
}

/** @param {number} width */
export function caml_gr_set_line_width(width) {
  const state = caml_gr_state_get();
  state.lineWidth = Math.max(width, 1);
  return applyPen(state);
}

/** @param {number} x @param {number} y */
export function caml_gr_moveto(x, y) {
  const state = caml_gr_state_get();
  state.x = x;
  state.y = y;
  return 0;
}

export function caml_gr_current_x() {
  return caml_gr_state_get().x;
}

export function caml_gr_current_y() {
  return caml_gr_state_get().y;
}

/** @param {number} x @param {number} y @param {number} width @param {number} height */
export function caml_gr_fill_rect(x, y, width, height) {
  const { canvas, targets } = caml_gr_state_get();
  for (const surface of targets) surface.fillRect(x, canvas.height - y - height, width, height);
  return 0;
}

/** @param {number} x @param {number} y */
export function caml_gr_plot(x, y) {
  return caml_gr_fill_rect(x, y, 1, 1);
}

/**
 * @param {boolean} isFilled
 * @param {(path: CanvasPath, bottom: number) => void} trace is given the middle of the lowest row
 */
function paint(isFilled, trace) {
  const { canvas, targets } = caml_gr_state_get();
  for (const surface of targets) {
    surface.beginPath();
    trace(surface, canvas.height - 0.5);
    if (isFilled) surface.fill("evenodd");
    else surface.stroke();
  }
  return 0;
}

/** @param {number} x @param {number} y */
export function caml_gr_lineto(x, y) {
  const from = caml_gr_state_get();
  paint(false, (path, bottom) => {
    path.moveTo(from.x + 0.5, bottom - from.y);
    // A canvas drops a line of no length.
    path.lineTo(x + (x === from.x && y === from.y ? 0.501 : 0.5), bottom - y);
  });
  return caml_gr_moveto(x, y);
}

/** @param {number} x @param {number} y @param {number} width @param {number} height */
export function caml_gr_draw_rect(x, y, width, height) {
  const { lineWidth } = caml_gr_state_get();
  if (lineWidth > 1) return paint(false, (path, bottom) => path.rect(x + 0.5, bottom - y - height, width, height));
  // A canvas leaves the corners of a thin outline pale.
  for (const row of [y, y + height]) caml_gr_fill_rect(x, row, width + 1, 1);
  for (const column of [x, x + width]) caml_gr_fill_rect(column, y, 1, height + 1);
  return 0;
}

/** @param {any[]} points */
export function caml_gr_fill_poly(points) {
  return paint(true, (path, bottom) => {
    for (let i = 1; i < points.length; i++) path.lineTo(points[i][1], bottom + 0.5 - points[i][2]);
  });
}

/**
 * @param {boolean} isFilled
 * @param {number} x @param {number} y @param {number} rx @param {number} ry
 * @param {number} from @param {number} to in degrees, anticlockwise
 */
function paintArc(isFilled, x, y, rx, ry, from, to) {
  const sweep = to >= from ? Math.min(to - from, 360) : (((to - from) % 360) + 360) % 360;
  const radians = -Math.PI / 180;
  return paint(isFilled, (path, bottom) => {
    if (isFilled && sweep < 360) path.moveTo(x + 0.5, bottom - y);
    if (sweep < 360) path.ellipse(x + 0.5, bottom - y, rx, ry, 0, from * radians, (from + sweep) * radians, true);
    else path.ellipse(x + 0.5, bottom - y, rx, ry, 0, 0, 2 * Math.PI);
  });
}

/** @param {number} x @param {number} y @param {number} rx @param {number} ry @param {number} from @param {number} to */
export function caml_gr_draw_arc(x, y, rx, ry, from, to) {
  return paintArc(false, x, y, rx, ry, from, to);
}

/** @param {number} x @param {number} y @param {number} rx @param {number} ry @param {number} from @param {number} to */
export function caml_gr_fill_arc(x, y, rx, ry, from, to) {
  return paintArc(true, x, y, rx, ry, from, to);
}
