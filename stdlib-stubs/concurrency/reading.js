// A read of a pipe cannot be suspended halfway. So the compiler hands it to one of these, which waits until it can finish.

import { ifLinked } from "../../runtime-js/config.js";
import { CHANNEL_BUFFER_SIZE, caml_ml_channel_get } from "../io/channel.js";
import { pipeToWaitFor } from "../io/pipe.js";
import { now } from "../sys/clock.js";
import { PATIENCE, deferChild, deferredChildren } from "../unix/deferred.js";
import { liveThreads, waitOn } from "./scheduler.js";

/** @typedef {import("../io/channel.js").Channel} Channel */
/** @typedef {(unread: Iterable<Uint8Array>) => boolean} IsEnough */
/** @typedef {(source: any, ...rest: any[]) => any} Read */

/**
 * A child that has been put off runs in one go. So other threads first get to finish its input, for as long as they keep at it.
 * @param {() => void} child
 * @param {() => any} resume
 * @returns {any}
 */
export function afterFeeding(child, resume) {
  const input = deferredChildren.get(child);
  if (!input?.writable || !liveThreads) return resume();
  const deadline = now() + PATIENCE;
  return waitOn([input.waits], () => (now() < deadline ? afterFeeding(child, resume) : resume()), deadline);
}

/**
 * @param {{ fd: number } & Partial<Channel>} source closing a channel changes its descriptor
 * @param {IsEnough} isEnough
 * @param {() => any} read
 * @returns {any}
 */
function afterInput(source, isEnough, read) {
  const pipe = pipeToWaitFor(source.fd);
  if (!pipe?.writable || isEnough(unreadParts(source, pipe))) return read();
  const again = () => afterInput(source, isEnough, read);
  const [child] = pipe.producers;
  if (!(ifLinked(deferChild) && child)) return waitOn([pipe.waits], again);
  return afterFeeding(child, () => {
    if (pipe.producers.has(child)) child();
    return again();
  });
}

/**
 * @param {Partial<Channel>} source
 * @param {import("../io/pipe.js").Pipe} pipe
 */
function* unreadParts({ buffer, next, used }, { chunks, first }) {
  if (buffer) yield buffer.subarray(next, used);
  for (let i = first; i < chunks.length; i++) yield chunks[i];
}

/** @type {(count: number) => IsEnough} */
const atLeast = (count) => (unread) => {
  let total = 0;
  for (const { length } of unread) if ((total += length) >= count) return true;
  return false;
};

/** @type {IsEnough} */
function holdsLine(unread) {
  let total = 0;
  for (const part of unread) if ((total += part.length) >= CHANNEL_BUFFER_SIZE || part.includes(10)) return true;
  return false;
}

/**
 * Only the usual header is known here. For another, the read itself waits, in place.
 * @type {IsEnough}
 */
function holdsValue(unread) {
  const [SMALL_MAGIC, HEADER_SIZE] = [0x8495a6be, 20];
  const start = new Uint8Array(8);
  const view = new DataView(start.buffer);
  let total = 0;
  for (const part of unread) {
    if (total < 8) start.set(part.subarray(0, 8 - total), total);
    total += part.length;
    if (total >= 8 && (view.getUint32(0) !== SMALL_MAGIC || total >= HEADER_SIZE + view.getUint32(4))) return true;
  }
  return false;
}

/** @type {(read: Read, fd: number, ...rest: any[]) => any} */
export function afterDescriptorInput(read, fd, ...rest) {
  return afterInput({ fd }, atLeast(1), () => read(fd, ...rest));
}

/** @type {(read: Read, handle: Channel, ...rest: any[]) => any} */
export function afterChannelInput(read, handle, ...rest) {
  const channel = caml_ml_channel_get(handle);
  return channel.next < channel.used ? read(handle, ...rest) : afterInput(channel, atLeast(1), () => read(handle, ...rest));
}

/** @type {(isEnough: IsEnough) => (read: Read, handle: Channel, ...rest: any[]) => any} */
const after = (isEnough) => (read, handle, ...rest) => afterInput(caml_ml_channel_get(handle), isEnough, () => read(handle, ...rest));

export const afterLineOfInput = after(holdsLine);
export const afterIntegerInput = after(atLeast(4));
export const afterValueInput = after(holdsValue);
