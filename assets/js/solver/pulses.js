// The times at which a model's pulses come, and the parameters that they leave, as models/pulses.py finds them.

/** @import { Machine } from "./machine.js" */
/**
 * @typedef {object} Firing
 * @property {number} time
 * @property {Machine["pulses"][number]} pulse
 * @property {number[]} before The parameters, without campaigns and seasons.
 * @property {number[]} after
 */

const MOST = 5000;
/** Of the interval. A repeat that only rounding puts after `until` still comes. */
const ROUNDING = 1e-9;

/**
 * From 0 to `end`, in order. Null if there are too many, or their times are not valid.
 * @param {Machine} machine
 * @param {number[]} parameters
 * @param {number} end
 * @returns {Firing[] | null}
 */
export function findFirings(machine, parameters, end) {
  const moments = [];
  machine.take(parameters);
  for (const pulse of machine.pulses) {
    const times = timesOf(machine.valuesOf(pulse.timing), pulse.repeats, end);
    if (!times || moments.length + times.length > MOST) return null;
    moments.push(...times.map((time) => ({ time, pulse })));
  }
  moments.sort((one, other) => one.time - other.time);
  let after = parameters;
  return moments.map(({ time, pulse }) => {
    const before = after;
    if (pulse.parameters.length) {
      machine.take(before);
      machine.setTime(time);
      const values = machine.valuesOf(pulse.values).subarray(pulse.states.length);
      after = [...before];
      pulse.parameters.forEach((parameter, place) => (after[parameter] = values[place]));
    }
    return { time, pulse, before, after };
  });
}

/**
 * @param {Float64Array} timing
 * @param {boolean} repeats
 * @param {number} end
 */
function timesOf(timing, repeats, end) {
  const [every, until, ...firsts] = timing;
  if (!timing.every(Number.isFinite) || (repeats && !(every > Math.max(0, -1e-9 * Math.min(...firsts))))) return null;
  const times = every ? [] : firsts.filter((first) => first <= until);
  for (const first of every ? firsts : []) {
    const skipped = Math.max(0, -first / every);
    const last = Math.min((until - first) / every + ROUNDING, (end - first) / every + 1);
    if (!(last - skipped <= MOST)) return null;
    for (let count = Math.floor(skipped); count <= last; count += 1) times.push(first + every * count);
  }
  return [...new Set(times)].filter((time) => time >= 0 && time <= end);
}
