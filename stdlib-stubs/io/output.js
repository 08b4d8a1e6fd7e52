// Writing to channels.

import { traced } from "../../runtime-js/backtrace.js";
import { blitByteArray } from "../../runtime-js/byte-array.js";
import { arrayToRead } from "../../runtime-js/bytes.js";
import { JSOO_LIBRARY_VERSION, ifLinked } from "../../runtime-js/config.js";
import { caml_exn_Sys_blocked_io } from "../../runtime-js/exceptions.js";
import { afterThisTurn, nodeFs } from "../../runtime-js/host.js";
import { PIECE, partOfString, textOfMirror } from "../../runtime-js/mirror.js";
import { CHANNEL_BUFFER_SIZE, caml_ml_channel_get, newChannel, outChannels } from "./channel.js";
import { fileOf, writeChannelDescriptor } from "./descriptors.js";
import { raiseAsSysError } from "./errors.js";

/** @typedef {import("./channel.js").Channel} Channel */

/**
 * Whether a newline flushes standard output and error. It does wherever the program's lines mix with
 * JavaScript's own, or may have no exit to wait for.
 */
let flushesLines = !nodeFs || JSOO_LIBRARY_VERSION > 0;

export function flushEveryLine() {
  flushesLines = true;
}

/** A library has no hook at the process's exit. So what it writes after loading is flushed when it returns to its host. */
let flushesEachTurn = false;
let hasWritten = false;

export function flushAfterEachTurn() {
  flushesEachTurn = true;
}

export function flushIfWritten() {
  if (hasWritten) flushOpenChannels();
  hasWritten = false;
}

/** @param {number} fd */
export function caml_ml_open_descriptor_out(fd) {
  const channel = newChannel(fd, true, writeChannelDescriptor);
  outChannels.add(channel);
  return channel;
}

export const caml_ml_open_descriptor_out_with_flags = caml_ml_open_descriptor_out;

/** @blocks -> data */
export function caml_ml_out_channels_list() {
  return [...outChannels].reduceRight((/** @type {any} */ rest, channel) => [0, channel, rest], 0);
}

/** @param {Channel} channel */
export function drain(channel) {
  try {
    while (channel.used) {
      const count = channel.move(channel.fd, channel.buffer, 0, channel.used);
      channel.buffer.copyWithin(0, count, channel.used);
      channel.used -= count;
      channel.offset += count;
    }
  } catch (/** @type {any} */ error) {
    // These bytes can never be delivered.
    if (error.code === "EPIPE" || error.code === "EBADF") channel.used = 0;
    raiseChannelError(error);
  }
}

/**
 * @param {any} error
 * @returns {never}
 */
export function raiseChannelError(error) {
  if (ifLinked(fileOf) && error.code === "EAGAIN") throw traced(caml_exn_Sys_blocked_io);
  return raiseAsSysError(error);
}

/** @param {Channel} handle */
export function caml_ml_flush(handle) {
  drain(caml_ml_channel_get(handle));
  return 0;
}

export function flushOpenChannels() {
  for (const channel of outChannels) {
    try {
      drain(channel);
    } catch {
      // As in `flush_all`, one broken channel does not hold back the others.
    }
  }
}

export function dropBufferedOutput() {
  for (const channel of outChannels) channel.used = 0;
}

/**
 * For the runtime's own messages, which pass whatever is buffered.
 * @param {string} message
 */
export function writeToStandardError(message) {
  const channel = newChannel(2, true, writeChannelDescriptor);
  try {
    caml_ml_output(channel, message, 0, message.length);
    drain(channel);
  } catch {
    // There is nowhere left to report this.
  }
}

/**
 * @param {Channel} channel
 * @param {number} length how many bytes were just added
 */
function finishWrite(channel, length) {
  const { buffer, used } = channel;
  if (channel.unbuffered || (flushesLines && channel.fd < 3 && buffer.subarray(used - length, used).includes(10))) {
    drain(channel);
  }
  if (ifLinked(flushAfterEachTurn) && flushesEachTurn && !hasWritten && channel.used) {
    hasWritten = true;
    // For code that the host calls by no wrapper.
    afterThisTurn(flushIfWritten);
  }
  return 0;
}

/**
 * @param {Channel} handle
 * @param {string} text
 * @param {number} start
 * @param {number} length
 */
export function caml_ml_output(handle, text, start, length) {
  if (ifLinked(textOfMirror) && text.length > PIECE + length) {
    text = partOfString(text, start, length);
    start = 0;
  }
  const channel = caml_ml_channel_get(handle);
  const { buffer } = channel;
  for (const end = start + length; start < end; ) {
    if (channel.used === CHANNEL_BUFFER_SIZE) drain(channel);
    let { used } = channel;
    length = Math.min(end - start, CHANNEL_BUFFER_SIZE - used);
    for (const stop = start + length; start < stop; ) buffer[used++] = text.charCodeAt(start++);
    channel.used = used;
  }
  return finishWrite(channel, length);
}

/**
 * @param {Channel} handle
 * @param {number} byte
 */
export function caml_ml_output_char(handle, byte) {
  const channel = caml_ml_channel_get(handle);
  if (channel.used === CHANNEL_BUFFER_SIZE) drain(channel);
  channel.buffer[channel.used++] = byte;
  return finishWrite(channel, 1);
}

/**
 * Writes `length` bytes of a typed array, from `start`.
 * @param {Channel} handle
 * @param {Uint8Array} bytes
 * @param {number} start
 * @param {number} length
 */
export function writeToChannel(handle, bytes, start, length) {
  const channel = caml_ml_channel_get(handle);
  const { buffer } = channel;
  for (const end = start + length; start < end; start += length) {
    if (channel.used === CHANNEL_BUFFER_SIZE) drain(channel);
    length = Math.min(end - start, CHANNEL_BUFFER_SIZE - channel.used);
    blitByteArray(bytes, start, buffer, channel.used, length);
    channel.used += length;
  }
  return finishWrite(channel, length);
}

/**
 * @param {Channel} handle
 * @param {import("../../runtime-js/bytes.js").MlBytes} bytes
 * @param {number} start
 * @param {number} length
 */
export function caml_ml_output_bytes(handle, bytes, start, length) {
  if (bytes.s.length === bytes.l) return caml_ml_output(handle, bytes.s, start, length);
  return writeToChannel(handle, arrayToRead(bytes), start, length);
}

/**
 * The memory of a bigarray, whatever its kind.
 * @param {{ data: ArrayBufferView }} bigarray
 */
export function bytesOfBigarray({ data }) {
  return new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
}

/**
 * @blocks _
 * @param {Channel} handle
 * @param {any} bigarray
 * @param {number} start
 * @param {number} length
 */
export function caml_ml_output_bigarray(handle, bigarray, start, length) {
  return writeToChannel(handle, bytesOfBigarray(bigarray), start, length);
}

/**
 * @param {Channel} handle
 * @param {number} value
 */
export function caml_ml_output_int(handle, value) {
  return writeToChannel(handle, Uint8Array.of(value >> 24, value >> 16, value >> 8, value), 0, 4);
}

/**
 * @param {Channel} handle
 * @param {number} buffered
 */
export function caml_ml_set_buffered(handle, buffered) {
  const channel = caml_ml_channel_get(handle);
  channel.unbuffered = !buffered || !channel.opened;
  return finishWrite(channel, 0);
}

/**
 * @param {Channel} handle
 * @reads
 */
export function caml_ml_is_buffered(handle) {
  return +!caml_ml_channel_get(handle).unbuffered;
}
