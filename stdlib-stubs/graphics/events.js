// `Graphics.wait_next_event`, as far as it can be had without blocking. `Graphics_js` listens to the page by itself.

import { ifLinked } from "../../runtime-js/config.js";
import { caml_gr_state_get, graphicFailure } from "./state.js";

// The constructors of `Graphics.event`.
const BUTTON_DOWN = 0;
const BUTTON_UP = 1;
const KEY_PRESSED = 2;
const MOUSE_MOTION = 3;
const POLL = 4;

const QUEUE_LIMIT = 256;

/** @typedef {{ kind: number, x: number, y: number, button: number, key: number }} InputEvent */

/** @type {WeakMap<HTMLCanvasElement, { latest: InputEvent, queue: InputEvent[] }>} */
const inputs = new WeakMap();

/** @type {Record<string, number | undefined>} */
const CONTROL_KEYS = { Backspace: 8, Tab: 9, Enter: 13, Escape: 27, Delete: 127 };

/** @param {HTMLCanvasElement} canvas */
export function watchInput(canvas) {
  if (!ifLinked(caml_gr_wait_event) || inputs.has(canvas)) return;
  /** @type {InputEvent[]} */
  const queue = [];
  const latest = { kind: POLL, x: -1, y: -1, button: 0, key: 0 };
  inputs.set(canvas, { latest, queue });
  const page = canvas.ownerDocument;
  if (!page) return;

  const record = (/** @type {number} */ kind, key = 0) => {
    if (kind === MOUSE_MOTION && queue[queue.length - 1]?.kind === kind) queue.pop();
    if (queue.push({ ...latest, kind, key }) > QUEUE_LIMIT) queue.shift();
  };
  const onMouse = (/** @type {number} */ kind) => (/** @type {MouseEvent} */ event) => {
    if (kind === BUTTON_UP && !latest.button) return;
    const box = canvas.getBoundingClientRect();
    latest.x = Math.floor(((event.clientX - box.left) * canvas.width) / box.width) | 0;
    latest.y = (canvas.height - 1 - Math.floor(((event.clientY - box.top) * canvas.height) / box.height)) | 0;
    latest.button = event.buttons ? 1 : 0;
    record(kind);
  };
  canvas.addEventListener("mousedown", onMouse(BUTTON_DOWN));
  canvas.addEventListener("mousemove", onMouse(MOUSE_MOTION));
  // A drag may end outside the canvas.
  page.addEventListener("mouseup", onMouse(BUTTON_UP));
  page.addEventListener("keydown", ({ key }) => {
    const code = key?.length === 1 ? key.charCodeAt(0) : CONTROL_KEYS[key];
    if (code && code < 256) record(KEY_PRESSED, code);
  });
}

/** @param {any} list of `Graphics.event` */
export function caml_gr_wait_event(list) {
  const input = inputs.get(caml_gr_state_get().canvas);
  const kinds = [];
  for (; list; list = list[2]) kinds.push(list[1]);
  if (input && kinds.includes(POLL)) {
    const { x, y, button } = input.latest;
    const pressed = input.queue.find(({ kind }) => kind === KEY_PRESSED);
    return [0, x, y, button, pressed ? 1 : 0, pressed?.key ?? 0];
  }
  for (let event; (event = input?.queue.shift());) {
    if (kinds.includes(event.kind)) return [0, event.x, event.y, event.button, event.kind === KEY_PRESSED ? 1 : 0, event.key];
  }
  return graphicFailure("wait_next_event: a page cannot block. Use Poll, or Graphics_js.loop");
}
