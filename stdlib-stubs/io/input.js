// Reading from channels.

import { traced } from "../../runtime-js/backtrace.js";
import { blitByteArray, stringOfByteArray } from "../../runtime-js/byte-array.js";
import { arrayToEdit, caml_blit_string } from "../../runtime-js/bytes.js";
import { ifLinked } from "../../runtime-js/config.js";
import { caml_exn_End_of_file } from "../../runtime-js/exceptions.js";
import { startThread, yieldBeforeBlocking } from "../concurrency/scheduler.js";
import { CHANNEL_BUFFER_SIZE, caml_ml_channel_get, newChannel } from "./channel.js";
import { fileOf, readOpenFile } from "./descriptors.js";
import { bytesOfBigarray, raiseChannelError } from "./output.js";

/** @typedef {import("./channel.js").Channel} Channel */

/** @type {Channel["move"]} */
function readDescriptor(fd, bytes, start, length) {
  return readOpenFile(fileOf(fd), bytes, start, length);
}

/**
 * @param {number} fd
 * @reads
 */
export function caml_ml_open_descriptor_in(fd) {
  return newChannel(fd, false, readDescriptor);
}

export const caml_ml_open_descriptor_in_with_flags = caml_ml_open_descriptor_in;

/**
 * Reads more after what is still unread, and gives how much came: 0 at the end of the file.
 * @param {Channel} channel
 */
function refill(channel) {
  if (ifLinked(startThread) && !channel.fd) yieldBeforeBlocking();
  const { buffer } = channel;
  if (channel.next) buffer.copyWithin(0, channel.next, channel.used);
  channel.used -= channel.next;
  channel.next = 0;
  try {
    const count = channel.move(channel.fd, buffer, channel.used, CHANNEL_BUFFER_SIZE - channel.used);
    channel.used += count;
    channel.offset += count;
    return count;
  } catch (error) {
    return raiseChannelError(error);
  }
}

/**
 * Reads at most `length` bytes into a typed array, and gives how many: 0 at the end of the file.
 * @param {Channel} handle
 * @param {Uint8Array} bytes
 * @param {number} start
 * @param {number} length
 */
export function readFromChannel(handle, bytes, start, length) {
  const channel = caml_ml_channel_get(handle);
  if (length && channel.next === channel.used) refill(channel);
  const count = Math.min(length, channel.used - channel.next);
  blitByteArray(channel.buffer, channel.next, bytes, start, count);
  channel.next += count;
  return count;
}

/**
 * Like `readFromChannel`, but it stops short only at the end of the file.
 * @param {Channel} handle
 * @param {Uint8Array} bytes
 * @param {number} start
 * @param {number} length
 */
export function readFullyFromChannel(handle, bytes, start, length) {
  let total = 0;
  for (let count = 1; count && total < length; total += count) {
    count = readFromChannel(handle, bytes, start + total, length - total);
  }
  return total;
}

/**
 * @param {Channel} handle
 * @param {import("../../runtime-js/bytes.js").MlBytes} bytes
 * @param {number} start
 * @param {number} length
 */
export function caml_ml_input(handle, bytes, start, length) {
  const channel = caml_ml_channel_get(handle);
  // Filling a whole new value is `input_line` or `really_input_string`, which want text in the end.
  if (length === bytes.l && !bytes.a.length && !bytes.s && length <= channel.used - channel.next) {
    caml_blit_string(stringOfByteArray(channel.buffer, channel.next, length), 0, bytes, 0, length);
    channel.next += length;
    return length;
  }
  return readFromChannel(handle, arrayToEdit(bytes, start, length), start, length);
}

/**
 * @blocks _
 * @param {Channel} handle
 * @param {any} bigarray
 * @param {number} start
 * @param {number} length
 */
export function caml_ml_input_bigarray(handle, bigarray, start, length) {
  return readFromChannel(handle, bytesOfBigarray(bigarray), start, length);
}

/** @param {Channel} handle */
export function caml_ml_input_char(handle) {
  const channel = caml_ml_channel_get(handle);
  if (channel.next === channel.used && !refill(channel)) throw traced(caml_exn_End_of_file);
  return channel.buffer[channel.next++];
}

/** @param {Channel} handle */
export function caml_ml_input_int(handle) {
  let value = 0;
  for (let i = 0; i < 4; i++) value = (value << 8) | caml_ml_input_char(handle);
  return value;
}

/**
 * The length of the next line with its newline. If the file or the buffer ends first, minus what is there.
 * @param {Channel} handle
 */
export function caml_ml_input_scan_line(handle) {
  const channel = caml_ml_channel_get(handle);
  const { buffer } = channel;
  for (let scanned = 0; ; ) {
    const { next, used } = channel;
    for (let i = next + scanned; i < used; i++) if (buffer[i] === 10) return i + 1 - next;
    scanned = used - next;
    if (scanned === CHANNEL_BUFFER_SIZE || !refill(channel)) return 0 - scanned;
  }
}
