// The short arrows of what comes from outside the model, or leaves it.

/** @import { Lattice } from "./lattice.js" */
/** @import { Arrow } from "./layout.js" */
/** @import { Point, Rectangle } from "./shapes.js" */

const CORNER_STUB = 14;

/** @param {Arrow} arrow */
export const isStub = ({ from, to }) => from === null || to === null;

/**
 * The nodes of a stub straight out of a box, on the first of these sides that has the room.
 * @param {Lattice} lattice
 * @param {number} box
 * @param {number[]} sides
 * @param {number} wanted Its length.
 * @param {boolean} isDriven
 */
export function straightStub(lattice, box, sides, wanted, isDriven) {
  for (const side of sides) {
    const ports = lattice.ports[box].filter(({ way }) => way === side);
    const middle = ports[(ports.length - 1) / 2].node;
    const isFree = ports.every(({ node }) => !lattice.used[4 * node + side]);
    for (const port of isFree ? [middle] : [ports[0].node, ports[ports.length - 1].node]) {
      const [nodes, edge] = [[port], lattice.pointAt(port, side)];
      let length = 0;
      while (length < wanted) {
        const next = lattice.next(nodes[nodes.length - 1], side);
        if (next < 0 || lattice.visits[next] || lattice.owner[next] >= 0) break;
        // Close to another box it would look like an arrow from there, unless a dot shows where it starts.
        if (lattice.owner[lattice.next(next, side)] >= 0 && (length || !isDriven)) break;
        const far = Math.abs(lattice.pointAt(next, side)[side % 2] - edge[side % 2]);
        if (far > 1.4 * wanted) break;
        nodes.push(next);
        length = far;
      }
      if (length >= (isDriven ? 0.35 : 0.55) * wanted) return nodes;
    }
  }
  return null;
}

/**
 * A stub at a corner, where no track runs: in from the left, or out to the right.
 * @param {Rectangle} box
 * @param {boolean} isInflow
 * @param {boolean} isSecond
 * @param {number} unit
 * @returns {Point[]}
 */
export function cornerStub(box, isInflow, isSecond, unit) {
  const [x, across] = isInflow ? [box.left, -1] : [box.right, 1];
  const [y, down] = isInflow === isSecond ? [box.bottom, 1] : [box.top, -1];
  /** @type {Point[]} */
  const outwards = [-2, CORNER_STUB].map((far) => [x + across * far * unit, y + down * far * unit]);
  return isInflow ? outwards.reverse() : outwards;
}
