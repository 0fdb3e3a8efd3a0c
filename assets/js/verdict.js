// The verdict on a drag's curves, chosen from the server's phrases as layouts/live/verdict.py chooses at rest.

import { lastR } from "./derived.js";
import { rounded } from "./markup.js";
import { readShape } from "./shape.js";

/** @import { Shape } from "./shape.js" */
/** @import { Curves, Outcome, Outlook, Stepping } from "./types.js" */

/** @type {(level: number, countsShares: boolean) => string} */
export const amount = (level, countsShares) => (countsShares ? `${rounded(100 * level)}%` : rounded(level));

/**
 * @param {Outlook} outlook
 * @param {Curves} curves
 * @param {Stepping} stepping
 * @returns {Outcome}
 */
export function outcomeOf(outlook, curves, stepping) {
  const { prospect } = outlook;
  const { wording, countsShares } = stepping;
  const shape = readShape(curves, stepping);
  const words = {
    ...wording.words,
    ...prospect.words,
    start: amount(shape.start, countsShares),
    end: amount(shape.end, countsShares),
    peak: amount(curves.peak, countsShares),
    moment: `${wording.words.on} ${rounded(curves.peakTime)}`,
  };
  const { openings, endings, longRuns, notEmptied } = wording;
  const ending = endings[`${shape.opening} ${shape.ending}`] ?? endings[shape.opening] ?? endings[shape.ending];
  const facts = factsOf(shape, prospect.level, lastR(curves, outlook, stepping));
  const choices = longRuns[shape.isEmpty && !notEmptied.includes(prospect.kind) ? "empty" : prospect.kind];
  // The last of each kind asks nothing of the curve.
  const [[, tone, long]] = choices.filter(([when]) => !when || when.split(" ").every((name) => facts[name]));
  return { tone, run: filled(openings[shape.opening] + ending, words), long: filled(long, words) };
}

/**
 * What a sentence about the long run can ask of the curve.
 * @param {Shape} shape
 * @param {number} level
 * @param {number} r
 * @returns {Record<string, boolean>}
 */
const factsOf = (shape, level, r) => ({
  gone: shape.ending === "gone",
  level: shape.ending === "level" || shape.opening === "steady",
  fall: shape.opening === "fall",
  low: shape.isLow,
  vanished: shape.hasVanished,
  below: shape.end < level / 2,
  away: Math.abs(shape.end - level) > 0.05 * level,
  primed: r > 1,
});

/**
 * Plain and bold pieces by turns. It is split first, so that a star in a model's own words stays a star.
 * @param {string} phrase
 * @param {Record<string, string>} words
 */
export const filled = (phrase, words) =>
  phrase.split("*").map((piece) => piece.replace(/\{(\w+)\}/g, (_, name) => words[name] ?? ""));
