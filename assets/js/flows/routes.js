// The course of every arrow.

import { crowdOf } from "./grid.js";
import { DOWN, LEFT, Lattice, RIGHT, UP } from "./lattice.js";
import { cheapestWay } from "./search.js";
import { cornerStub, isStub, straightStub } from "./stubs.js";

/** @import { Cells } from "./arrange.js" */
/** @import { Grid } from "./grid.js" */
/** @import { Network } from "./layout.js" */
/** @import { Point, Rectangle } from "./shapes.js" */
/** @typedef {{ arrow: number, from: number, to: number, steps: number }} Link */

const [STUB, LONG_STUB] = [30, 44];
/** Where side-by-side arrows leave a box, by how many there are. */
const OFFSETS = [[0], [-0.72, 0.72], [-1, 0, 1]];
/** What a long arrow costs at the least. */
const USUAL = 90;

export class Router {
  /**
   * Routes the arrows: neighbours first, so that theirs are straight, and plain births and deaths last.
   * @param {Network} network
   * @param {Grid} grid
   * @param {Cells} cells
   * @param {Rectangle[]} boxes
   */
  constructor(network, grid, cells, boxes) {
    const [{ arrows }, { columns, rows }] = [network, cells];
    this.arrows = arrows;
    this.grid = grid;
    this.cells = cells;
    this.lattice = new Lattice(grid, cells, boxes);
    this.haste = Math.max(1, crowdOf(network) / 2);
    /** @type {Point[][]} */
    this.lines = [];
    this.cost = 0;
    /** @type {Link[]} */
    this.links = arrows.flatMap(({ from, to }, arrow) => {
      if (from === null || to === null) return [];
      return { arrow, from, to, steps: Math.abs(columns[from] - columns[to]) + Math.abs(rows[from] - rows[to]) };
    });
    this.links.sort((one, other) => one.steps - other.steps);
    const stubs = [...arrows.keys()].filter((arrow) => isStub(arrows[arrow]));
    for (const link of this.links) if (link.steps === 1) this.join(link);
    for (const arrow of stubs) if (arrows[arrow].isInfection || arrows[arrow].isDotted) this.stub(arrow, true);
    for (const link of this.links) if (link.steps > 1) this.join(link);
    const corners = new Set();
    for (const arrow of stubs) {
      const { from, to } = arrows[arrow];
      if (!this.lines[arrow] && from === null) this.stub(arrow, false);
      if (this.lines[arrow]) continue;
      this.lines[arrow] = cornerStub(boxes[from ?? to ?? 0], from === null, corners.has(`${from} ${to}`), grid.unit);
      corners.add(`${from} ${to}`);
    }
  }

  /** @param {Link} link */
  join({ arrow, from, to, steps }) {
    const { arrows, lattice, grid, cells, haste } = this;
    const isLevel = cells.rows[from] === cells.rows[to];
    const places = isLevel ? cells.rows : cells.columns;
    // Of arrows side by side, each lies on the side of whatever drives it.
    const pull = (/** @type {number} */ each) => (places[arrows[each].drivers[0]] ?? places[from]) - places[from];
    const beside = this.links
      .filter((link) => (link.from === from && link.to === to) || (link.from === to && link.to === from))
      .map((link) => link.arrow)
      .sort((one, other) => pull(one) - pull(other));
    const offset = steps === 1 ? (OFFSETS[beside.length - 1]?.[beside.indexOf(arrow)] ?? 0) : 0;
    const ends = lattice.ports[to].map(({ node }) => node);
    const { nodes, cost } = cheapestWay(lattice, from, ends, offset, haste);
    this.lines[arrow] = lattice.take(nodes);
    this.cost += cost - (steps > 1 ? USUAL * grid.unit : (isLevel ? grid.x : grid.y).gap);
  }

  /**
   * Draw a stub straight, if a side has room. One that is driven faces its driver.
   * @param {number} arrow
   * @param {boolean} isMajor
   */
  stub(arrow, isMajor) {
    const [{ from, to, drivers, isDotted }, { columns, rows, isUpright }] = [this.arrows[arrow], this.cells];
    const box = from ?? to ?? 0;
    const [across, down] = [columns, rows].map((places) => places[drivers[0] ?? box] - places[box]);
    const facing = across ? [across > 0 ? RIGHT : LEFT] : down ? [down > 0 ? DOWN : UP] : [];
    const inward = isUpright ? [UP, LEFT] : [LEFT, UP];
    const outward = isUpright ? [DOWN, RIGHT] : [RIGHT, DOWN];
    const sides = !isMajor ? inward : from === null ? [...facing, ...inward, ...outward] : [...outward, ...inward];
    const nodes = straightStub(this.lattice, box, sides, (isMajor ? LONG_STUB : STUB) * this.grid.unit, isDotted);
    if (nodes) this.lines[arrow] = this.lattice.take(from === null ? nodes.reverse() : nodes);
  }
}
