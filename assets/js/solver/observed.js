// What can be read off a model's curves.

/** @import { Machine, Setting } from "./machine.js" */

/**
 * A state or a derived quantity along some curves.
 * @param {Machine} machine
 * @param {Setting} setting
 * @param {number} index
 * @param {Float64Array} times
 * @param {Float64Array[]} states
 */
export function observed(machine, setting, index, times, states) {
  if (index < states.length) return states[index];
  const [curve, derived] = [new Float64Array(times.length), new Float64Array(machine.derived.outputs)];
  machine.along(setting, times, states, (point) => {
    machine.evaluate(machine.derived, derived);
    curve[point] = derived[index - states.length];
  });
  return curve;
}

/**
 * How much of the infected one individual is, as `individual` in models/scenario.py has it.
 * @param {{ individual: number | null }} model
 * @param {ArrayLike<number>[]} states
 */
export const oneIndividual = ({ individual }, states) =>
  individual ?? (states.some((curve) => curve[0] > 1) ? 1 : 1e-6);
