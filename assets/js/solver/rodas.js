// One step of Rodas4, a Rosenbrock method of order 4 for stiff equations.
// The coefficients and their names are from Hairer and Wanner, Solving Ordinary Differential Equations II.

import { factor, solve } from "./linear.js";

const GAMMA = 0.25;
const [C2, C3, C4] = [0.386, 0.21, 0.63];
const [D1, D2, D3, D4] = [0.25, -0.1043, 0.1035, -0.0362];
const A21 = 1.544;
const [A31, A32] = [0.9466785280815826, 0.2557011698983284];
const [A41, A42, A43] = [3.314825187068521, 2.896124015972201, 0.9986419139977817];
const [A51, A52, A53, A54] = [1.221224509226641, 6.019134481288629, 12.53708332932087, -0.687886036105895];
const C21 = -5.6688;
const [C31, C32] = [-2.430093356833875, -0.2063599157091915];
const [C41, C42, C43] = [-0.1073529058151375, -9.594562251023355, -20.47028614809616];
const [C51, C52, C53, C54] = [7.496443313967647, -10.24680431464352, -33.99990352819905, 11.7089089320616];
const [C61, C62, C63] = [8.083246795921522, -7.981132988064893, -31.52159432874371];
const [C64, C65] = [16.31930543123136, -6.058818238834054];
const [D21, D22, D23] = [10.12623508344586, -7.487995877610167, -34.80091861555747];
const [D24, D25] = [-7.992771707568823, 1.025137723295662];
const [D31, D32, D33] = [-0.6762803392801253, 6.087714651680015, 16.43084320892478];
const [D34, D35] = [24.76722511418386, -6.594389125716872];

/**
 * @typedef {object} System
 * @property {boolean} isForced Whether the slopes depend on time itself.
 * @property {(time: number, values: Float64Array, slopes: Float64Array) => void} slopes
 * @property {(slopes: Float64Array, matrix: Float64Array) => void} jacobian Where `slopes` was called last.
 */

export class Rodas {
  /** @param {import("./linear.js").Pattern} pattern Of the Jacobian. */
  constructor(pattern) {
    const { size } = pattern;
    const vector = () => new Float64Array(size);
    this.pattern = pattern;
    this.jacobian = new Float64Array(size * size);
    this.factors = new Float64Array(size * size);
    this.slopes = vector();
    /** The slopes' derivatives in time. */
    this.drift = vector();
    this.k1 = vector();
    this.k2 = vector();
    this.k3 = vector();
    this.k4 = vector();
    this.k5 = vector();
    /** The last stage, which is also the estimate of the step's error. */
    this.errors = vector();
    /** The values after the step. */
    this.next = vector();
    /** At a share s of the step, a value is (1 − s) × old + s × (next + (1 − s) × (bend + s × skew)). */
    this.bends = vector();
    this.skews = vector();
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
    for (let i = 0; i < drift.length; i += 1) drift[i] = (drift[i] - slopes[i]) / moment;
  }

  /**
   * The stages are written out, since loops over so few terms take twice as long.
   * @param {System} system
   * @param {number} time
   * @param {Float64Array} y
   * @param {number} h
   */
  step(system, time, y, h) {
    const { pattern, jacobian, factors, slopes, drift, k1, k2, k3, k4, k5, errors: k6, next, bends, skews } = this;
    const { size, places } = pattern;
    const r = 1 / h;
    for (let i = 0; i < places.length; i += 1) factors[places[i]] = -jacobian[places[i]];
    for (let i = 0; i < size; i += 1) factors[i * (size + 1)] += r / GAMMA;
    factor(factors, pattern);

    for (let i = 0; i < size; i += 1) k1[i] = slopes[i] + h * D1 * drift[i];
    solve(factors, pattern, k1);

    for (let i = 0; i < size; i += 1) next[i] = y[i] + A21 * k1[i];
    system.slopes(time + C2 * h, next, k2);
    for (let i = 0; i < size; i += 1) k2[i] += r * C21 * k1[i] + h * D2 * drift[i];
    solve(factors, pattern, k2);

    for (let i = 0; i < size; i += 1) next[i] = y[i] + A31 * k1[i] + A32 * k2[i];
    system.slopes(time + C3 * h, next, k3);
    for (let i = 0; i < size; i += 1) k3[i] += r * (C31 * k1[i] + C32 * k2[i]) + h * D3 * drift[i];
    solve(factors, pattern, k3);

    for (let i = 0; i < size; i += 1) next[i] = y[i] + A41 * k1[i] + A42 * k2[i] + A43 * k3[i];
    system.slopes(time + C4 * h, next, k4);
    for (let i = 0; i < size; i += 1) k4[i] += r * (C41 * k1[i] + C42 * k2[i] + C43 * k3[i]) + h * D4 * drift[i];
    solve(factors, pattern, k4);

    for (let i = 0; i < size; i += 1) next[i] = y[i] + A51 * k1[i] + A52 * k2[i] + A53 * k3[i] + A54 * k4[i];
    system.slopes(time + h, next, k5);
    for (let i = 0; i < size; i += 1) k5[i] += r * (C51 * k1[i] + C52 * k2[i] + C53 * k3[i] + C54 * k4[i]);
    solve(factors, pattern, k5);

    for (let i = 0; i < size; i += 1) next[i] += k5[i];
    system.slopes(time + h, next, k6);
    for (let i = 0; i < size; i += 1)
      k6[i] += r * (C61 * k1[i] + C62 * k2[i] + C63 * k3[i] + C64 * k4[i] + C65 * k5[i]);
    solve(factors, pattern, k6);

    for (let i = 0; i < size; i += 1) {
      next[i] += k6[i];
      bends[i] = D21 * k1[i] + D22 * k2[i] + D23 * k3[i] + D24 * k4[i] + D25 * k5[i];
      skews[i] = D31 * k1[i] + D32 * k2[i] + D33 * k3[i] + D34 * k4[i] + D35 * k5[i];
    }
  }
}
