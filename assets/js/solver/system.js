// A model's equations in the solver's coordinates: each state as it is, or as its logarithm while it is tiny.

import { Ceilings } from "./ceilings.js";

/** @import { Machine } from "./machine.js" */

const DEEP = -250;
const WIDEST_GAP = 50;

export class LoggedSystem {
  /**
   * @param {Machine} machine
   * @param {boolean} isForced
   */
  constructor(machine, isForced) {
    this.machine = machine;
    this.isForced = isForced;
    /** The last value is the count of infections. */
    this.size = machine.program.size + 1;
    this.isLogged = new Uint8Array(this.size);
    /** @type {number[]} */
    this.logged = [];
    this.ceilings = new Ceilings(machine);
    /** Rates are taken between these times, so that a step beside a jump sees only its own side. */
    this.earliest = 0;
    this.latest = Infinity;
  }

  /**
   * Change how one of the values is held.
   * @param {Float64Array} values
   * @param {number} state
   */
  toggle(values, state) {
    this.isLogged[state] ^= 1;
    values[state] = this.isLogged[state] ? Math.log(values[state]) : Math.exp(values[state]);
    this.logged = this.machine.program.fragile.filter((each) => this.isLogged[each]);
  }

  /**
   * Give the machine the states themselves.
   * @param {Float64Array} values
   */
  place(values) {
    const { machine, logged, ceilings } = this;
    const { registers } = machine;
    let isDeep = false;
    for (let state = 0; state < this.size - 1; state += 1) registers[state] = values[state];
    for (let index = 0; index < logged.length; index += 1) {
      registers[logged[index]] = Math.exp(values[logged[index]]);
      isDeep ||= values[logged[index]] < DEEP;
    }
    if (isDeep) this.closeGaps(values);
    if (ceilings.close.length) ceilings.place(values);
  }

  /**
   * @param {number} time
   * @param {Float64Array} values
   * @param {Float64Array} slopes
   */
  slopes(time, values, slopes) {
    const { machine, logged, ceilings } = this;
    const { registers } = machine;
    this.place(values);
    machine.setTime(Math.min(Math.max(time, this.earliest), this.latest));
    machine.evaluate(machine.change, slopes);
    if (ceilings.close.length) ceilings.slopes(slopes);
    for (let index = 0; index < logged.length; index += 1) slopes[logged[index]] /= registers[logged[index]];
  }

  /**
   * So that 1e-417 does not underflow. So far down, rates are linear in the small states: only ratios within a cluster
   * matter, and those are kept. models/symbolic/right_side.py does the same.
   * @param {Float64Array} values
   */
  closeGaps(values) {
    let previous = DEEP + WIDEST_GAP;
    let placed = previous;
    for (const state of this.logged.sort((one, other) => values[other] - values[one])) {
      if (values[state] > previous) continue;
      placed -= Math.min(previous - values[state], WIDEST_GAP);
      previous = values[state];
      this.machine.registers[state] = Math.exp(Math.max(placed, -700));
    }
  }

  /**
   * @param {Float64Array} slopes
   * @param {Float64Array} matrix
   */
  jacobian(slopes, matrix) {
    const { machine, size, isLogged } = this;
    const { registers } = machine;
    const { starts, places, columns } = machine.pattern;
    machine.evaluate(machine.jacobian, matrix);
    if (this.ceilings.close.length) this.ceilings.jacobian(matrix);
    for (let row = 0; row < size; row += 1) {
      for (let at = starts[row]; at < starts[row + 1]; at += 1) {
        let entry = matrix[places[at]];
        if (isLogged[columns[at]]) entry *= registers[columns[at]];
        if (isLogged[row]) entry /= registers[row];
        // A rate such as √I has no slope at zero. The step's error estimate makes up for leaving it out.
        matrix[places[at]] = Number.isFinite(entry) ? entry : 0;
      }
      if (isLogged[row]) matrix[row * (size + 1)] -= slopes[row];
    }
  }
}
