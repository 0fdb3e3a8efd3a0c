// The dotted arcs by which a box drives a flow of another group. They curve, so that nobody takes one for a flow.

import { distance, middleOf, stretchesOf, towards } from "./shapes.js";

/** @import { Drawing, Network } from "./layout.js" */
/** @import { Point, Rectangle } from "./shapes.js" */
/** @typedef {{ driver: number, arrow: number, line: Point[] }} Drive */
/** @typedef {Rectangle & { toll: number }} Obstacle */

/** How far an arc may bow out, in pixels. */
const BOWS = [14, -14, 0, 30, -30, 50, -50, 75, -75, 105, -105];
const STEP = 7;
/** Costs, as the length of the detour that each is worth: of a step near each thing, and of an arc that is left out. */
const [NEAR_LINE, NEAR_ARC, ON_LABEL, UNDRAWN] = [14, 9, 34, 1600];

/** @type {(rectangle: Rectangle, by: number, toll: number) => Obstacle} */
const grown = ({ left, top, right, bottom }, by, toll) => ({
  left: left - by,
  top: top - by,
  right: right + by,
  bottom: bottom + by,
  toll,
});

/**
 * Where on an arrow a dot may sit: at the tail of an inflow, or else along it, clear of its head and corners.
 * @param {Point[]} line
 * @param {boolean} isInflow
 * @returns {Point[]}
 */
function spotsOn(line, isInflow) {
  if (isInflow) return [line[0]];
  return line.slice(1).flatMap((end, index) => {
    const length = distance(line[index], end);
    const shares = length > 60 ? [0.45, 0.2, 0.75] : length > 26 || line.length === 2 ? [0.4] : [];
    return shares.map((share) => towards(line[index], end, share * length));
  });
}

/**
 * What an arc from the edge of a box to a spot costs. It stops counting at `limit`.
 * @param {Rectangle} box
 * @param {{ origin: Point, spot: Point, bow: number }} arc Its origin is within the box.
 * @param {Obstacle[]} obstacles
 * @param {number} limit
 * @param {Point[]} [line] To be filled with its points.
 */
function follow(box, { origin, spot, bow }, obstacles, limit, line) {
  const across = spot[0] - origin[0];
  const down = spot[1] - origin[1];
  const length = distance(origin, spot);
  const bowed = Math.sqrt(length ** 2 + 5 * bow ** 2);
  const steps = Math.ceil(bowed / STEP);
  let cost = 0.3 * Math.abs(bow) + bowed;
  let isOut = false;
  for (let step = 1; step <= steps && cost < limit; step += 1) {
    const share = step / steps;
    const out = (4 * share * (1 - share) * bow) / length;
    const x = origin[0] + share * across - out * down;
    const y = origin[1] + share * down + out * across;
    if (x > box.left && x < box.right && y > box.top && y < box.bottom) {
      if (isOut) return Infinity;
      if (line) line[0] = [x, y];
      continue;
    }
    isOut = true;
    line?.push([x, y]);
    for (let index = 0; index < obstacles.length; index += 1) {
      const obstacle = obstacles[index];
      if (y > obstacle.top && y < obstacle.bottom && x > obstacle.left && x < obstacle.right) cost += obstacle.toll;
    }
  }
  return cost;
}

/**
 * An arc that cannot keep out of the boxes is left out. The tooltip still names the driver.
 * @param {Network} network
 * @param {Pick<Drawing, "grid" | "boxes" | "lines" | "labels">} drawing
 */
export function drawDrives({ arrows }, { grid, boxes, lines, labels }) {
  const [width, height, far] = [grid.x.length, grid.y.length, 1e4];
  const outside = [
    { left: -far, right: 1, top: -far, bottom: far },
    { left: width - 1, right: far, top: -far, bottom: far },
    { left: -far, right: far, top: -far, bottom: 1 },
    { left: -far, right: far, top: height - 1, bottom: far },
  ];
  const obstacles = [
    ...outside.map((side) => grown(side, 0, Infinity)),
    ...lines.flatMap(stretchesOf).map((stretch) => grown(stretch, 7, NEAR_LINE)),
    // An arc that left a box beside an arrow's head would seem to be part of it.
    ...lines.map((line) => grown(stretchesOf([line[line.length - 1], line[line.length - 1]])[0], 13, NEAR_LINE)),
    ...labels.flatMap((label) => (label ? grown(label, 2, ON_LABEL) : [])),
  ];
  /** @type {Drive[]} */
  const drives = [];
  let cost = 0;
  arrows.forEach(({ from, drivers, isDotted }, arrow) => {
    for (const driver of isDotted ? drivers : []) {
      const box = boxes[driver];
      const [x, y] = middleOf(box);
      const walls = boxes.flatMap((other) => (other === box ? [] : grown(other, 5, Infinity)));
      const all = [...walls, ...obstacles];
      const spots = spotsOn(lines[arrow], from === null);
      const origins = [0, -0.33, 0.33].map((aside) => /** @type {Point} */ ([x + aside * grid.x.box, y]));
      let [best, least] = [{ origin: origins[0], spot: spots[0], bow: 0 }, UNDRAWN];
      for (const bow of BOWS) {
        for (const arc of spots.flatMap((spot) => origins.map((origin) => ({ origin, spot, bow })))) {
          const tried = follow(box, arc, all, least);
          if (tried < least) [best, least] = [arc, tried];
        }
      }
      cost += least;
      if (least === UNDRAWN) continue;
      /** @type {Point[]} */
      const line = [];
      follow(box, best, [], Infinity, line);
      drives.push({ driver, arrow, line });
      const everyOther = line.filter((_, index) => index % 2 === 0);
      obstacles.push(...stretchesOf(everyOther).map((stretch) => grown(stretch, 4, NEAR_ARC)));
    }
  });
  return { drives, cost };
}
