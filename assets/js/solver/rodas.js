// One step of Rodas4, a Rosenbrock method of order 4 for stiff equations.
// The coefficients are from Hairer and Wanner, Solving Ordinary Differential Equations II, section VI.4.

import { factor, solve } from "./linear.js";

const GAMMA = 0.25;
const NODES = [0, 0.386, 0.21, 0.63, 1, 1];
const DRIFTS = [0.25, -0.1043, 0.1035, -0.0362, 0, 0];
const LAST = [1.221224509226641, 6.019134481288629, 12.53708332932087, -0.687886036105895];
/** A row for each stage, on the stages before it. */
const POINTS = [
  [],
  [1.544],
  [0.9466785280815826, 0.2557011698983284],
  [3.314825187068521, 2.896124015972201, 0.9986419139977817],
  LAST,
  [...LAST, 1],
].map((row) => Float64Array.from(row));
const COUPLINGS = [
  [],
  [-5.6688],
  [-2.430093356833875, -0.2063599157091915],
  [-0.1073529058151375, -9.594562251023355, -20.47028614809616],
  [7.496443313967647, -10.24680431464352, -33.99990352819905, 11.7089089320616],
  [8.083246795921522, -7.981132988064893, -31.52159432874371, 16.31930543123136, -6.058818238834054],
].map((row) => Float64Array.from(row));
const BEND = [10.12623508344586, -7.487995877610167, -34.80091861555747, -7.992771707568823, 1.025137723295662];
const SKEW = [-0.6762803392801253, 6.087714651680015, 16.43084320892478, 24.76722511418386, -6.594389125716872];

/**
 * @typedef {object} System
 * @property {boolean} isForced Whether the slopes depend on time itself.
 * @property {(time: number, values: Float64Array, slopes: Float64Array) => void} slopes
 * @property {(slopes: Float64Array, matrix: Float64Array) => void} jacobian Where `slopes` was called last.
 */

export class Rodas {
  /** @param {number} size */
  constructor(size) {
    this.size = size;
    this.jacobian = new Float64Array(size * size);
    this.factors = new Float64Array(size * size);
    this.slopes = new Float64Array(size);
    this.drift = new Float64Array(size);
    this.side = new Float64Array(size);
    this.sum = new Float64Array(size);
    /** Six for each value. */
    this.stages = new Float64Array(6 * size);
    /** The values after a step. */
    this.next = new Float64Array(size);
    /** The estimate of their error. */
    this.errors = this.side;
  }

  /**
   * Once for each point that steps are tried from.
   * @param {System} system
   * @param {number} time
   * @param {Float64Array} values
   */
  linearise(system, time, values) {
    const { slopes, drift } = this;
    system.slopes(time, values, slopes);
    system.jacobian(slopes, this.jacobian);
    if (!system.isForced) return;
    const moment = Math.sqrt(1e-16 * Math.max(time, 1e-5));
    system.slopes(time + moment, values, drift);
    for (let index = 0; index < this.size; index += 1) drift[index] = (drift[index] - slopes[index]) / moment;
  }

  /**
   * @param {System} system
   * @param {number} time
   * @param {Float64Array} values
   * @param {number} length
   */
  step(system, time, values, length) {
    const { size, jacobian, factors, stages, side, sum, next, slopes, drift } = this;
    const reciprocal = 1 / length;
    for (let index = 0; index < size * size; index += 1) factors[index] = -jacobian[index];
    for (let index = 0; index < size; index += 1) factors[index * (size + 1)] += reciprocal / GAMMA;
    factor(factors, size);
    for (let stage = 0; stage < 6; stage += 1) {
      const points = POINTS[stage];
      const couplings = COUPLINGS[stage];
      const drifted = length * DRIFTS[stage];
      for (let index = 0; index < size; index += 1) {
        let moved = values[index];
        let coupled = 0;
        for (let earlier = 0; earlier < stage; earlier += 1) {
          moved += points[earlier] * stages[6 * index + earlier];
          coupled += couplings[earlier] * stages[6 * index + earlier];
        }
        next[index] = moved;
        sum[index] = coupled * reciprocal + drifted * drift[index];
      }
      if (stage) system.slopes(time + NODES[stage] * length, next, side);
      for (let index = 0; index < size; index += 1) side[index] = sum[index] + (stage ? side[index] : slopes[index]);
      solve(factors, size, side);
      for (let index = 0; index < size; index += 1) stages[6 * index + stage] = side[index];
    }
    for (let index = 0; index < size; index += 1) next[index] += side[index];
  }

  /**
   * At a share s of the step, a value is (1 − s) × old + s × (new + (1 − s) × (bend + s × skew)).
   * @param {number} index
   */
  bend(index) {
    return this.weighted(BEND, index);
  }

  /** @param {number} index */
  skew(index) {
    return this.weighted(SKEW, index);
  }

  /**
   * @param {number[]} weights
   * @param {number} index
   */
  weighted(weights, index) {
    let sum = 0;
    for (let stage = 0; stage < 5; stage += 1) sum += weights[stage] * this.stages[6 * index + stage];
    return sum;
  }
}
