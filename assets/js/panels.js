// Where a figure's panels stand, at a size.

/** @import { Figure, Panel, Theme } from "./types.js" */
/** @typedef {{ across: number[], up: number[], inset: number[], isTight?: boolean, isBare?: boolean }} Cell */

const NARROWEST_CELL = 150;
/** A lower cell of a grid gives up the title of its time axis. */
const LOWEST_TITLED_CELL = 150;
const TIGHT_INSET = [36, 18, 12, 20];
/** In a lower stack, the times under the last panel serve for both. */
const LOWEST_FULL_STACK = 250;
const LOWER_SHARE = 0.25;

/**
 * The columns and rows of a grid of panels: as few rows as fit, evenly filled.
 * @param {number} count
 * @param {number} width
 */
export function gridOf(count, width) {
  const rows = Math.ceil(count / Math.max(1, Math.floor(width / NARROWEST_CELL)));
  return [Math.ceil(count / rows), rows];
}

/**
 * @param {number[][]} insets
 * @param {number} width
 * @param {number} height Without the theme's zoom.
 * @returns {Cell[]}
 */
function inGrid(insets, width, height) {
  const [columns, rows] = gridOf(insets.length, width);
  const isTight = height / rows < LOWEST_TITLED_CELL;
  return insets.map((inset, index) => {
    const [column, row] = [index % columns, Math.floor(index / columns)];
    const [across, up] = [
      [column / columns, (column + 1) / columns],
      [1 - (row + 1) / rows, 1 - row / rows],
    ];
    return { across, up, inset: isTight ? TIGHT_INSET : inset, isTight };
  });
}

/**
 * A large panel over a small one. They share what their labels leave.
 * @param {number[][]} insets
 * @param {number} height Without the theme's zoom.
 * @returns {Cell[]}
 */
function inStack([first, lower], height) {
  const isBare = height < LOWEST_FULL_STACK;
  const upper = isBare ? [first[0], 2, ...first.slice(2)] : first;
  const free = height - upper[1] - upper[3] - lower[1] - lower[3];
  const split = (lower[1] + lower[3] + LOWER_SHARE * free) / height;
  return [
    { across: [0, 1], up: [split, 1], inset: upper, isBare },
    { across: [0, 1], up: [0, split], inset: lower },
  ];
}

/**
 * Each panel's axes and its box in pixels, by the name of its x axis.
 * @param {Figure} figure
 * @param {number} width
 * @param {number} height
 * @param {Theme} theme
 * @returns {Record<string, Panel>}
 */
export function panelsOf({ layout }, width, height, { zoom }) {
  /** @type {{ insets: number[][], grid?: boolean, stack?: boolean }} */
  const { insets, grid, stack } = layout.meta;
  const cells = grid ? inGrid(insets, width, height / zoom) : stack ? inStack(insets, height / zoom) : [];
  const entries = insets.map((own, index) => {
    const suffix = index ? String(index + 1) : "";
    const [x, y] = [layout[`xaxis${suffix}`], layout[`yaxis${suffix}`]];
    const { across, up, inset, isTight, isBare } = cells[index] ?? { across: x.domain, up: y.domain, inset: own };
    const [left, bottom, right, top] = inset.map((pixels) => pixels * zoom);
    const corner = { left: across[0] * width + left, top: (1 - up[1]) * height + top };
    const size = {
      width: Math.max(4, across[1] * width - right - corner.left),
      height: Math.max(4, (1 - up[0]) * height - bottom - corner.top),
    };
    return [`x${suffix}`, { suffix, x, y, isTight, isBare, ...corner, ...size }];
  });
  return Object.fromEntries(entries);
}
