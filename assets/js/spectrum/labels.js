// Puts values beside their dots, where they cover neither a dot nor each other.

import { unpack } from "../markup.js";
import { shareOn } from "../overlay.js";

/** @import { Figure, Trace } from "../types.js" */
/** @typedef {{ x: number, y: number, text: string, color: string, isRinged: boolean }} Label */
/** @typedef {[across: number, up: number, width: number, height: number]} Box About its middle, in pixels. */

const [LETTER, LINE, CORNER] = [6.1, 12, 40];

/**
 * @param {Box} one
 * @param {Box} other
 */
const overlap = (one, other) =>
  [0, 1].every((part) => Math.abs(one[part] - other[part]) < (one[part + 2] + other[part + 2]) / 2);

/**
 * @param {Label[]} labels The most needed first. One that finds no room is left out.
 * @param {Trace[]} dots
 * @param {Figure["layout"]} layout
 * @param {number[]} room The panel's width and height.
 * @returns {Trace[]}
 */
export function placeLabels(labels, dots, { xaxis, yaxis }, [width, height]) {
  /** @type {(x: number, y: number, size: number) => Box} */
  const dot = (x, y, size) => [width * shareOn(xaxis, x), height * shareOn(yaxis, y), size, size];
  /** @type {Box[]} */
  const taken = [
    [CORNER / 2, height - LINE / 2, CORNER, LINE + 4],
    [width - CORNER / 2, height - LINE / 2, CORNER, LINE + 4],
    ...labels.map(({ x, y, isRinged }) => dot(x, y, isRinged ? 18 : 0)),
    ...dots.flatMap((trace) => Array.from(unpack(trace.x ?? []), (x, index) => dot(x, unpack(trace.y)[index], 10))),
  ];
  return labels.flatMap(({ x, y, text, color, isRinged }) => {
    const [[across, up], wide, gap] = [dot(x, y, 0), LETTER * text.length + 4, (isRinged ? 12 : 7) + LINE / 2];
    const within = (/** @type {number} */ middle) => Math.max(wide / 2, Math.min(width - wide / 2, middle));
    const places = [0, -1, 1, -1.3, 1.3].flatMap((side) =>
      [1, -1].map(
        (way) =>
          /** @type {Box} */ ([
            within(across + (side * wide) / 2),
            up + way * (Math.abs(side) > 1 ? LINE - 2 : gap),
            wide,
            LINE,
          ]),
      ),
    );
    const isInside = (/** @type {Box} */ [, middle]) => Math.abs(middle - height / 2) <= (height - LINE) / 2;
    const free = places.filter((box) => isInside(box) && !taken.some((other) => overlap(box, other)));
    const place = free.find((box) => !overlap(box, [dot(0, 0, 0)[0], 0, 0, Infinity])) ?? free[0];
    if (!place) return [];
    taken.push(place);
    const [left, top] = [xaxis.range, yaxis.range].map(
      ([low, high], part) => low + (place[part] / [width, height][part]) * (high - low),
    );
    const words = { text: [text], textfont: { color, size: 11, shadow: "auto" }, hoverinfo: "skip" };
    return [{ mode: "text", xaxis: "x", yaxis: "y", x: [left], y: [top], ...words }];
  });
}
