import assert from "node:assert/strict";
import { test } from "node:test";

import { Reader } from "../../assets/js/editor/reader.js";
import { blocksOf, difference, rangeOf } from "../../assets/js/editor/text.js";
import { looksLikeModel } from "../../assets/js/sniff.js";
import { seeded } from "./support.js";

test("a difference turns the old lines into the new", () => {
  const random = seeded(7);
  const lines = () => Array.from({ length: Math.floor(6 * random()) }, () => "ab"[Math.floor(2 * random())]);
  for (let trial = 0; trial < 500; trial += 1) {
    const [old, now] = [lines(), lines()];
    const { start, removed, added } = difference(old, now);
    old.splice(start, removed, ...added);
    assert.deepEqual(old, now);
  }
  assert.deepEqual(difference(["a", "b", "c"], ["a", "x", "c"]), { start: 1, removed: 1, added: ["x"] });
});

test("a text of very many lines is numbered in blocks", () => {
  assert.deepEqual(blocksOf("a\n\nb\n"), { blocks: ["a", "", "b", ""], step: 1, digits: 1 });
  const text = "\n".repeat(200000);
  const { blocks, step } = blocksOf(text);
  assert.deepEqual([blocks.length, step, blocks.join("\n") === text], [2001, 100, true]);
});

test("a span counts code points, and always holds a character", () => {
  const text = "a = 1\n𝛽 = bta\n";
  const marked = (/** @type {number} */ line, /** @type {number} */ start, /** @type {number} */ end) =>
    text.slice(...rangeOf(text, { line, start, end }));
  assert.deepEqual([marked(2, 4, 7), marked(2, 0, 1), marked(1, 5, 5), marked(3, 0, 4)], ["bta", "𝛽", "1", ""]);
});

test("a dropped text is told from data", () => {
  const models = [
    "dS/dt = -b*S",
    "S' = -b*S",
    "\\frac{dS}{dt} &= 1",
    "# x\r\nS -> I: b*S",
    "format = 1",
    "<sbml level",
  ];
  for (const text of models) assert.ok(looksLikeModel(text), text);
  assert.ok(looksLikeModel(`\uFFFD\uFFFD${[..."dS/dt = 1"].join("\0")}`));
  const data = ["day\tcases\n1\t5", "time,E->I\n12:00,4", "time\tE->I\n12:00\t4", "# dI/dt = fitted\nday,n"];
  for (const text of data) assert.ok(!looksLikeModel(text), text);
});

test("one request is out at a time, and a late answer is dropped", async () => {
  /** @type {[string[], string[], (() => void)[]]} */
  const [asked, shown, replies] = [[], [], []];
  const tick = () => new Promise((resolve) => setTimeout(resolve, 2));
  /** @param {any} request */
  async function* send({ text }) {
    asked.push(text);
    await new Promise((resolve) => replies.push(() => resolve(null)));
    yield { source: text };
  }
  const reader = new Reader(send, ({ source }) => shown.push(source ?? ""), assert.fail);
  for (const text of ["a", "ab", "abc"]) {
    reader.read({ text }, 0);
    await tick();
  }
  const wanted = reader.now();
  assert.deepEqual(asked, ["a"]);
  replies[0]();
  await tick();
  replies[1]();
  assert.equal((await wanted).source, "abc");
  assert.deepEqual([asked, shown], [["a", "abc"], ["abc"]]);
});
