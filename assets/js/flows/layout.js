// Lays a model out for the room that there is: tries a few grids and arrangements, and keeps what reads best.
// It knows nothing of the page.

import { arrange } from "./arrange.js";
import { drawDrives } from "./drives.js";
import { centreOf, gridFor } from "./grid.js";
import { importance, placeLabels } from "./labels.js";
import { Router } from "./routes.js";

/** @import { Cells } from "./arrange.js" */
/** @import { Point, Rectangle } from "./shapes.js" */
/**
 * @typedef {object} Box A state.
 * @property {string} label
 * @property {string} symbol
 * @property {string} unit
 * @property {string} colour
 * @property {number} group
 * @property {number} scale The same for states that count the same thing.
 * @property {number[]} parameters Those on which its start depends.
 */
/**
 * @typedef {object} Arrow One flow, or several with the same ends.
 * @property {number | null} from
 * @property {number | null} to
 * @property {string} label
 * @property {boolean} isSymbols Whether the label only lists parameters.
 * @property {boolean} isInfection
 * @property {number[]} flows
 * @property {string[]} [parts] The label of each flow, where they differ.
 * @property {number[]} parameters Those on which its rate depends.
 * @property {number[]} drivers The states of other groups on which it does.
 * @property {boolean} isDotted Whether a dotted line comes from each of those.
 */
/** @typedef {{ boxes: Box[], arrows: Arrow[] }} Network As layouts/flows/network.py writes it. */
/** @typedef {{ width: number, height: number, rem: number, measure: import("./text.js").Measure }} Room */
/**
 * @typedef {object} Drawing It is as wide as the room, and taller only if it must be.
 * @property {Cells} cells
 * @property {import("./grid.js").Grid} grid
 * @property {Rectangle[]} boxes
 * @property {Point[][]} lines The corners of each arrow.
 * @property {import("./drives.js").Drive[]} drives
 * @property {(import("./labels.js").Label | null)[]} labels
 * @property {number} cost
 */

const [MOST_COLUMNS, SHAPES_TRIED, ATTEMPTS] = [8, 4, 3];
/** Shared among the arrangements that are drawn in full, so that a dense model takes no longer than a plain one. */
const ARROWS_ROUTED = 120;

/**
 * @param {Network} network
 * @param {Cells} cells
 * @param {Room} room
 */
const gridOf = (network, { columns, rows }, room) =>
  gridFor(network, Math.max(...columns) + 1, Math.max(...rows) + 1, room);

/**
 * Draw an arrangement that is already chosen.
 * @param {Network} network
 * @param {Cells} cells
 * @param {Room} room
 * @returns {Drawing}
 */
export function drawCells(network, cells, room) {
  const grid = gridOf(network, cells, room);
  const boxes = cells.columns.map((column, box) => {
    const [left, top] = [centreOf(grid.x, column) - grid.x.box / 2, centreOf(grid.y, cells.rows[box]) - grid.y.box / 2];
    return { left, top, right: left + grid.x.box, bottom: top + grid.y.box };
  });
  const router = new Router(network, grid, cells, boxes);
  const arrows = { cells, grid, boxes, lines: router.lines, drives: [] };
  // The arcs keep clear of where the main labels would like to be, and then every label keeps clear of the arcs.
  const wished = network.arrows.some(({ isDotted }) => isDotted) ? placeLabels(network, arrows, room.measure, 1) : [];
  const arcs = drawDrives(network, { ...arrows, labels: wished });
  const drawing = { ...arrows, drives: arcs.drives };
  const labels = placeLabels(network, drawing, room.measure);
  const unclear = network.arrows.reduce(
    (sum, arrow, index) => sum + importance(arrow) * Math.min((labels[index]?.cost ?? Infinity) / 30, 1),
    0,
  );
  return { ...drawing, labels, cost: 1.7 * cells.cost + grid.flaws + (router.cost + 0.5 * arcs.cost) / 110 + unclear };
}

/**
 * The grids that fit best. One with a few cells to spare lets groups keep apart.
 * @param {Network} network
 * @param {Room} room
 */
function shapesFor(network, room) {
  const count = network.boxes.length;
  const shapes = [];
  for (let columns = 1; columns <= Math.min(count, MOST_COLUMNS); columns += 1) {
    const fewest = Math.ceil(count / columns);
    for (let rows = fewest; rows <= Math.min(fewest + 2, count); rows += 1) {
      const spare = Math.abs((columns * rows) / count - 1.35);
      shapes.push({ columns, rows, cost: gridFor(network, columns, rows, room).flaws + 3 * spare });
    }
  }
  return shapes
    .filter(({ cost }) => cost < Infinity)
    .sort((one, other) => one.cost - other.cost)
    .slice(0, SHAPES_TRIED);
}

/**
 * @param {Network} network
 * @param {Room} room
 */
export function layOut(network, room) {
  /** @type {Map<string, { cells: Cells, cost: number }>} */
  const found = new Map();
  const isNarrow = room.width < 1.9 * room.height || room.width < 30 * room.rem;
  for (const { columns, rows } of shapesFor(network, room)) {
    for (let attempt = 0; attempt < ATTEMPTS; attempt += 1) {
      const cells = arrange(
        network,
        columns,
        rows,
        isNarrow && rows >= columns && (attempt < 2 || columns < 3),
        attempt,
      );
      found.set(`${cells.columns} ${cells.rows}`, { cells, cost: cells.cost + gridOf(network, cells, room).flaws });
    }
  }
  return [...found.values()]
    .sort((one, other) => one.cost - other.cost)
    .slice(0, Math.max(1, Math.floor(ARROWS_ROUTED / Math.max(network.arrows.length, 15))))
    .map(({ cells }) => drawCells(network, cells, room))
    .reduce((best, drawing) => (drawing.cost < best.cost ? drawing : best));
}
