// Sizes a grid of boxes for the room that there is.

import { broken, shortened, wrapped } from "./text.js";

/** @import { Network, Room } from "./layout.js" */
/**
 * @typedef {object} Axis The columns, or the rows.
 * @property {number} count
 * @property {number} box
 * @property {number} gap
 * @property {number} margin
 * @property {number} length Of the whole drawing.
 */
/**
 * @typedef {object} Grid
 * @property {Axis} x
 * @property {Axis} y
 * @property {number} font In pixels.
 * @property {number} unit Lines, heads and clearances are in these, so that they grow with the text.
 * @property {string[][]} names The lines of each box's label.
 * @property {string[]} symbols
 * @property {number} flaws What this grid costs in cut names, cramped arrows and height that is not there.
 */

export const SMALLEST_FONT = 11;
export const LINE = 1.15;
/** The room for an amount such as 12,345, in ems. */
const AMOUNT = 3.4;
const [PADDING, LEAST_COLUMN_GAP, LEAST_ROW_GAP, LEAST_MARGIN] = [3, 28, 34, 18];

/**
 * How many arrows between boxes there are for each box.
 * @param {Network} network
 */
export const crowdOf = ({ boxes, arrows }) =>
  arrows.filter(({ from, to }) => from !== null && to !== null).length / boxes.length;

/**
 * @param {number} count
 * @param {number} box
 * @param {number} room
 * @param {{ least: number, most: number, margin: number, marginShare: number }} limits
 * @returns {Axis}
 */
function spread(count, box, room, { least, most, margin, marginShare }) {
  const free = room - count * box;
  const even = Math.min(free / (count - 1 + 2 * marginShare), (free - 2 * margin) / Math.max(count - 1, 1));
  const gap = Math.min(Math.max(even, least), most);
  const inner = count * box + (count - 1) * gap;
  const length = Math.max(room, inner + 2 * margin);
  return { count, box, gap, margin: (length - inner) / 2, length };
}

/**
 * @param {Network} network
 * @param {number} columns
 * @param {number} rows
 * @param {Room} room
 * @param {number} font
 * @returns {Grid}
 */
function gridAt(network, columns, rows, { width, height, measure }, font) {
  const { boxes } = network;
  const unit = Math.max(font / 12.5, 1);
  const nameWidth = (/** @type {string} */ text) => font * measure(text, "name");
  const symbolWidth = (/** @type {string} */ text) => font * measure(text, "symbol");
  const needed = (/** @type {(label: string) => string[]} */ split) =>
    Math.max(
      ...boxes.flatMap(({ label, symbol }) => [
        ...split(label).map(nameWidth),
        symbolWidth(symbol) + (label ? AMOUNT * font : 0),
        (AMOUNT + 0.8) * font,
      ]),
    );
  const padding = 2 * PADDING * unit;
  const widest = (width - (2 * LEAST_MARGIN + (columns - 1) * LEAST_COLUMN_GAP) * unit) / columns - padding;
  const whole = needed((label) => [label]);
  const isWhole = whole <= Math.min(widest, (0.6 * width) / columns, 11 * font);
  const inside = Math.min(isWhole ? whole : needed((label) => broken(label, 2, nameWidth)), widest, 12 * font);
  const names = boxes.map(({ label }) => (label ? wrapped(label, inside + 0.01, nameWidth) : []));
  const symbols = boxes.map(({ label, symbol }) =>
    shortened(symbol, inside + 0.01 - (label ? AMOUNT * font : 0), symbolWidth),
  );
  const lines = 1 + Math.max(1, ...names.map((name) => name.length));
  // Where arrows far outnumber boxes, they need more tracks between the rows.
  const crowd = crowdOf(network);
  const tracks = Math.min(Math.max(Math.ceil(2 * (crowd - 1.25)), 0), 4);
  const margin = LEAST_MARGIN * unit;
  const boxWidth = Math.min(inside + 10 * unit, widest) + padding;
  const x = spread(columns, boxWidth, width, {
    least: LEAST_COLUMN_GAP * unit,
    most: 170 * unit,
    margin,
    marginShare: 0.45,
  });
  const least = (LEAST_ROW_GAP + 13 * tracks) * unit;
  const boxHeight = lines * LINE * font + (lines > 2 ? 9 : 13) * unit;
  const y = spread(rows, boxHeight, height, { least, most: least + 50 * unit, margin, marginShare: 0.42 });
  const cut = boxes.filter(({ label }, box) => names[box].some((line) => line.endsWith("…") && !label.includes(line)));
  const cutSymbols = boxes.filter(({ symbol }, box) => symbols[box] !== symbol);
  const cramped = Math.max(0, 1 - x.gap / (75 * unit)) * 3.5 + Math.max(0, 1 - y.gap / (50 * unit)) * 5;
  const isTooNarrow = inside < (AMOUNT + 0.7) * font && columns > 1;
  const flaws = isTooNarrow ? Infinity : 3 * (cut.length + cutSymbols.length) + cramped + (y.length - height) / 5;
  return { x, y, font, unit, names, symbols, flaws };
}

/**
 * With the largest text that leaves the arrows their room.
 * @param {Network} network
 * @param {number} columns
 * @param {number} rows
 * @param {Room} room
 */
export function gridFor(network, columns, rows, room) {
  const usual = Math.max(0.88 * room.rem, SMALLEST_FONT);
  for (const growth of [1.3, 1.15]) {
    const large = gridAt(network, columns, rows, room, growth * usual);
    if (large.flaws < 0.01 && large.x.gap > 82 * large.unit && large.y.gap > 60 * large.unit)
      return { ...large, flaws: 4 * (1 - growth) };
  }
  const fonts = [usual, (usual + SMALLEST_FONT) / 2, SMALLEST_FONT];
  return fonts
    .map((font) => gridAt(network, columns, rows, room, font))
    .map((grid) => ({ ...grid, flaws: grid.flaws + 0.8 * (usual - grid.font) }))
    .reduce((best, grid) => (grid.flaws < best.flaws ? grid : best));
}

/**
 * @param {Axis} axis
 * @param {number} index
 */
export const centreOf = ({ margin, box, gap }, index) => margin + box / 2 + index * (box + gap);
