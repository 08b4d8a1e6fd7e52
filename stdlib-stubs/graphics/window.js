// Opening, sizing and closing the canvas that stands for Graphics' window.

import { caml_jsstring_of_string } from "../../runtime-js/string.js";
import { watchInput } from "./events.js";
import { GraphicsState, applyPen, caml_gr_state_get, caml_gr_state_set, graphicFailure, openState } from "./state.js";

/** @param {HTMLCanvasElement} canvas @param {number} width @param {number} height */
export function caml_gr_state_create(canvas, width, height) {
  Object.assign(canvas, { width, height });
  watchInput(canvas);
  return new GraphicsState(canvas);
}

/**
 * Adds a canvas to the page, or to the window or frame that `target` names.
 * @param {string} options X11's " 640x480", or js_of_ocaml's "width=640,height=480,target=NAME"
 */
export function caml_gr_open_graph(options) {
  if (openState?.dispose) {
    Object.assign(openState, { x: 0, y: 0, color: 0 });
    applyPen(openState);
    return caml_gr_clear_graph();
  }
  if (!globalThis.document) graphicFailure("Cannot open display: there is no page. Give Graphics_js.open_canvas a canvas");
  const option = (/** @type {string} */ name) => options.match(`(?:^|,) *${name} *= *([^, ]+)`)?.[1];
  const geometry = options.match(/(?:^| )=?(\d+)x(\d+)/);
  const width = Number(option("width") ?? geometry?.[1]) || 600;
  const height = Number(option("height") ?? geometry?.[2]) || 450;
  const target = option("target");
  const host = target && target !== "_self" ? globalThis.open("", target, `width=${width},height=${height}`) : globalThis;
  if (!host) return graphicFailure("Cannot open display: the browser refused a new window");
  const canvas = host.document.createElement("canvas");
  canvas.style.background = "white";
  (host.document.body ?? host.document.documentElement).append(canvas);
  const state = caml_gr_state_create(canvas, width, height);
  state.dispose = () => {
    canvas.remove();
    if (host !== globalThis) host.close();
  };
  return caml_gr_state_set(state);
}

export function caml_gr_close_graph() {
  if (openState?.dispose) openState.dispose();
  else if (openState) Object.assign(openState.canvas, { width: 0, height: 0 });
  return caml_gr_state_set(undefined);
}

/** @param {string} title */
export function caml_gr_set_window_title(title) {
  const page = openState?.canvas.ownerDocument ?? globalThis.document;
  if (page) page.title = caml_jsstring_of_string(title);
  return 0;
}

/** @param {number} width @param {number} height */
export function caml_gr_resize_window(width, height) {
  const state = caml_gr_state_get();
  if (width < 0 || height < 0) graphicFailure("resize_window: negative size");
  Object.assign(state.canvas, { width, height });
  if (state.store) Object.assign(state.store.canvas, { width, height });
  return applyPen(state);
}

export function caml_gr_clear_graph() {
  const { canvas, targets } = caml_gr_state_get();
  for (const surface of targets) surface.clearRect(0, 0, canvas.width, canvas.height);
  return 0;
}

export function caml_gr_size_x() {
  return caml_gr_state_get().canvas.width;
}

export function caml_gr_size_y() {
  return caml_gr_state_get().canvas.height;
}

/** @type {AudioContext | undefined} */
let audio;
let silentFrom = 0;

/**
 * The program cannot wait for a sound to end, so each starts after the one before.
 * @param {number} hertz @param {number} milliseconds
 */
export function caml_gr_sound(hertz, milliseconds) {
  caml_gr_state_get();
  if (!globalThis.AudioContext || milliseconds <= 0) return 0;
  audio = audio ?? new AudioContext();
  const tone = new OscillatorNode(audio, { frequency: hertz });
  tone.connect(new GainNode(audio, { gain: 0.2 })).connect(audio.destination);
  const start = Math.max(silentFrom, audio.currentTime);
  silentFrom = start + milliseconds / 1000;
  tone.start(start);
  tone.stop(silentFrom);
  return 0;
}

/** `open_graph` installs a handler for this signal, `Sys.sigpoll`, by which X11 announces input. */
export function caml_gr_sigio_signal() {
  return -23;
}

/** The page delivers input by itself. */
export function caml_gr_sigio_handler() {
  return 0;
}

export function caml_gr_window_id() {
  return graphicFailure("GraphicsX11 needs an X11 window, and this is a canvas");
}

export const caml_gr_open_subwindow = caml_gr_window_id;
export const caml_gr_close_subwindow = caml_gr_window_id;
