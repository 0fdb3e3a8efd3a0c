// A scan is the server's answer for every position of one slider. It holds for as long as nothing else changes.

import { pause, post } from "./network.js";
import { HORIZON, POSITIONS, valueAt } from "./scale.js";

/** @import { Control, Outlook, Scenario } from "./types.js" */
/**
 * @typedef {object} Scan
 * @property {(Outlook | null)[] | null} outlooks Null until it arrives, and empty if it was refused.
 * @property {Promise<void>} over
 * @property {number} askedAt
 * @property {boolean} isLost Whether it is worth asking again.
 */

const MOST_KEPT = 8;
const RETRY_MILLISECONDS = 1500;
/** @type {Map<string, Scan>} */
const kept = new Map();

/**
 * A scenario without one slider's value, written one way, so that the server's cache knows it again too.
 * @param {Scenario} scenario
 * @param {string} name
 * @returns {Scenario}
 */
export function without({ model, source, preset, set = {}, days, campaigns, seasons }, name) {
  const others = Object.keys(set).filter((other) => other !== name);
  const sorted = Object.fromEntries(others.sort().map((other) => [other, set[other]]));
  return { model, source, preset, set: sorted, days: name === HORIZON ? undefined : days, campaigns, seasons };
}

/**
 * @param {Scenario} draft
 * @param {Pick<Control, "name" | "scale" | "reach">} control
 */
export function scanOf(draft, { name, scale, reach }) {
  const scenario = without(draft, name);
  // A reach is the same all along its own slider, but for rounding.
  const key = JSON.stringify([scenario, name, scale, Boolean(reach)]);
  const known = kept.get(key);
  const scan = known && !known.isLost ? known : request({ scenario, name, reach }, scale);
  kept.delete(key);
  kept.set(key, scan);
  if (kept.size > MOST_KEPT) kept.delete([...kept.keys()][0]);
  return scan;
}

/** Resolves once no scan is on its way. */
export const whenScanned = () => Promise.all(Array.from(kept.values(), ({ over }) => over));

/**
 * @param {object} body
 * @param {Control["scale"]} scale
 */
function request(body, scale) {
  const values = Array.from({ length: POSITIONS + 1 }, (_, position) => valueAt(scale, position));
  /** @type {Scan} */
  const scan = {
    outlooks: null,
    askedAt: performance.now(),
    isLost: false,
    over: post("scan", { ...body, values })
      .then((response) => response.json())
      .catch(() => ({ busy: true }))
      .then(({ outlooks = [], busy }) => {
        scan.outlooks = outlooks;
        if (busy) pause(RETRY_MILLISECONDS * (1 + Math.random())).then(() => (scan.isLost = true));
      }),
  };
  return scan;
}
