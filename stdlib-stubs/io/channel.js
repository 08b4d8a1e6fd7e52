// Channels: opening, closing and settings. Stubs read `fd`, `offset`, `opened`, `out` and `buffer`.

import { ifLinked } from "../../runtime-js/config.js";
import { nodeProcess } from "../../runtime-js/host.js";
import { closeDescriptor, descriptorPosition, isTerminal } from "./descriptors.js";
import { failWithCode, sysCall } from "./errors.js";
import { caml_ml_seek_in, channelPosition } from "./position.js";
import { caml_ml_channels, channelAsIndex } from "./redirect.js";
import { startingOffset } from "./seek.js";

/**
 * @typedef {object} Channel
 * @property {number} fd -1 once closed
 * @property {number} offset the descriptor's position: at the buffer's start for output, at its end for input
 * @property {boolean} opened
 * @property {boolean} out
 * @property {Uint8Array} buffer
 * @property {number} next the next byte to read
 * @property {number} used the end of the buffer's data
 * @property {boolean} unbuffered
 * @property {(fd: number, bytes: Uint8Array, start: number, length: number) => number} move reads or writes
 * @property {Channel} [standIn] the channel that gets this one's traffic
 */

export const CHANNEL_BUFFER_SIZE = 65536;

/** @type {Set<Channel>} */
export const outChannels = new Set();

/**
 * @param {number} fd
 * @param {boolean} out
 * @param {Channel["move"]} move
 * @returns {Channel}
 */
export function newChannel(fd, out, move) {
  const buffer = new Uint8Array(CHANNEL_BUFFER_SIZE);
  // Only a program that can tell pays for asking the host.
  const offset = ifLinked(channelPosition) || ifLinked(caml_ml_seek_in) ? startingOffset(fd) : descriptorPosition(fd);
  const channel = { fd, offset, opened: true, out, buffer, next: 0, used: 0, unbuffered: false, move };
  if (ifLinked(caml_ml_channels)) channel.toString = channelAsIndex;
  return channel;
}

/**
 * The record behind an OCaml channel, which is the channel itself unless it is redirected.
 * @param {Channel} channel
 * @returns {Channel}
 */
export function caml_ml_channel_get(channel) {
  return channel.standIn ?? channel;
}

/** @param {Channel} handle */
export function caml_ml_close_channel(handle) {
  const channel = caml_ml_channel_get(handle);
  const { fd, opened } = channel;
  outChannels.delete(channel);
  // With nothing buffered, the next read or write reaches the bad descriptor and fails.
  channel.opened = false;
  channel.fd = -1;
  channel.next = channel.used = 0;
  channel.unbuffered = true;
  if (opened) sysCall(() => closeDescriptor(fd));
  return 0;
}

/** @param {Channel} handle */
export function caml_channel_descriptor(handle) {
  const { fd } = caml_ml_channel_get(handle);
  return fd < 0 ? sysCall(() => failWithCode("EBADF")) : fd;
}

/** @param {Channel} handle */
export function caml_sys_isatty(handle) {
  return +isTerminal(caml_ml_channel_get(handle).fd);
}

/**
 * The height of the terminal behind a channel, or -1.
 * @param {Channel} handle
 * @returns {number}
 */
export function caml_terminfo_rows(handle) {
  const { fd } = caml_ml_channel_get(handle);
  return isTerminal(fd) ? (nodeProcess?.[fd === 2 ? "stderr" : "stdout"].rows ?? -1) : -1;
}

/**
 * The name serves only the collector's warning about channels left open.
 * @pure
 */
export function caml_ml_set_channel_name() {
  return 0;
}

/**
 * As on Unix, text mode is binary mode.
 * @pure
 */
export function caml_ml_set_binary_mode() {
  return 0;
}

/** @pure */
export function caml_ml_is_binary_mode() {
  return 1;
}

/** @pure */
export function caml_sys_io_buffer_size() {
  return CHANNEL_BUFFER_SIZE;
}
