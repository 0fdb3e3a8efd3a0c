// When a model's pulses come and what they leave, as in models/pulses.py and models/analysis/pulsed.py.

/** @import { Machine, Setting } from "./machine.js" */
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

/**
 * The times at which a campaign starts or ends, or a pulse comes, in order.
 * @param {Setting} setting
 * @param {Firing[]} firings
 */
export const switchesOf = ({ campaigns }, firings) =>
  [...campaigns.flatMap(({ start, end }) => [start, end]), ...firings.map(({ time }) => time)].sort(
    (one, other) => one - other,
  );

/**
 * Each state that changes becomes a plain number. False if one is impossible, or would lose its digits that way.
 * @param {Firing} firing The machine has its parameters.
 * @param {import("./system.js").LoggedSystem} system
 * @param {Float64Array} values
 * @param {Float64Array} scales
 */
export function applyPulse({ time, pulse }, system, values, scales) {
  const { machine, ceilings, isLogged } = system;
  machine.setTime(time);
  system.place(values);
  const after = machine.valuesOf(pulse.values);
  return pulse.states.every((state, place) => {
    const [old, value] = [machine.registers[state], after[place]];
    if (value === old) return true;
    if (!(value >= -1e-9 * Math.max(old, scales[state]) && value < 1e50)) return false;
    const isAtCeiling = Math.abs(value / ceilings.levels[state] - 1) < 1e-6 && ceilings.sides[state];
    if (isAtCeiling || (value > 0 && value < 1e-80)) return false;
    if (ceilings.sides[state]) ceilings.leave(values, state);
    if (isLogged[state]) system.toggle(values, state);
    values[state] = Math.max(value, 0);
    return true;
  });
}
