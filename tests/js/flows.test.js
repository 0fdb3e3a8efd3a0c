import assert from "node:assert/strict";
import test from "node:test";

import { stepFor } from "../../assets/js/flows/clock.js";
import { brief } from "../../assets/js/flows/picture.js";
import { Run, isNothing, thickness } from "../../assets/js/flows/run.js";
import { wrapped } from "../../assets/js/flows/text.js";
import { Machine } from "../../assets/js/solver/machine.js";
import { curvesFor, pageOf } from "./decay.js";
import { assertNear } from "./support.js";

/** @type {any} */
const NETWORK = { boxes: [{ scale: 0 }], arrows: [{ from: 0, to: null, flows: [0] }] };

/** @param {number} k */
function decay(k) {
  const { program, setting } = pageOf().stepping;
  return new Run(new Machine(program), { ...setting, parameters: [k] }, curvesFor({ set: { k } }));
}

test("amounts and rates between the curves' points follow the closed form", () => {
  const { amounts, rates } = decay(0.5).at(1.2345);
  assertNear(amounts[0], 8 * Math.exp(-0.5 * 1.2345), 1e-4);
  assertNear(rates?.[0] ?? NaN, 4 * Math.exp(-0.5 * 1.2345), 1e-4);
});

test("the scale outlasts a change, unless the flows would be lost on it", () => {
  const held = decay(0.5).tops(NETWORK, null);
  assert.deepEqual(held, { amounts: [8], rates: [4] });
  const rates = [0.25, 0.9, 2, 0.01].map((k) => decay(k).tops(NETWORK, held).rates[0]);
  assert.deepEqual(rates, [4, 4, 16, 0.08]);
});

test("a larger flow is always thicker, even beyond the top of the scale", () => {
  const widths = [0, 0.01, -0.5, 1, 2, 50].map((rate) => thickness(rate, 1));
  assert.ok(widths.slice(1).every((width, index) => width > widths[index] && width < 1.4));
  assert.equal(thickness(0, 0), 0);
});

test("the solver's noise is nothing, but one case among billions is not", () => {
  assert.deepEqual([isNothing(0, 0), isNothing(-1e-6, 1000), isNothing(1e-20, 1000)], [true, true, true]);
  assert.deepEqual([isNothing(1, 8e9), isNothing(-1, 1000)], [false, false]);
});

test("the first time shown is the peak, or else the middle of the change", () => {
  const timeOf = (/** @type {number[]} */ cases) =>
    new Run(null, pageOf().stepping.setting, { times: [0, 1, 2, 3, 4], states: [cases] }).tellingTime([0]);
  assert.equal(timeOf([1, 2, 3, 9, 2]), 3);
  assert.equal(timeOf([8, 6, 3, 1, 0]), 2);
  assert.equal(timeOf([0, 7, 9, 10, 10]), 1);
  assert.equal(timeOf([0, 0, 0, 0, 0]), 0);
});

test("amounts are brief, and the scrubber's steps round", () => {
  assert.deepEqual([34.72, 12345, 2345678, 0.0123, 9.7e-6].map(brief), ["34.7", "12,345", "2.35M", "0.012", "1×10⁻⁵"]);
  assert.deepEqual([200, 730, 1000, 2].map(stepFor), [1, 5, 10, 0.01]);
});

test("names break at spaces, or anywhere in a script without them, and are cut only as a last resort", () => {
  const lines = (/** @type {string} */ text) => wrapped(text, 8, (line) => line.length);
  assert.deepEqual(lines("Infected people"), ["Infected", "people"]);
  assert.deepEqual(lines("感染して入院している人々"), ["感染して入院", "している人々"]);
  assert.deepEqual(lines("Hospitalised"), ["Hospita…"]);
  assert.deepEqual(lines("Isolated after a positive test"), ["Isolated", "after a…"]);
});
