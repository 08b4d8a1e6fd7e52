// The state of the Graphics library: a canvas, a pen, and the backing store of double buffering.

import { caml_failwith, caml_named_value, caml_raise_with_arg } from "../../runtime-js/exceptions.js";

/** @typedef {CanvasRenderingContext2D} Surface */

/** `Graphics_js` calls this a context, and reads its `canvas`. */
export class GraphicsState {
  /** @param {HTMLCanvasElement} canvas */
  constructor(canvas) {
    this.canvas = canvas;
    this.screen = /** @type {Surface} */ (canvas.getContext("2d"));
    /** @type {Surface | undefined} made when it first has to differ from the screen */
    this.store = undefined;
    /** Where drawing goes, by the two modes. */
    this.targets = [this.screen];
    this.displays = true;
    this.remembers = true;
    this.x = 0;
    this.y = 0;
    this.color = 0;
    this.lineWidth = 1;
    this.font = "monospace";
    this.fontStyle = "";
    this.textSize = 13;
    /** @type {(() => void) | undefined} removes what `open_graph` made */
    this.dispose = undefined;
  }
}

/** @type {GraphicsState | undefined} */
export let openState;

/**
 * @param {string} message
 * @returns {never}
 */
export function graphicFailure(message) {
  const exception = caml_named_value("Graphics.Graphic_failure");
  return exception ? caml_raise_with_arg(exception, message) : caml_failwith(message);
}

export function caml_gr_state_get() {
  return openState ?? graphicFailure("graphic screen not opened");
}

/** @param {GraphicsState | undefined} state */
export function caml_gr_state_set(state) {
  openState = state;
  return state ? applyPen(state) : 0;
}

/** @param {GraphicsState} state */
export function caml_gr_doc_of_state(state) {
  return state.canvas.ownerDocument;
}

/** @param {GraphicsState} state */
export function applyPen({ screen, store, color, lineWidth, font, fontStyle, textSize }) {
  for (const surface of store ? [screen, store] : [screen]) {
    surface.fillStyle = surface.strokeStyle = "#" + (color & 0xffffff).toString(16).padStart(6, "0");
    surface.lineWidth = lineWidth;
    // A square cap makes a thin line cover the whole of its last pixel.
    surface.lineCap = lineWidth > 1 ? "round" : "square";
    surface.lineJoin = lineWidth > 1 ? "round" : "miter";
    surface.font = `${fontStyle}${textSize}px ${font}`;
    surface.textBaseline = "bottom";
  }
  return 0;
}

/** @param {number} width @param {number} height */
export function hiddenSurface(width, height) {
  const canvas = globalThis.document?.createElement("canvas") ?? new OffscreenCanvas(width, height);
  return /** @type {Surface} */ (Object.assign(canvas, { width, height }).getContext("2d"));
}

/** @param {GraphicsState} state */
function chooseTargets(state) {
  const { canvas, screen, displays, remembers } = state;
  if (!state.store) {
    if (displays && remembers) return 0;
    state.store = hiddenSurface(canvas.width, canvas.height);
    if (canvas.width && canvas.height) state.store.drawImage(canvas, 0, 0);
  }
  state.targets = [...(displays ? [screen] : []), ...(remembers ? [state.store] : [])];
  return applyPen(state);
}

/** @param {number} isOn */
export function caml_gr_display_mode(isOn) {
  const state = caml_gr_state_get();
  state.displays = !!isOn;
  return chooseTargets(state);
}

/** @param {number} isOn */
export function caml_gr_remember_mode(isOn) {
  const state = caml_gr_state_get();
  state.remembers = !!isOn;
  return chooseTargets(state);
}

export function caml_gr_synchronize() {
  const { canvas, screen, store } = caml_gr_state_get();
  if (store && canvas.width && canvas.height) {
    screen.clearRect(0, 0, canvas.width, canvas.height);
    screen.drawImage(store.canvas, 0, 0);
  }
  return 0;
}
