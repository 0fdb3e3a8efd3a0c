// Whether a drag's curves keep within their bounds, as `first_breach` in models/analysis/bounds.py asks at rest.

import { derivedCurves } from "./derived.js";
import { unpack } from "./markup.js";
import { extremes } from "./shape.js";

/** @import { Curves, Outlook, Stepping } from "./types.js" */

/** Of a curve's own size: more than either solver's error. */
const SLACK = 1e-3;

/**
 * The first quantity that leaves its bounds, and the furthest that it gets.
 * @param {Curves} curves
 * @param {Outlook | null} outlook
 * @param {Stepping} stepping
 */
export function firstBreach(curves, outlook, stepping) {
  const hasDerived = stepping.bounds.some(({ observable }) => observable >= curves.states.length);
  const observed = [...curves.states.map(unpack), ...(hasDerived ? derivedCurves(curves, outlook, stepping) : [])];
  for (const { observable, name, isShare, size } of stepping.bounds) {
    if (!observed[observable]) continue;
    const [low, high] = extremes(observed[observable]);
    if (isShare && high > 1 + SLACK) return { name, value: high };
    if (low < -SLACK * Math.max(high, size)) return { name, value: low };
  }
  return null;
}
