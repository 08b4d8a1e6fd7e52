// Images, and reading pixels back.

import { caml_gr_state_get, graphicFailure, hiddenSurface } from "./state.js";

const TRANSPARENT = -1;

class GraphicsImage {
  /** @param {number} width @param {number} height */
  constructor(width, height) {
    this.width = width;
    this.height = height;
    /** Row by row, from the top. */
    this.colors = new Int32Array(width * height);
    /** @type {HTMLCanvasElement | undefined} the same, ready to draw */
    this.rendered = undefined;
  }
}

/** @param {number} x @param {number} y @param {number} width @param {number} height */
function readPixels(x, y, width, height) {
  const { canvas, screen, store } = caml_gr_state_get();
  return (store ?? screen).getImageData(x, canvas.height - y - height, width, height).data;
}

/**
 * A canvas is transparent where Graphics' background is white.
 * @param {Uint8ClampedArray} pixels @param {number} index
 */
function colorOverWhite(pixels, index) {
  const opacity = pixels[4 * index + 3] / 255;
  let color = 0;
  for (let i = 0; i < 3; i++) color = (color << 8) | Math.round(255 - (255 - pixels[4 * index + i]) * opacity);
  return color;
}

/** @param {number} x @param {number} y */
export function caml_gr_point_color(x, y) {
  return colorOverWhite(readPixels(x, y, 1, 1), 0);
}

/** @param {number} width @param {number} height */
export function caml_gr_create_image(width, height) {
  caml_gr_state_get();
  if (width < 0 || height < 0) graphicFailure("create_image: negative size");
  return new GraphicsImage(width, height);
}

/** @param {any[]} rows */
export function caml_gr_make_image(rows) {
  const image = caml_gr_create_image(rows.length > 1 ? rows[1].length - 1 : 0, rows.length - 1);
  for (let y = 0; y < image.height; y++) {
    const row = rows[y + 1];
    if (row.length - 1 !== image.width) graphicFailure("make_image: lines of different lengths");
    image.colors.set(row.slice(1), y * image.width);
  }
  return image;
}

/** @param {GraphicsImage} image */
export function caml_gr_dump_image({ width, height, colors }) {
  return [0, ...Array.from({ length: height }, (_, y) => [0, ...colors.subarray(y * width, (y + 1) * width)])];
}

/** @param {GraphicsImage} image @param {number} x @param {number} y */
export function caml_gr_blit_image(image, x, y) {
  if (!image.colors.length) return 0;
  const pixels = readPixels(x, y, image.width, image.height);
  image.colors = image.colors.map((color, i) => (color === TRANSPARENT ? color : colorOverWhite(pixels, i)));
  image.rendered = undefined;
  return 0;
}

/** @param {GraphicsImage} image */
function render({ width, height, colors }) {
  const surface = hiddenSurface(width, height);
  const pixels = surface.createImageData(width, height);
  const view = new DataView(pixels.data.buffer);
  colors.forEach((color, i) => view.setInt32(4 * i, color === TRANSPARENT ? 0 : (color << 8) | 255));
  surface.putImageData(pixels, 0, 0);
  return surface.canvas;
}

/** @param {GraphicsImage} image @param {number} x @param {number} y */
export function caml_gr_draw_image(image, x, y) {
  const { canvas, targets } = caml_gr_state_get();
  if (!image.colors.length) return 0;
  image.rendered = image.rendered ?? render(image);
  for (const surface of targets) surface.drawImage(image.rendered, x, canvas.height - y - image.height);
  return 0;
}
