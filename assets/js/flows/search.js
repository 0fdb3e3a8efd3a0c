// The cheapest way along the lattice, by A*. Costs are the length in pixels of the detour that each is worth.

/** @import { Lattice } from "./lattice.js" */

const [BEND, CROSSING, SHARING, OFF_CENTRE] = [45, 70, 400, 16];
/** How much longer a stretch counts where it runs close beside another line. */
const SHYNESS = 0.2;
/** Steps whose prospects differ by less than this wait in one list, which spares a heap. */
const GRAIN = 3;

/**
 * The nodes from a box to one of some ends. There always is a way, since lines may share a track.
 * @param {Lattice} lattice
 * @param {number} box
 * @param {number[]} ends
 * @param {number} offset Where on a side it would best leave and arrive.
 * @param {number} haste Above 1, the search is quicker and may miss the very best.
 */
export function cheapestWay(lattice, box, ends, offset, haste) {
  const { x, y, owner, used, visits, leads, offsets } = lattice;
  const [left, right, top, bottom] = [x, y].flatMap((places) => {
    const own = ends.map((end) => places[end]);
    return [Math.min(...own), Math.max(...own)];
  });
  const isEnd = new Uint8Array(owner.length);
  for (const end of ends) isEnd[end] = 1;
  // By a node and the way in which it was reached.
  const costs = new Float64Array(used.length).fill(Infinity);
  const before = new Int32Array(used.length);
  const isDone = new Uint8Array(used.length);
  /** @type {Map<number, number[]>} */
  const waiting = new Map();
  let rank = 0;

  /** @type {(node: number, way: number, cost: number, last: number) => void} */
  const go = (node, way, cost, last) => {
    const step = 4 * node + way;
    const next = leads[step];
    const reached = 4 * next + way;
    if (next < 0 || (owner[next] >= 0 && !isEnd[next]) || cost >= costs[reached]) return;
    const length = Math.abs(x[next] - x[node]) + Math.abs(y[next] - y[node]);
    cost += length * (1 + 0.02 * Math.abs(offsets[step]) + SHYNESS * lattice.neighbours(node, way));
    cost += SHARING * used[step] + (visits[next] && !isEnd[next] ? CROSSING : 0);
    if (owner[node] >= 0 || owner[next] >= 0) cost += OFF_CENTRE * Math.abs(offsets[step] - offset);
    if (cost >= costs[reached]) return;
    costs[reached] = cost;
    before[reached] = last;
    const across = Math.max(left - x[next], 0, x[next] - right);
    const down = Math.max(top - y[next], 0, y[next] - bottom);
    const ahead = across + down + ((way % 2 ? across : down) ? BEND : 0);
    const prospect = Math.max(Math.floor((cost + haste * ahead) / GRAIN), rank);
    if (!waiting.get(prospect)?.push(reached)) waiting.set(prospect, [reached]);
  };

  for (const { node, way } of lattice.ports[box]) go(node, way, 0, -1);
  for (;;) {
    const reached = waiting.get(rank)?.pop();
    if (reached === undefined) rank += 1;
    if (reached === undefined || isDone[reached]) continue;
    isDone[reached] = 1;
    const node = reached >> 2;
    const way = reached & 3;
    if (isEnd[node]) return { nodes: traced(lattice, reached, before), cost: costs[reached] };
    const turned = costs[reached] + BEND + (visits[node] ? CROSSING : 0);
    go(node, (way + 1) % 4, turned, reached);
    go(node, (way + 3) % 4, turned, reached);
    go(node, way, costs[reached], reached);
  }
}

/**
 * @param {Lattice} lattice
 * @param {number} reached
 * @param {Int32Array} before
 */
function traced(lattice, reached, before) {
  const nodes = [reached >> 2];
  for (; before[reached] >= 0; reached = before[reached]) nodes.unshift(before[reached] >> 2);
  return [lattice.next(reached >> 2, ((reached & 3) + 2) % 4), ...nodes];
}
