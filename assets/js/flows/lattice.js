// The tracks along which arrows may run, between and around the boxes.

import { centreOf } from "./grid.js";

/** @import { Axis, Grid } from "./grid.js" */
/** @import { Point, Rectangle } from "./shapes.js" */
/** @typedef {{ at: number, cell: number, offset: number }} Track `cell` is −1 in a gap; `offset` is from −1 to 1. */
/** @typedef {{ node: number, way: number }} Port A node just inside a box, and the way out of it. */

export const [RIGHT, DOWN, LEFT, UP] = [0, 1, 2, 3];
const [CLEARANCE, PITCH] = [17, 13];

/**
 * @param {Axis} axis
 * @param {number} unit
 * @returns {Track[]}
 */
function tracksOf(axis, unit) {
  const { count, box, gap, margin } = axis;
  const reach = Math.min(box / 2 - 9 * unit, 0.33 * box);
  const ports = reach > 26 * unit ? [-1, -0.5, 0, 0.5, 1] : [-1, 0, 1];
  const lanes = Math.min(1 + Math.floor(Math.max(gap / unit - 2 * CLEARANCE, 0) / PITCH + 1e-6), 5);
  const pitch = Math.min((gap - 2 * CLEARANCE * unit) / Math.max(lanes - 1, 1), gap / (lanes + 1) + 2 * unit);
  const outer = [CLEARANCE, 32, 47].map((far) => far * unit).filter((far, index) => !index || far + 5 < margin);
  const tracks = outer.flatMap((far) =>
    [margin - far, axis.length - margin + far].map((at) => ({ at, cell: -1, offset: 0 })),
  );
  for (let cell = 0; cell < count; cell += 1) {
    const centre = centreOf(axis, cell);
    tracks.push(...ports.map((offset) => ({ at: centre + offset * reach, cell, offset })));
    for (let lane = 0; lane < lanes && cell < count - 1; lane += 1) {
      const aside = lane - (lanes - 1) / 2;
      tracks.push({
        at: centre + (box + gap) / 2 + aside * Math.max(pitch, PITCH * unit),
        cell: -1,
        offset: aside / 2,
      });
    }
  }
  return tracks.sort((one, other) => one.at - other.at);
}

/** A node is where two tracks cross. A step is a node and a way from it, as the number 4 × node + way. */
export class Lattice {
  /**
   * @param {Grid} grid
   * @param {import("./arrange.js").Cells} cells
   * @param {Rectangle[]} boxes
   */
  constructor(grid, { columns, rows }, boxes) {
    const [xs, ys] = [tracksOf(grid.x, grid.unit), tracksOf(grid.y, grid.unit)];
    const [width, count] = [xs.length, xs.length * ys.length];
    this.boxes = boxes;
    this.close = CLEARANCE * grid.unit;
    this.x = new Float64Array(count);
    this.y = new Float64Array(count);
    /** The box that each node is in, or −1. */
    this.owner = new Int8Array(count).fill(-1);
    /** How many lines each node is on. */
    this.visits = new Uint8Array(count);
    /** For each step: the node that it leads to or −1, its track's offset, and how many lines take it. */
    this.leads = new Int32Array(4 * count);
    this.offsets = new Float32Array(4 * count);
    this.used = new Uint8Array(4 * count);
    /** @type {Port[][]} */
    this.ports = boxes.map(() => []);
    const boxIn = new Map(columns.map((column, box) => [width * rows[box] + column, box]));
    for (let node = 0; node < count; node += 1) {
      const column = xs[node % width];
      const row = ys[Math.floor(node / width)];
      this.x[node] = column.at;
      this.y[node] = row.at;
      if (column.cell >= 0 && row.cell >= 0) this.owner[node] = boxIn.get(width * row.cell + column.cell) ?? -1;
      this.leads[4 * node + RIGHT] = node % width < width - 1 ? node + 1 : -1;
      this.leads[4 * node + LEFT] = node % width > 0 ? node - 1 : -1;
      this.leads[4 * node + DOWN] = node + width < count ? node + width : -1;
      this.leads[4 * node + UP] = node >= width ? node - width : -1;
      for (let way = 0; way < 4; way += 1) this.offsets[4 * node + way] = way % 2 ? column.offset : row.offset;
    }
    this.owner.forEach((box, node) => {
      for (let way = 0; way < 4 && box >= 0; way += 1)
        if (this.owner[this.next(node, way)] < 0) this.ports[box].push({ node, way });
    });
  }

  /**
   * @param {number} node
   * @param {number} way
   */
  next(node, way) {
    return this.leads[4 * node + way];
  }

  /**
   * How many lines run close beside the step that way from a node.
   * @param {number} node
   * @param {number} way
   */
  neighbours(node, way) {
    const places = way % 2 ? this.x : this.y;
    let count = 0;
    for (let turn = 1; turn < 4; turn += 2) {
      const beside = this.next(node, (way + turn) % 4);
      if (beside >= 0 && this.used[4 * beside + way] && Math.abs(places[beside] - places[node]) < this.close)
        count += 1;
    }
    return count;
  }

  /**
   * Claim a run of nodes, and give its corners. An end inside a box is moved out to the box's edge.
   * @param {number[]} nodes
   * @returns {Point[]}
   */
  take(nodes) {
    const ways = nodes
      .slice(1)
      .map((node, index) => [0, 1, 2, 3].findIndex((way) => this.next(nodes[index], way) === node));
    ways.forEach((way, index) => {
      this.used[4 * nodes[index] + way] += 1;
      this.used[4 * nodes[index + 1] + ((way + 2) % 4)] += 1;
    });
    for (const node of nodes) this.visits[node] += 1;
    return nodes.flatMap((node, index) => {
      if (ways[index] === ways[index - 1]) return [];
      return [this.pointAt(node, ways[index] ?? (ways[index - 1] + 2) % 4)];
    });
  }

  /**
   * @param {number} node
   * @param {number} way Out of the box, if the node is in one.
   * @returns {Point}
   */
  pointAt(node, way) {
    const [x, y, box] = [this.x[node], this.y[node], this.boxes[this.owner[node]]];
    if (!box) return [x, y];
    return way % 2 ? [x, way === DOWN ? box.bottom : box.top] : [way === RIGHT ? box.right : box.left, y];
  }
}
