// The earlier curves, the zoom on the eigenvalues, and the time that a rate means.

import assert from "node:assert/strict";
import { test } from "node:test";

import { beforeOf, snapshot, withBefore } from "../../assets/js/before.js";
import { paceInWords } from "../../assets/js/pace.js";
import { leftOut, spectrumFigure } from "../../assets/js/spectrum/figure.js";
import { hasOnlyPairsCrossing } from "../../assets/js/spectrum/trail.js";

const peaking = (/** @type {number} */ peak, type = "linear") => ({
  times: [0, 1, 2],
  data: [{ xaxis: "x", follows: "headline", y: [1, peak, 1] }],
  layout: { yaxis: { type, range: [0, type === "log" ? Math.log10(peak) : peak] } },
});

test("a lower peak looks lower, until a new gesture finds it lost on its axes", () => {
  const released = withBefore(peaking(10), peaking(100), peaking(100), false);
  assert.deepEqual(
    [released.layout.yaxis.range, released.data[0].y],
    [
      [0, 100],
      [1, 100, 1],
    ],
  );
  assert.deepEqual(withBefore(peaking(50), peaking(50), released, true).layout.yaxis.range, [0, 100]);
  assert.deepEqual(withBefore(peaking(10), peaking(10), released, true).layout.yaxis.range, [0, 10]);
});

test("the earlier curve stays in sight on another scale", () => {
  const { range } = withBefore(peaking(10, "log"), peaking(1000), peaking(1000), false).layout.yaxis;
  assert.ok(range[1] >= 3 && range[1] < 5);
});

test("only a change of the scenario is a gesture", () => {
  /** @type {(k: number, before?: object) => any} */
  const page = (k, before) => ({ workspace: { scenario: { set: { k } } }, points: null, before });
  const first = snapshot(page(1));
  assert.deepEqual(beforeOf(page(2), page(1)), first);
  assert.equal(beforeOf(page(2), page(2, first)), first);
  assert.equal(beforeOf(page(1), page(1), first), null);
  assert.equal(beforeOf(page(2), null), null);
});

const LENS = { isWhole: false, isOnPairs: false, timeUnit: "day", horizon: 100, trail: () => [], size: [335, 180] };
/** @returns {any} */
const outlookOf = (/** @type {number[]} */ ...re) => ({
  equilibria: [{ name: "Disease-free", look: ["blue", "circle-open", 11], re, im: re.map(() => 0), zeros: 0 }],
});

test("at any scale the zoom holds zero and the leading eigenvalue, and leaves a stiff one out", () => {
  for (const leading of [-3, -0.02, 0, 1e-9, 0.05, 40]) {
    const outlook = outlookOf(leading, -1e4);
    const figure = spectrumFigure(outlook, LENS, null);
    const [low, high] = figure.layout.xaxis.range;
    assert.ok(low < Math.min(leading, 0) && high > Math.max(leading, 0));
    assert.ok(high - low < 3 * Math.max(Math.abs(leading), 0.01));
    assert.equal(leftOut(outlook, figure), 1);
    assert.equal(leftOut(outlook, spectrumFigure(outlook, { ...LENS, isWhole: true }, null)), 0);
  }
});

test("its axes hold while the leading eigenvalue crosses zero", () => {
  const { layout } = spectrumFigure(outlookOf(0.1), LENS, null);
  for (const leading of [0.05, 0, -0.03]) assert.equal(spectrumFigure(outlookOf(leading), LENS, layout).layout, layout);
  assert.ok(spectrumFigure(outlookOf(2), LENS, layout).layout.xaxis.range[1] > 2);
});

test("where only a pair crosses, a far eigenvalue that stays put does not dwarf it", () => {
  const along = (/** @type {number[]} */ free) =>
    free.map((re, place) => {
      const outlook = outlookOf(re);
      const pair = { name: "Endemic", re: Array(2).fill(0.01 * place - 0.005), im: [0.05, -0.05] };
      return { ...outlook, equilibria: [...outlook.equilibria, { ...outlook.equilibria[0], ...pair }] };
    });
  assert.deepEqual([along([0.3, 0.3]), along([-0.1, 0.3])].map(hasOnlyPairsCrossing), [true, false]);
  const { layout, data } = spectrumFigure(along([0.3])[0], { ...LENS, isOnPairs: true }, null);
  assert.ok(layout.xaxis.range[1] < 0.02);
  assert.deepEqual(
    data.flatMap(({ text }) => text ?? []),
    ["0.3 →", "−0.005 ± 0.05i"],
  );
});

test("a rate in words", () => {
  const plain = { timeUnit: "day", isInterval: false, each: "", isPlain: true };
  assert.deepEqual(
    [0.2, 4, 1 / 7300, 0].map((rate) => paceInWords(plain, rate)),
    ["0.2 a day: 5 days", "4 a day: 6 hours", "0.000137 a day: 20 years", "0 a day: never"],
  );
  assert.equal(paceInWords({ ...plain, timeUnit: "year" }, 73), "73 a year: 5 days");
  assert.equal(paceInWords({ ...plain, timeUnit: "step" }, 2), "2 a step: 0.5 steps");
  assert.equal(
    paceInWords({ ...plain, isPlain: false, isInterval: true, each: "case" }, 0.1),
    "with one case: one every 10 days",
  );
});
