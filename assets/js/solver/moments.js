// The moments at which a rate that uses t may change suddenly, as models/analysis/moments.py finds them.

/** @import { Machine } from "./machine.js" */

const PROBES = 32;
const MOST = 5000;
const QUARTER_TURN = Math.PI / 2;
/** Of the latest time. Moments are found to this, and closer ones are one. */
export const SHARPNESS = 1e-12;

/** @param {number[]} times */
const sorted = (times) => times.sort((one, other) => one - other);

/**
 * In order and strictly between two times with no switch between them, or null if there are too many.
 * @param {Machine} machine
 * @param {number} begin
 * @param {number} end
 */
export function findMoments(machine, begin, end) {
  const blur = SHARPNESS * end;
  const output = new Float64Array(1);
  /** @type {number[]} */
  let moments = [];
  for (const { routine, isAngle } of machine.cues) {
    const cue = (/** @type {number} */ time) => {
      machine.setTime(time);
      machine.evaluate(routine, output);
      return output[0];
    };
    const probes = Array.from({ length: PROBES + 1 }, (_, probe) => begin + ((end - begin) * probe) / PROBES);
    // A cue can jump at a moment of an inner one, so it is probed on both sides.
    const sides = [begin + 2 * blur, end - blur, ...moments.flatMap((time) => [time - 2 * blur, time + 2 * blur])];
    const times = sorted([...probes, ...moments, ...sides]);
    const values = times.map(cue);
    for (let place = 1; place < times.length; place += 1) {
      const [before, after] = [values[place - 1], values[place]];
      if (isAngle && Math.abs(after - before) > MOST) return null;
      const targets = isAngle ? quarterTurns(before, after) : Math.abs(Math.sign(after) - Math.sign(before)) ? [0] : [];
      for (const target of targets)
        moments.push(root((time) => cue(time) - target, times[place - 1], times[place], blur));
      if (moments.length > MOST) return null;
    }
    moments = sorted(moments).filter((time, place, all) => time - (place ? all[place - 1] : begin) > 4 * blur);
  }
  return moments.filter((time) => time < end - 4 * blur);
}

/**
 * The angles of those that are passed.
 * @param {number} before
 * @param {number} after
 */
function quarterTurns(before, after) {
  const [first, last] = sorted([before, after]).map((angle) => Math.floor(angle / QUARTER_TURN));
  return Array.from({ length: last - first }, (_, turn) => (first + 1 + turn) * QUARTER_TURN);
}

/**
 * By bisection, and never too late.
 * @param {(time: number) => number} miss
 * @param {number} low
 * @param {number} high
 * @param {number} blur
 */
function root(miss, low, high, blur) {
  const sign = Math.sign(miss(low));
  if (!sign) return low;
  if (!miss(high)) return high;
  while (high - low > blur) {
    const middle = (low + high) / 2;
    if (Math.sign(miss(middle)) === sign) low = middle;
    else high = middle;
  }
  return low;
}
