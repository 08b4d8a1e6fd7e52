// Sending a channel's traffic elsewhere: for `Sys_js`, and for test frameworks that capture output.

import { blitStringToByteArray, stringOfByteArray } from "../../runtime-js/byte-array.js";
import { caml_ml_channel_get } from "./channel.js";
import { failWithCode } from "./errors.js";

/** @typedef {import("./channel.js").Channel} Channel */

/**
 * @param {Channel} captured
 * @param {Channel} into
 * @returns {Channel} what `caml_ml_channel_restore` needs
 */
export function caml_ml_channel_redirect(captured, into) {
  const previous = caml_ml_channel_get(captured);
  captured.standIn = caml_ml_channel_get(into);
  return previous;
}

/**
 * @param {Channel} captured
 * @param {Channel} previous
 */
export function caml_ml_channel_restore(captured, previous) {
  captured.standIn = previous;
  return 0;
}

/**
 * @blocks !
 * @param {Channel} handle
 * @param {(bytes: string) => unknown} consume
 */
export function caml_ml_set_channel_output(handle, consume) {
  const channel = caml_ml_channel_get(handle);
  channel.move = (fd, bytes, start, length) => {
    if (fd < 0) failWithCode("EBADF");
    // The buffer is settled first, because the callback may raise, or write to this channel.
    channel.used = 0;
    channel.offset += length;
    consume(stringOfByteArray(bytes, start, length));
    return 0;
  };
  return 0;
}

/**
 * @blocks !
 * @param {Channel} handle
 * @param {() => string} produce
 */
export function caml_ml_set_channel_refill(handle, produce) {
  let waiting = "";
  caml_ml_channel_get(handle).move = (fd, bytes, start, length) => {
    if (fd < 0) failWithCode("EBADF");
    const text = waiting || produce();
    const count = Math.min(length, text.length);
    blitStringToByteArray(text, 0, bytes, start, count);
    waiting = text.slice(count);
    return count;
  };
  return 0;
}

/** @type {Channel} */
let indexingChannel;

/**
 * The `toString` of channels in programs that use `caml_ml_channels`. JavaScript calls it on an index
 * just before the access, so one variable is enough to carry the channel there.
 * @this {Channel}
 */
export function channelAsIndex() {
  indexingChannel = this;
  return "channel";
}

/** Older stubs redirect with `caml_ml_channels[stdout] = caml_ml_channels[file]`. */
export const caml_ml_channels = {
  get channel() {
    return caml_ml_channel_get(indexingChannel);
  },
  set channel(record) {
    indexingChannel.standIn = record;
  },
};
