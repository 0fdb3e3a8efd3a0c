// The ticks of a live chart. The canvas and Plotly share them, so that nothing jumps when one takes over.

import { raised } from "./markup.js";

/** @import { Axis } from "./types.js" */

const PREFIXES = ["", "k", "M", "G"];

/**
 * @param {Axis} axis With `nticks`, the most that fit; a log axis has `dtick`, in decades.
 * @returns {{ tickvals: number[], ticktext: string[] }}
 */
export function ticksOf({ type, range: [low, high], nticks = 6, dtick = 1, tickvals, ticktext }) {
  if (tickvals) return { tickvals, ticktext };
  if (type === "log") {
    const powers = multiples(dtick, low, high);
    const label = (/** @type {number} */ power) =>
      Math.abs(power) < 4 ? String(Number(`1e${power}`)) : `10${raised(power)}`;
    return { tickvals: powers.map((power) => 10 ** power), ticktext: powers.map(label) };
  }
  const rough = (high - low) / nticks;
  const decade = 10 ** Math.floor(Math.log10(rough));
  const step = decade * ([1, 2, 5].find((factor) => factor * decade >= rough) ?? 10);
  const values = multiples(step, low, high);
  return { tickvals: values, ticktext: values.map((value) => linearLabel(value, Math.max(high, -low))) };
}

/**
 * @param {number} step
 * @param {number} low
 * @param {number} high
 */
function multiples(step, low, high) {
  const first = Math.ceil(low / step - 1e-9);
  const count = Math.floor(high / step + 1e-9) - first + 1;
  return Array.from({ length: count || 0 }, (_, index) => Number(((first + index) * step).toPrecision(12)));
}

/**
 * @param {number} value
 * @param {number} largest
 */
function linearLabel(value, largest) {
  if (value === 0) return "0";
  let text = String(value);
  if (largest <= 2e-3 || largest >= 1e12) text = value.toExponential().replace("+", "");
  else if (largest >= 1e4) {
    const thousands = Math.max(0, Math.floor(Math.log10(Math.abs(value)) / 3));
    text = Number((value / 1000 ** thousands).toPrecision(12)) + PREFIXES[thousands];
  }
  return text.replaceAll("-", "−");
}
