// The figures that sum the curves up, each beside what it was before the last gesture.

import { rounded, unpack } from "./markup.js";
import { amount } from "./verdict.js";

/** @import { Curves, Stepping, Summary, Tree } from "./types.js" */

/**
 * As layouts/live/summary.py gives it at rest.
 * @param {Curves} curves
 * @returns {Summary}
 */
export function summaryOf({ times, peak, peakTime, infections, withoutCampaigns, misfit }) {
  const isPeak = peakTime > 0 && peakTime < (1 - 1e-6) * Number(unpack(times).at(-1));
  const averted = withoutCampaigns ? withoutCampaigns.infections - infections : null;
  return { peak, peakTime, isPeak, infections, averted, misfit };
}

/**
 * @param {Summary} now
 * @param {Summary | undefined} before
 * @param {Stepping} stepping
 * @returns {Tree}
 */
export function figures(now, before, { countsShares, countsInfections, timeUnit }) {
  /**
   * @param {string} name
   * @param {"peak" | "infections" | "averted" | "misfit"} key
   * @param {(value: number) => string} write
   */
  const row = (name, key, write, after = "") => {
    const [then, value] = [before?.[key] ?? null, now[key]];
    if (value === null) return null;
    const change = then !== null && write(then) !== write(value) ? ["small", {}, `${write(then)} → `] : null;
    return ["div", {}, ["dt", {}, `${name} `], ["dd", {}, change, write(value), ["small", {}, after]]];
  };
  const height = (/** @type {number} */ value) => amount(value, countsShares);
  const [peakAt, end] = [`, ${timeUnit} ${rounded(now.peakTime)}`, now.peakTime ? ", at the end" : ", at the start"];
  const each = countsShares ? " a head" : "";
  return [
    "dl",
    { class: "figures" },
    row(now.isPeak || before?.isPeak ? "Peak" : "Highest", "peak", height, now.isPeak ? peakAt : end),
    countsInfections ? row("Infections", "infections", rounded, each) : null,
    countsInfections ? row("Averted", "averted", rounded, each) : null,
    row("Misfit (RMS)", "misfit", (value) => rounded(value, 4)),
  ];
}
