// States that are close to a ceiling, as a share is to 1. Each is carried as the log of its distance from it.

/** @import { Machine } from "./machine.js" */

/** Of the ceiling. The two differ, so that a state at the border does not change its form at every step. */
const [NEAR, FAR] = [0.25, 0.5];
/** The log of a distance of zero. No rate can bring a state back from it. */
const BOTTOM = -1e30;
/** Of the ceiling. A leak is divided by a distance of at least this. */
const CLOSEST = 1e-40;

export class Ceilings {
  /** @param {Machine} machine */
  constructor(machine) {
    const { size, ceilings } = machine.program;
    this.machine = machine;
    /** For each value, NaN unless it has a ceiling that stands still. */
    this.levels = new Float64Array(size + 1).fill(NaN);
    /** −1 for a state that is carried as its distance below its ceiling, 1 above it, and otherwise 0. */
    this.sides = new Int8Array(size + 1);
    /** Each such state less its ceiling, where `place` was called last. */
    this.offsets = new Float64Array(size + 1);
    /** A state changes at leak + (ceiling − state) × quotient. These are each ceiling's leak and quotient. */
    this.parts = new Float64Array(2 * ceilings.length);
    this.partSlopes = new Float64Array(machine.ceilingSlopes.outputs);
    /** @type {{ state: number, leak: number, quotient: number }[]} Those that are close, with places in `parts`. */
    this.close = [];
  }

  /**
   * Take the levels that hold after a switch. A state whose ceiling has moved becomes a plain number.
   * @param {number} time
   * @param {Float64Array} values
   */
  relevel(time, values) {
    const { machine, levels } = this;
    const { ceilings, year } = machine.program;
    if (!ceilings.length) return;
    const [now, ...later] = [0, 0.3, 0.7].map((share) => {
      const found = new Float64Array(ceilings.length);
      machine.setTime(time + share * year);
      machine.evaluate(machine.levels, found);
      return found;
    });
    ceilings.forEach(({ state }, index) => {
      const level = now[index] > 0 && later.every((found) => found[index] === now[index]) ? now[index] : NaN;
      if (this.sides[state] && level !== levels[state]) this.leave(values, state);
      levels[state] = level;
    });
  }

  /**
   * Change the form of each state that has come close or gone far. The machine has just computed the slopes.
   * @param {Float64Array} values
   * @param {import("./system.js").LoggedSystem} system
   * @param {boolean} isRestart
   */
  choose(values, system, isRestart) {
    const { machine, levels, sides, parts } = this;
    machine.program.ceilings.forEach(({ state, isSticky }, index) => {
      const level = levels[state];
      const value = system.isLogged[state] ? Math.exp(values[state]) : values[state];
      const log = sides[state] ? value : Math.log(Math.abs(value - level));
      if (sides[state] && log > Math.log(FAR * level)) this.leave(values, state);
      if (!(log < Math.log(NEAR * level)) || (sides[state] && !isRestart)) return;
      machine.evaluate(machine.ceilingParts, parts);
      const [leak, side] = [Math.abs(parts[2 * index]), sides[state] || (value > level ? 1 : -1)];
      // A leak takes a state that is above its ceiling through it, and one that may start later needs a distance.
      if (leak ? side > 0 : log === -Infinity && !isSticky) {
        if (sides[state]) this.leave(values, state);
        return;
      }
      if (system.isLogged[state]) system.toggle(values, state);
      // A leak would lift the state from a smaller distance in no time, which the solver cannot follow.
      values[state] = Math.max(log, Math.log(1e-9 * leak), BOTTOM);
      if (!sides[state]) this.close.push({ state, leak: 2 * index, quotient: 2 * index + 1 });
      sides[state] = side;
    });
  }

  /**
   * Make a plain number of each state that leaked in the last step tried, and say whether there was one.
   * @param {Float64Array} values
   */
  releaseLeaking(values) {
    const leaking = this.close.filter(({ leak }) => this.parts[leak] !== 0);
    for (const { state } of leaking) this.leave(values, state);
    return leaking.length > 0;
  }

  /**
   * @param {Float64Array} values
   * @param {number} state
   */
  leave(values, state) {
    values[state] = this.levels[state] + this.sides[state] * Math.exp(values[state]);
    this.sides[state] = 0;
    this.close = this.close.filter((each) => each.state !== state);
  }

  /**
   * Give the machine the states themselves.
   * @param {Float64Array} values
   */
  place(values) {
    const { levels, offsets, sides } = this;
    for (const { state } of this.close) {
      offsets[state] = sides[state] * Math.max(Math.exp(values[state]), CLOSEST * levels[state]);
      this.machine.registers[state] = levels[state] + offsets[state];
    }
  }

  /** @param {Float64Array} slopes Those of the states that are close are replaced. */
  slopes(slopes) {
    const { machine, parts, offsets } = this;
    machine.evaluate(machine.ceilingParts, parts);
    for (const { state, leak, quotient } of this.close) slopes[state] = parts[leak] / offsets[state] - parts[quotient];
  }

  /** @param {Float64Array} matrix The plain Jacobian, whose rows and columns for those states are replaced. */
  jacobian(matrix) {
    const { machine, parts, partSlopes, offsets } = this;
    const size = offsets.length;
    machine.evaluate(machine.ceilingSlopes, partSlopes);
    for (const { state, leak, quotient } of this.close)
      for (let column = 0; column < size; column += 1)
        matrix[state * size + column] =
          partSlopes[leak * size + column] / offsets[state] - partSlopes[quotient * size + column];
    for (const { state, leak } of this.close) {
      for (let row = 0; row < size; row += 1) matrix[row * size + state] *= offsets[state];
      if (Math.abs(offsets[state]) > CLOSEST * this.levels[state])
        matrix[state * (size + 1)] -= parts[leak] / offsets[state];
    }
  }
}
