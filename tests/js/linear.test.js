import assert from "node:assert/strict";
import { test } from "node:test";

import { factor, patternOf, solve, spectralRadius } from "../../assets/js/solver/linear.js";
import { assertNear, seeded } from "./support.js";

test("a sparse system gives back the solution that made it", () => {
  const random = seeded(1);
  for (let size = 1; size <= 12; size += 1) {
    const isDiagonal = (/** @type {number} */ place) => place % (size + 1) === 0;
    const matrix = Float64Array.from({ length: size * size }, (_, place) =>
      isDiagonal(place) ? size : random() < 0.3 ? 2 * random() - 1 : 0,
    );
    const expected = Array.from({ length: size }, random);
    const side = Float64Array.from(expected, (_, row) =>
      expected.reduce((sum, value, column) => sum + value * matrix[row * size + column], 0),
    );
    const pattern = patternOf(
      size,
      [...matrix.keys()].filter((place) => matrix[place]),
    );
    factor(matrix, pattern);
    solve(matrix, pattern, side);
    expected.forEach((value, row) => assertNear(side[row], value, 1e-12));
  }
});

test("spectral radii with closed forms", () => {
  /** @type {[number[], number][]} */
  const cases = [
    [[-3], 3],
    [[0, 2, 8, 0], 4],
    [[0, 2, -8, 0], 4],
    [[0, 2, 0, 0, 0, 3, 36, 0, 0], 6],
    [[2, 5, 7, 0, 2.001, 1, 0, 0, 1], 2.001],
    [[1, 2, 3, 2, 4, 6, 3, 6, 9], 14],
    [[0, 1, 1, 0, 0, 1, 0, 0, 0], 0],
  ];
  for (const [entries, radius] of cases) {
    const found = spectralRadius(Float64Array.from(entries), Math.sqrt(entries.length), new Float64Array(entries));
    assertNear(found, radius, 1e-6);
  }
  assert.ok(Number.isNaN(spectralRadius(new Float64Array(9).fill(NaN), 3, new Float64Array(9))));
});
