// Positions and sizes of channels. They are doubles here, and int or Int64 at the edge.

import { caml_raise_sys_error } from "../../runtime-js/exceptions.js";
import { caml_int64_of_float, caml_int64_to_float } from "../../runtime-js/int64.js";
import { caml_ml_channel_get } from "./channel.js";
import { sysCall } from "./errors.js";
import { drain } from "./output.js";
import { seekDescriptor, seekableSize } from "./seek.js";

/** @typedef {import("./channel.js").Channel} Channel */

/** @param {number} position */
function positionAsInt(position) {
  if (position > 0x7fffffff) caml_raise_sys_error("Value too large for defined data type");
  return position | 0;
}

/** @param {Channel} handle */
export function channelPosition(handle) {
  const { out, offset, next, used } = caml_ml_channel_get(handle);
  return out ? offset + used : offset - (used - next);
}

/** @param {Channel} handle */
function sizeOf(handle) {
  return sysCall(() => seekableSize(caml_ml_channel_get(handle).fd));
}

/** @param {Channel} handle */
export function caml_ml_pos_in(handle) {
  return positionAsInt(channelPosition(handle));
}

/** @param {Channel} handle */
export function caml_ml_pos_in_64(handle) {
  return caml_int64_of_float(channelPosition(handle));
}

export const caml_ml_pos_out = caml_ml_pos_in;
export const caml_ml_pos_out_64 = caml_ml_pos_in_64;

/** @param {Channel} handle */
export function caml_ml_channel_size(handle) {
  return positionAsInt(sizeOf(handle));
}

/** @param {Channel} handle */
export function caml_ml_channel_size_64(handle) {
  return caml_int64_of_float(sizeOf(handle));
}

/**
 * @param {Channel} handle
 * @param {number} position
 */
export function caml_ml_seek_in(handle, position) {
  const channel = caml_ml_channel_get(handle);
  const behind = channel.offset - position;
  if (channel.opened && behind >= 0 && behind <= channel.used) {
    channel.next = (channel.used - behind) | 0;
  } else {
    channel.offset = sysCall(() => seekDescriptor(channel.fd, position));
    channel.next = channel.used = 0;
  }
  return 0;
}

/**
 * @param {Channel} handle
 * @param {number} position
 */
export function caml_ml_seek_out(handle, position) {
  const channel = caml_ml_channel_get(handle);
  drain(channel);
  channel.offset = sysCall(() => seekDescriptor(channel.fd, position));
  return 0;
}

/**
 * @blocks _
 * @param {Channel} handle
 * @param {any} position
 */
export function caml_ml_seek_in_64(handle, position) {
  return caml_ml_seek_in(handle, caml_int64_to_float(position));
}

/**
 * @blocks _
 * @param {Channel} handle
 * @param {any} position
 */
export function caml_ml_seek_out_64(handle, position) {
  return caml_ml_seek_out(handle, caml_int64_to_float(position));
}
