// What a drag does with the browser's curves. The model is I' = −k I, from I = 8.

import assert from "node:assert/strict";
import { test } from "node:test";

import { figures, summaryOf } from "../../assets/js/figures.js";
import { curvesFrame } from "../../assets/js/frames.js";
import { leadingList } from "../../assets/js/spectrum/leading.js";
import { unpack } from "../../assets/js/markup.js";
import { scanOf } from "../../assets/js/scans.js";
import { canStep, checkAgainst, settingOf } from "../../assets/js/stepping.js";
import { curvesFor, pageOf } from "./decay.js";
import { assertNear, words } from "./support.js";

/** @param {number[]} times */
const figureOf = (times, factor = 1) => ({
  times,
  data: [{ xaxis: "x", follows: "headline", y: times.map((time) => factor * 8 * Math.exp(-time / 2)) }],
  layout: { xaxis: { range: [0, 4] }, yaxis: { range: [0, 9] } },
});

test("parameters, starts and the horizon all reach the solver", () => {
  assertNear(curvesFor().headline.at(-1), 8 * Math.exp(-2), 1e-4);
  assertNear(curvesFor({ set: { k: 3, I: 5 }, days: 100 }).headline.at(-1), 5 * Math.exp(-300), 1e-4);
});

test("what only the server can read is left to it", () => {
  for (const edits of [{ set: { k: "1/3" } }, { days: "ten" }, { preset: "other" }, { campaigns: [{}] }])
    assert.equal(settingOf(pageOf(), { model: "decay", ...edits }), null);
});

test("a model whose curves once differ from the server's is stepped no more", () => {
  const [right, wrong] = [pageOf("right"), pageOf("wrong")];
  assert.equal(checkAgainst(right, [figureOf([0, 1, 4], 1.0005)]), true);
  assert.equal(checkAgainst(wrong, [figureOf([0, 1, 4], 1.002)]), false);
  assert.deepEqual([right, wrong, pageOf("wrong")].map(canStep), [true, false, false]);
});

test("axes hold still until a curve leaves them", () => {
  const figure = figureOf([0, 4]);
  assert.equal(curvesFrame(figure, figure.layout, curvesFor({ set: { I: 2 } }), null).layout, figure.layout);
  const { layout, data } = curvesFrame(figure, figure.layout, curvesFor({ set: { I: 20 }, days: 9 }), null);
  assert.equal(unpack(data[0].y)[0], 20);
  assert.deepEqual(layout.xaxis.range, [0, 9]);
  assert.ok(layout.yaxis.range[1] > 20);
});

test("a log axis is not stretched by the first instants of a rise from zero", () => {
  const figure = figureOf([0, 4]);
  const held = { ...figure.layout, yaxis: { type: "log", range: [-2, 1] } };
  const endingAt = (/** @type {number} */ last) => ({
    ...curvesFor(),
    times: [0, 1e-6, 1, 4],
    headline: [0, 1e-9, 1, last],
  });
  assert.equal(curvesFrame(figure, held, endingAt(0.1), null).layout, held);
  assert.ok(curvesFrame(figure, held, endingAt(1e-5), null).layout.yaxis.range[0] < -5);
});

test("the small print", () => {
  const { stepping } = pageOf();
  const focus = { name: "Endemic", verdict: "stable", look: [], re: [-0.1], im: [Math.PI / 5], zeros: 0 };
  assert.equal(words(figures(summaryOf(curvesFor()), undefined, stepping)), "Highest 8, at the start");
  assert.equal(
    words(leadingList(/** @type {any} */ ({ equilibria: [focus] }), stepping, undefined, 0)),
    "Endemic, stable. Leading −0.1 ± 0.628i: a nudge halves in 6.93 days, period 10 days.",
  );
});

test("a scan is asked for again only when another value has changed", async ({ mock }) => {
  const asked = mock.method(globalThis, "fetch", async () => Response.json({ outlooks: [null] }));
  const control = { name: "k", scale: { left: 0, right: 1, log: false, zero: false } };
  const first = scanOf({ set: { k: 1, a: 1, b: 2 } }, control);
  assert.equal(scanOf({ set: { b: 2, k: 0.3, a: 1 } }, control), first);
  assert.notEqual(scanOf({ set: { k: 1, a: 1, b: 3 } }, control), first);
  await first.over;
  assert.deepEqual([asked.mock.callCount(), first.outlooks], [2, [null]]);
});
