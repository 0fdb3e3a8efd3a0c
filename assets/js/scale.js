// A slider moves through whole positions; these turn a position into a value and back.

/** @import { Scale } from "./types.js" */

export const POSITIONS = 500;
/** The horizon's name among the sliders. */
export const HORIZON = ":days";

/**
 * @param {Scale} scale
 * @param {number} position
 */
export function valueAt({ left, right, log, zero }, position) {
  if (position <= 0) return zero ? 0 : left;
  if (position >= POSITIONS) return right;
  const share = (position - Number(zero)) / (POSITIONS - Number(zero));
  const value = log ? left * (right / left) ** share : left + (right - left) * share;
  // Just enough digits that neighbouring positions differ.
  const step = log ? (value * Math.log(right / left)) / POSITIONS : (right - left) / POSITIONS;
  const unit = 10 ** Math.floor(Math.log10(step));
  return Math.min(right, Math.max(left, Number((Math.round(value / unit) * unit).toPrecision(12))));
}

/**
 * Not rounded, and outside 0 to POSITIONS for a value beyond the ends.
 * @param {Scale} scale
 * @param {number} value
 */
export function positionOf({ left, right, log, zero }, value) {
  if (log && value <= 0) return 0;
  const share = log ? Math.log(value / left) / Math.log(right / left) : (value - left) / (right - left);
  return Number(zero) + share * (POSITIONS - Number(zero));
}

/** @param {number} value */
export const written = (value) => (value !== 0 && Math.abs(value) < 1e-4 ? value.toExponential() : String(value));
