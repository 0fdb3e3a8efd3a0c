// R(t), as `effective_r` in models/analysis/reproduction.py defines it.

import { groupTotals } from "./integrate.js";
import { factor, solve, spectralRadius } from "./linear.js";

/** @import { Machine, Setting } from "./machine.js" */

/**
 * The spectral radius of F V⁻¹ at each time. NaN unless the infected would fade without new infections.
 * @param {Machine} machine
 * @param {Setting} setting
 * @param {Float64Array} times
 * @param {Float64Array[]} states
 */
export function effectiveR(machine, setting, times, states) {
  const { infected, targets } = machine.program;
  const { registers, movesPattern: pattern } = machine;
  const [count, size] = [infected.length, targets.length];
  const [matrices, moves, row] = [2 * count * count, count * count, count].map((length) => new Float64Array(length));
  const [generation, spare] = [new Float64Array(size * size), new Float64Array(size * size)];
  const totals = groupTotals(
    machine.program,
    Float64Array.from(states, (curve) => curve[0]),
  );
  // A floor, far below one individual, keeps 1 − exp(−I/N) per head from being 0/0 and from losing its digits.
  const floors = infected.map(
    (state) => 1e-10 * states[state].reduce((top, value) => Math.max(top, value), totals[state]),
  );
  const result = new Float64Array(times.length);
  machine.along(setting, times, states, (point) => {
    for (let place = 0; place < count; place += 1)
      registers[infected[place]] = Math.max(registers[infected[place]], floors[place]);
    machine.evaluate(machine.generation, matrices);
    // V is transposed, so that solving gives a row of F V⁻¹.
    for (let to = 0; to < count; to += 1)
      for (let from = 0; from < count; from += 1) moves[from * count + to] = matrices[(count + to) * count + from];
    factor(moves, pattern);
    solve(moves, pattern, row.fill(1));
    const fades = row.every((lifetime) => lifetime > 0 && lifetime < Infinity);
    for (let target = 0; target < size; target += 1) {
      for (let from = 0; from < count; from += 1) row[from] = matrices[targets[target] * count + from];
      solve(moves, pattern, row);
      for (let other = 0; other < size; other += 1) generation[target * size + other] = row[targets[other]];
    }
    result[point] = fades ? spectralRadius(generation, size, spare) : NaN;
  });
  return result;
}
