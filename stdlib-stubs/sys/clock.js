// Clocks, and sleeping.

import { blockFor, nodeProcess } from "../../runtime-js/host.js";

const startTime = Date.now();

/** In milliseconds since 1970. Date counts only whole ones, so the finer clock is used for as long as the two agree. */
export function now() {
  const coarse = Date.now();
  const fine = globalThis.performance?.timeOrigin + globalThis.performance?.now();
  return Math.abs(fine - coarse) < 50 ? fine : coarse;
}

/** @param {number} deadline as `now` gives */
export function sleepUntil(deadline) {
  try {
    for (let left; (left = deadline - now()) > 0; ) blockFor(left);
  } catch {
    while (now() < deadline);
  }
}

/** User and system time in seconds. Only Node can tell processor time from elapsed time. */
export function processorTimes() {
  const usage = nodeProcess?.cpuUsage();
  return usage ? [usage.user / 1e6, usage.system / 1e6] : [(globalThis.performance?.now() ?? Date.now() - startTime) / 1e3, 0];
}

export function caml_sys_time() {
  const [user, system] = processorTimes();
  return user + system;
}

export const caml_sys_time_include_children = caml_sys_time;
