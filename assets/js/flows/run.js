// A run's amounts and rates at any time, and the scales on which they are drawn.

import { unpack } from "../markup.js";

/** @import { Machine, Setting } from "../solver/machine.js" */
/** @import { Numbers } from "../types.js" */
/** @import { Network } from "./layout.js" */
/** @typedef {{ amounts: number[], rates: number[] }} Tops For each scale, the largest of each over a run. */

/** A scale outlasts a release unless the run's largest value has moved by more than these factors. */
const [LEAST_HELD, MOST_HELD] = [0.1, 2];

export class Run {
  /**
   * @param {Machine | null} machine Without one there are amounts, but no rates.
   * @param {Setting} setting
   * @param {{ times: Numbers, states: Numbers[] }} curves
   */
  constructor(machine, setting, { times, states }) {
    this.machine = machine;
    this.setting = setting;
    this.times = unpack(times);
    this.states = states.map(unpack);
  }

  /**
   * The amount in each state, and the rate of each flow.
   * @param {number} time
   */
  at(time) {
    const { times, machine } = this;
    let [low, high] = [0, times.length - 1];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (times[middle] <= time) low = middle;
      else high = middle;
    }
    const share = Math.min((time - times[low]) / (times[high] - times[low]) || 0, 1);
    const amounts = this.states.map((values) => (1 - share) * values[low] + share * values[high]);
    if (!machine) return { amounts, rates: null };
    const rates = new Float64Array(machine.rates.outputs);
    machine.switchTo(this.setting, time);
    machine.setTime(time);
    machine.registers.set(amounts);
    machine.evaluate(machine.change, new Float64Array(machine.change.outputs));
    machine.evaluate(machine.rates, rates);
    return { amounts, rates };
  }

  /**
   * @param {Network} network
   * @param {Tops | null} held Those of the run before, kept where they will do, so that a smaller flow looks smaller.
   * @returns {Tops}
   */
  tops({ boxes, arrows }, held) {
    const found = { amounts: boxes.map(() => 0), rates: boxes.map(() => 0) };
    /** @type {(tops: number[], box: number, value: number) => void} */
    const raise = (tops, box, value) => {
      if (Number.isFinite(value)) tops[boxes[box].scale] = Math.max(tops[boxes[box].scale], Math.abs(value));
    };
    for (const time of this.times) {
      const { amounts, rates } = this.at(time);
      amounts.forEach((amount, box) => raise(found.amounts, box, amount));
      if (rates) for (const arrow of arrows) raise(found.rates, arrow.from ?? arrow.to ?? 0, rateOf(arrow, rates));
    }
    if (!held) return found;
    return {
      amounts: found.amounts.map((top, scale) => kept(held.amounts[scale], top, 1)),
      rates: found.rates.map((top, scale) => kept(held.rates[scale], top, MOST_HELD)),
    };
  }

  /**
   * The peak of these states' sum. If that is at either end, it is the time by which half of the change is over.
   * @param {number[]} summed
   */
  tellingTime(summed) {
    const sums = Array.from(this.times, (_, index) =>
      summed.reduce((sum, state) => sum + this.states[state][index], 0),
    );
    const [first, last, most] = [sums[0], sums[sums.length - 1], sums.reduce((one, other) => Math.max(one, other))];
    if (most > 1.01 * Math.max(first, last)) return this.times[sums.indexOf(most)];
    return this.times[sums.findIndex((sum) => Math.abs(sum - first) >= Math.abs(last - first) / 2)] ?? 0;
  }
}

/** @type {(held: number, top: number, most: number) => number} */
const kept = (held, top, most) => (top >= LEAST_HELD * held && top <= most * held ? held : top);

/** @type {(arrow: { flows: number[] }, rates: Float64Array) => number} */
export const rateOf = ({ flows }, rates) => flows.reduce((sum, flow) => sum + rates[flow], 0);

/**
 * From 0 for no flow to 1 at the top of the scale. The root keeps small flows apart; beyond the top, it nears 1.4.
 * @param {number} rate
 * @param {number} top
 */
export function thickness(rate, top) {
  const share = Math.abs(rate) / top || 0;
  return share <= 1 ? Math.sqrt(share) : 1.4 - 0.4 / share;
}

/**
 * Whether a value is too small to mean anything, or no further below zero than the solver's noise. One case among
 * billions is not nothing.
 * @param {number} value
 * @param {number} top
 */
export const isNothing = (value, top) => value >= -1e-7 * top && value <= 1e-9 * Math.min(top, 1);
