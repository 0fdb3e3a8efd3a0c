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
  return states[index] ?? derivedAlong(machine, setting, [index - states.length], times, states)[0];
}

/**
 * The derived quantities at these places, in one pass along some curves.
 * @param {Machine} machine
 * @param {Setting} setting
 * @param {number[]} places
 * @param {Float64Array} times
 * @param {Float64Array[]} states
 */
export function derivedAlong(machine, setting, places, times, states) {
  const values = new Float64Array(machine.derived.outputs);
  const curves = places.map(() => new Float64Array(times.length));
  machine.along(setting, times, states, (point) => {
    machine.evaluate(machine.derived, values);
    for (let index = 0; index < places.length; index += 1) curves[index][point] = values[places[index]];
  });
  return curves;
}

/**
 * How much of the infected one individual is, as `individual` in models/scenario.py has it.
 * @param {{ individual: number | null }} model
 * @param {ArrayLike<number>[]} states
 */
export const oneIndividual = ({ individual }, states) =>
  individual ?? (states.some((curve) => curve[0] > 1) ? 1 : 1e-6);
