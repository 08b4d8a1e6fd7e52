// Clocks and calendars.

import { ifLinked } from "../../runtime-js/config.js";
import { startThread, waitOn } from "../concurrency/scheduler.js";
import { failWithCode } from "../io/errors.js";
import { now, processorTimes, sleepUntil } from "../sys/clock.js";
import { deferChild, runReadyChildren } from "./deferred.js";
import { unixCall } from "./errors.js";

const DAY = 86400000;

export function caml_unix_gettimeofday() {
  return now() / 1000;
}

export function caml_unix_time() {
  return Math.floor(caml_unix_gettimeofday());
}

/**
 * A `Unix.tm`.
 * @param {string} caller
 * @param {Date} date whose UTC fields are the ones wanted
 * @param {boolean} summer
 */
function calendarRecord(caller, date, summer) {
  if (isNaN(+date)) unixCall(caller, "", () => failWithCode("EINVAL"));
  const dayOfYear = (+date - new Date(date).setUTCMonth(0, 1)) / DAY;
  const time = [date.getUTCSeconds(), date.getUTCMinutes(), date.getUTCHours()];
  return [
    0,
    ...time,
    date.getUTCDate(),
    date.getUTCMonth(),
    date.getUTCFullYear() - 1900,
    date.getUTCDay(),
    dayOfYear | 0,
    +summer,
  ];
}

/**
 * @blocks -> data
 * @param {number} seconds
 */
export function caml_unix_gmtime(seconds) {
  return calendarRecord("gmtime", new Date(Math.trunc(seconds) * 1000), false);
}

/**
 * @blocks -> data
 * @param {number} seconds
 */
export function caml_unix_localtime(seconds) {
  const date = new Date(Math.trunc(seconds) * 1000);
  // `getTimezoneOffset` would lose the seconds of historical offsets.
  const shifted = new Date(0);
  shifted.setUTCFullYear(date.getFullYear(), date.getMonth(), date.getDate());
  shifted.setUTCHours(date.getHours(), date.getMinutes(), date.getSeconds());
  const winterOffset = Math.max(...[0, 6].map((month) => new Date(date.getFullYear(), month).getTimezoneOffset()));
  return calendarRecord("localtime", shifted, date.getTimezoneOffset() < winterOffset);
}

/**
 * @blocks -> data
 * @param {number[]} tm
 */
export function caml_unix_mktime([, second, minute, hour, day, month, year]) {
  // Counting in months avoids Date's reading of the years 0 to 99 as 1900 to 1999.
  const seconds = +new Date(1900, 12 * year + month, day, hour, minute, second) / 1000;
  if (isNaN(seconds)) unixCall("mktime", "", () => failWithCode("ERANGE"));
  return [0, seconds, caml_unix_localtime(seconds)];
}

/** @type {(seconds: number) => number} */
export function caml_unix_sleep(seconds) {
  const deadline = now() + (seconds > 0 ? seconds * 1000 : 0);
  if (ifLinked(deferChild)) runReadyChildren();
  if (ifLinked(startThread)) return waitOn([], () => 0, Math.min(deadline, Number.MAX_VALUE));
  sleepUntil(deadline);
  return 0;
}

/** @blocks -> data */
export function caml_unix_times() {
  return [254, ...processorTimes(), 0, 0];
}
