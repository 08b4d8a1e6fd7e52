// The processor time that the program has used.

import { nodeProcess } from "../../runtime-js/host.js";

/** User and system time in seconds. Only Node can tell processor time from elapsed time. */
export function processorTimes() {
  const usage = nodeProcess?.cpuUsage();
  return usage ? [usage.user / 1e6, usage.system / 1e6] : [performance.now() / 1e3, 0];
}

export function caml_sys_time() {
  const [user, system] = processorTimes();
  return user + system;
}

export const caml_sys_time_include_children = caml_sys_time;
