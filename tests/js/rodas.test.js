import assert from "node:assert/strict";
import { test } from "node:test";

import { patternOf } from "../../assets/js/solver/linear.js";
import { Rodas } from "../../assets/js/solver/rodas.js";

/**
 * One step along y = sin t + 2, which attracts at the given rate. Returns the errors at its end and in its middle.
 * @param {number} rate
 * @param {number} length
 */
function errors(rate, length) {
  const [exact, rodas] = [(/** @type {number} */ time) => Math.sin(time) + 2, new Rodas(patternOf(1, [0]))];
  /** @type {import("../../assets/js/solver/rodas.js").System} */
  const system = {
    isForced: true,
    slopes: (time, [y], slopes) => (slopes[0] = Math.cos(time) - rate * (y * y - exact(time) ** 2)),
    jacobian: (_, matrix) => (matrix[0] = -2 * rate * exact(1)),
  };
  const start = Float64Array.of(exact(1));
  rodas.linearise(system, 1, start);
  rodas.step(system, 1, start, length);
  const middle = (start[0] + rodas.next[0] + (rodas.bends[0] + rodas.skews[0] / 2) / 2) / 2;
  return [rodas.next[0] - exact(1 + length), middle - exact(1 + length / 2)].map(Math.abs);
}

test("a step is of order 4, and its cubic of order 3", () => {
  const [long, short] = [errors(0.1, 0.2), errors(0.1, 0.1)];
  assert.deepEqual(
    long.map((error, index) => Math.round(Math.log2(error / short[index]))),
    [5, 4],
  );
});

test("a stiff equation takes long steps", () => assert.ok(errors(1e9, 0.1)[0] < 1e-5));
