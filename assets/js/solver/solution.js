// The solver's steps, as a cubic for each value in each step.

/** Unless its SIGN is 0, the cubic is a log, and the value is BASE + SIGN × exp(cubic). */
const [OLD, NEW, BEND, SKEW, SIGN, BASE, FIELDS] = [0, 1, 2, 3, 4, 5, 6];

export class Solution {
  /** @param {number} size The states, and the count of infections. */
  constructor(size) {
    this.size = size;
    /** Where each step begins, and where the last one ends. */
    this.knots = [0];
    /** @type {number[]} The times of the pulses. */
    this.jumps = [];
    this.pieces = new Float64Array(32 * size * FIELDS);
  }

  /**
   * @param {number} end
   * @param {Float64Array} values Before the step.
   * @param {import("./rodas.js").Rodas} rodas
   * @param {import("./system.js").LoggedSystem} system
   */
  add(end, values, rodas, { isLogged, ceilings: { sides, levels } }) {
    let at = (this.knots.length - 1) * this.size * FIELDS;
    if (at === this.pieces.length) {
      const full = this.pieces;
      this.pieces = new Float64Array(2 * at);
      this.pieces.set(full);
    }
    const { pieces } = this;
    for (let index = 0; index < this.size; index += 1, at += FIELDS) {
      pieces[at + OLD] = values[index];
      pieces[at + NEW] = rodas.next[index];
      pieces[at + BEND] = rodas.bends[index];
      pieces[at + SKEW] = rodas.skews[index];
      pieces[at + SIGN] = isLogged[index] || sides[index];
      pieces[at + BASE] = sides[index] ? levels[index] : 0;
    }
    this.knots.push(end);
  }

  /**
   * One value at each of some times, which is quickest if they ascend.
   * @param {number} index
   * @param {ArrayLike<number>} times
   * @param {boolean} asLog Logs hold what would underflow.
   */
  curve(index, times, asLog = false) {
    const { knots, pieces, size } = this;
    const curve = new Float64Array(times.length);
    let step = 0;
    for (let point = 0; point < times.length; point += 1) {
      const time = times[point];
      while (step > 0 && time < knots[step]) step -= 1;
      while (step < knots.length - 2 && time >= knots[step + 1]) step += 1;
      const at = (step * size + index) * FIELDS;
      const share = (time - knots[step]) / (knots[step + 1] - knots[step]);
      const bulge = (1 - share) * (pieces[at + BEND] + share * pieces[at + SKEW]);
      let value = (1 - share) * pieces[at + OLD] + share * (pieces[at + NEW] + bulge);
      const base = pieces[at + BASE];
      if (base) value = base + pieces[at + SIGN] * Math.exp(value);
      if (pieces[at + SIGN] && !base) curve[point] = asLog ? value : Math.exp(value);
      else curve[point] = asLog ? Math.log(Math.max(value, 0)) : Math.max(value, 0);
    }
    return curve;
  }

  /** @param {ArrayLike<number>} times */
  states(times) {
    return Array.from({ length: this.size - 1 }, (_, state) => this.curve(state, times));
  }

  /** @param {ArrayLike<number>} times */
  infections(times) {
    return this.curve(this.size - 1, times);
  }
}
