// Numbers as the page writes and places them.

import assert from "node:assert/strict";
import { test } from "node:test";

import { rich, rounded, unpack } from "../../assets/js/markup.js";
import { POSITIONS, positionOf, valueAt } from "../../assets/js/scale.js";
import { ticksOf } from "../../assets/js/ticks.js";

test("numbers for a sentence", () => {
  const values = [0, 34.72, -0.5, 100, 999.96, 1234567, 0.000012, 2e7, NaN];
  assert.deepEqual(
    values.map((value) => rounded(value)),
    ["0", "34.7", "−0.5", "100", "1,000", "1,234,567", "1.2×10⁻⁵", "2×10⁷", "–"],
  );
});

test("text gets subscripts and code, and tags stay text", () => {
  assert.deepEqual(rich("R0 <b>μ_1</b> `a_b`").filter(Boolean), [
    ...["R", ["sub", {}, "0"], " <b>μ", ["sub", {}, "1"], "</b> "],
    ["code", {}, "a_b"],
  ]);
});

test("packed and plain numbers unpack alike", () => {
  const bdata = Buffer.from(Float32Array.of(1.5, NaN).buffer).toString("base64");
  assert.deepEqual([...unpack({ dtype: "f4", bdata })], [1.5, NaN]);
  assert.deepEqual([...unpack([1.5, null])], [1.5, NaN]);
});

test("every position has its own value, which leads back to it", () => {
  for (const scale of [
    { left: 0.001, right: 1, log: true, zero: true },
    { left: 3e-9, right: 7e4, log: true, zero: false },
    { left: -2, right: 0.37, log: false, zero: false },
  ]) {
    const values = Array.from({ length: POSITIONS + 1 }, (_, position) => valueAt(scale, position));
    assert.deepEqual([values[0], values[POSITIONS]], [scale.zero ? 0 : scale.left, scale.right]);
    values.forEach((value, position) => assert.ok(Math.abs(positionOf(scale, value) - position) <= 0.5));
  }
});

test("ticks are round, and few", () => {
  assert.deepEqual(ticksOf({ range: [-0.7, 37], nticks: 6 }).ticktext, ["0", "10", "20", "30"]);
  assert.deepEqual(ticksOf({ range: [0, 0.35], nticks: 4 }).tickvals, [0, 0.1, 0.2, 0.3]);
  assert.deepEqual(ticksOf({ range: [0, 1.1e6], nticks: 3 }).ticktext, ["0", "500k", "1M"]);
  assert.deepEqual(ticksOf({ type: "log", range: [-6.5, 3.2], dtick: 3 }).ticktext, ["10⁻⁶", "0.001", "1", "1000"]);
});
