// The verdict during a drag. tests/layouts/test_words_in_browser.py compares it with the server's.

import assert from "node:assert/strict";
import { test } from "node:test";

import { reading } from "../../assets/js/readout.js";
import { readShape } from "../../assets/js/shape.js";
import { curvesFor, pageOf } from "./decay.js";

const wording = {
  leads: { run: "This run", long: "In the long run" },
  openings: { fall: "*falls* from {start}" },
  endings: { falling: " to {end}." },
  longRuns: {
    ends: [
      ["gone", "good", "it is *over*."],
      ["", "mixed", "{who} *fade*."],
    ],
  },
  words: { who: "*rats*" },
};
const stepping = { ...pageOf().stepping, wording };
/** @type {any} */
const outlook = { text: "0.5", gauge: null, prospect: { kind: "ends", level: 0, words: {} } };

/**
 * @param {"run" | "long"} when
 * @param {string[]} pieces
 */
const sentence = (when, [before, bold, after]) => [
  ...["p", { class: when }, ["span", { class: "when" }, wording.leads[when]], " "],
  ...[before, ["b", {}, bold], after],
];

test("the shape follows the curve", () => {
  const shapes = [{ I: 0 }, { k: -1 }, {}, { k: 2 }, { k: 0 }].map((set) => readShape(curvesFor({ set }), stepping));
  assert.deepEqual(
    shapes.map(({ opening, ending }) => `${opening} ${ending}`),
    ["none gone", "rise rising", "fall falling", "fall gone", "steady level"],
  );
});

test("a drag is worded from its curves, and a model's own stars stay text", () => {
  const [, { class: classes }, , outcome] = reading(outlook, curvesFor(), stepping);
  const sentences = [sentence("run", ["", "falls", " from 8 to 1.08."]), sentence("long", ["*rats* ", "fade", "."])];
  assert.deepEqual([classes, outcome], ["reading mixed", ["div", { class: "outcome" }, ...sentences]]);
});

test("at rest the server's words are shown", () => {
  const told = { tone: "bad", run: ["a", "b", "c"], long: ["d", "e", "f"] };
  const [, , , [, , ...sentences]] = reading({ ...outlook, outcome: told }, null, stepping);
  assert.deepEqual(sentences, [sentence("run", told.run), sentence("long", told.long)]);
});
