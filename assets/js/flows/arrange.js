// Gives each box a cell of the grid, so that arrows are short and straight and run the way that we read.

/** @import { Network } from "./layout.js" */
/**
 * @typedef {object} Cells
 * @property {number[]} columns Of each box.
 * @property {number[]} rows
 * @property {boolean} isUpright Whether the story runs down the page.
 * @property {number} cost
 */
/** @typedef {{ from: number, to: number, weight: number, isReturn: boolean }} Link */

const MOVES_FOR_EACH_BOX = 130;
const MOST_LINKS_UNCROSSED = 20;

/**
 * The boxes in the order of the story, and one link for each pair that arrows join.
 * @param {Network} network
 */
function storyOf({ boxes, arrows }) {
  /** @type {number[]} */
  const order = [];
  /** @type {Link[]} */
  const links = [];
  const sorted = [...arrows].sort((one, other) => Number(other.isInfection) - Number(one.isInfection));
  /** @param {number[]} path */
  const visit = (path) => {
    const box = path[0];
    order.push(box);
    for (const { from, to, isInfection } of sorted) {
      if (from !== box || to === null) continue;
      const known = links.find((link) => [link.from, link.to].every((end) => end === from || end === to));
      if (known) known.weight += 0.5;
      else links.push({ from, to, weight: isInfection ? 1.5 : 1, isReturn: path.includes(to) });
      if (!order.includes(to) && boxes[to].group === boxes[box].group) visit([to, ...path]);
    }
  };
  const sources = sorted.flatMap(({ from, isInfection }) => (isInfection && from !== null ? [from] : []));
  const firsts = [...sources, ...boxes.keys()].sort((one, other) => boxes[one].group - boxes[other].group);
  for (const box of firsts) if (!order.includes(box)) visit([box]);
  return { order, links };
}

/**
 * A function for how badly an arrangement reads. It is called thousands of times, so it stops once past a limit.
 * @param {Network} network
 * @param {ReturnType<typeof storyOf>} story
 * @param {number} length How many cells there are in the direction of reading.
 * @param {Int8Array} boxIn The box in each cell, or −1.
 * @param {Int8Array} along Each box's place in the direction of reading.
 * @param {Int8Array} across
 */
function critic({ boxes, arrows }, { order, links }, length, boxIn, along, across) {
  const drives = arrows.flatMap(({ from, to, drivers, isDotted }) =>
    (isDotted ? drivers : []).map((driver) => ({
      driver,
      one: from ?? to ?? 0,
      other: to ?? from ?? 0,
      of: drivers.length,
    })),
  );
  /** @type {(one: number, other: number, box: number) => number} */
  const side = (one, other, box) =>
    (along[other] - along[one]) * (across[box] - across[one]) -
    (across[other] - across[one]) * (along[box] - along[one]);
  /** @type {(a: Link, b: Link) => boolean} */
  const straddles = (a, b) => side(a.from, a.to, b.from) * side(a.from, a.to, b.to) < 0;
  const isTaken = (/** @type {number} */ x, /** @type {number} */ y) => boxIn[y * length + x] >= 0;
  return (/** @type {number} */ limit) => {
    let cost = 0;
    for (let index = 0; index < links.length; index += 1) {
      const { from, to, weight, isReturn } = links[index];
      const forward = along[to] - along[from];
      const aside = across[to] - across[from];
      const steps = Math.abs(forward) + Math.abs(aside);
      let own = 0.6 * (steps - 1);
      if (forward && aside) own += isTaken(along[to], across[from]) && isTaken(along[from], across[to]) ? 2.1 : 0.6;
      else if (steps > 1 && isTaken(along[from] + Math.sign(forward), across[from] + Math.sign(aside))) own += 1.3;
      if (isReturn) own *= 0.4;
      else if (forward <= 0) own += forward ? 1.1 : 0.7;
      cost += weight * own;
      if (cost > limit) return cost;
      // Links between neighbours cannot cross each other.
      if (steps === 1 || links.length > MOST_LINKS_UNCROSSED) continue;
      for (let other = 0; other < links.length; other += 1)
        if (straddles(links[index], links[other]) && straddles(links[other], links[index])) cost += 0.8;
    }
    for (const { driver, one, other, of } of drives) {
      const forward = Math.abs(2 * along[driver] - along[one] - along[other]);
      const aside = Math.abs(2 * across[driver] - across[one] - across[other]);
      // An arc to an arrow in the driver's own line must go round the boxes between.
      const isHidden = forward + aside > 2 && !(forward && aside);
      cost += (0.075 * (forward ** 2 + aside ** 2) + (isHidden ? 0.5 : 0)) / of;
    }
    for (let index = 1; index < order.length; index += 1) {
      const box = order[index];
      const before = order[index - 1];
      // A group keeps together and comes after the one before, which also settles ties.
      if (boxes[box].group === boxes[before].group) cost += across[box] === across[before] ? 0 : 0.15;
      else if (across[box] <= across[before]) cost += 0.15;
      if (boxes[box].group !== boxes[order[0]].group && across[box] < across[order[0]]) cost += 0.2;
    }
    return cost + 0.2 * along[order[0]];
  };
}

/** @param {Int8Array} places */
function closedUp(places) {
  const used = [...new Set(places)].sort((one, other) => one - other);
  return Array.from(places, (place) => used.indexOf(place));
}

/**
 * By simulated annealing. The same arguments always give the same cells.
 * @param {Network} network
 * @param {number} columns
 * @param {number} rows
 * @param {boolean} isUpright
 * @param {number} attempt The first starts from a snake, the others from lines as in a book.
 * @returns {Cells}
 */
export function arrange(network, columns, rows, isUpright, attempt) {
  const [story, count, length] = [storyOf(network), network.boxes.length, isUpright ? rows : columns];
  const boxIn = new Int8Array(columns * rows).fill(-1);
  const [along, across] = [new Int8Array(count), new Int8Array(count)];
  /** @type {(box: number, cell: number) => void} */
  const put = (box, cell) => {
    boxIn[cell] = box;
    if (box < 0) return;
    along[box] = cell % length;
    across[box] = Math.floor(cell / length);
  };
  story.order.forEach((box, index) => {
    const runsBack = attempt === 0 && Math.floor(index / length) % 2 === 1;
    put(box, runsBack ? index + length - 1 - 2 * (index % length) : index);
  });
  /** @type {(one: number, other: number) => void} */
  const swap = (one, other) => {
    const box = boxIn[one];
    put(boxIn[other], one);
    put(box, other);
  };
  let seed = 12345 + 7919 * attempt;
  const random = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
  const costNow = critic(network, story, length, boxIn, along, across);
  let cost = costNow(Infinity);
  let best = { cost, along: along.slice(), across: across.slice() };
  const moves = MOVES_FOR_EACH_BOX * Math.min(count, 12);
  for (let move = 0; move < moves; move += 1) {
    const box = Math.floor(random() * count);
    const one = across[box] * length + along[box];
    const other = Math.floor(random() * boxIn.length);
    swap(one, other);
    const heat = 1.1 * (1 - move / moves) + 0.02;
    const limit = cost - heat * Math.log(random());
    const tried = costNow(limit);
    if (tried <= limit) cost = tried;
    else swap(one, other);
    if (cost < best.cost - 1e-9) best = { cost, along: along.slice(), across: across.slice() };
  }
  const [x, y] = (isUpright ? [best.across, best.along] : [best.along, best.across]).map(closedUp);
  return { columns: x, rows: y, isUpright, cost: best.cost };
}
