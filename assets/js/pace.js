// The time that a rate means. layouts/pace.py says which kind of rate a parameter is.

import { rounded } from "./markup.js";

/** @typedef {{ timeUnit: string, isInterval: boolean, each: string, isPlain: boolean }} Pace */

/** @type {Record<string, number>} */
const DAYS_IN = { minute: 1 / 1440, hour: 1 / 24, day: 1, week: 7, month: 365 / 12, year: 365 };

/**
 * In the model's own unit, unless another is much easier to picture.
 * @param {number} time
 * @param {string} unit
 */
function duration(time, unit) {
  if (Object.hasOwn(DAYS_IN, unit) && (time < 1 || time >= 1000)) {
    const days = time * DAYS_IN[unit];
    unit = days >= 1000 ? "year" : days >= 1 ? "day" : days >= 1 / 24 ? "hour" : "minute";
    time = days / DAYS_IN[unit];
  }
  return `${rounded(time)} ${unit}${rounded(time) === "1" ? "" : "s"}`;
}

/**
 * @param {Pace} pace
 * @param {number} value
 */
export function paceInWords({ timeUnit, isInterval, each, isPlain }, value) {
  const rate = `${rounded(value)} ${timeUnit === "hour" ? "an" : "a"} ${timeUnit}`;
  if (value < 0) return isPlain ? rate : "";
  const span = value ? duration(1 / value, timeUnit) : "never";
  const time = isInterval && value ? `one every ${span.replace(/^1 /, "")}` : span;
  return isPlain ? `${rate}: ${time}` : each && value ? `with one ${each}: ${time}` : time;
}
