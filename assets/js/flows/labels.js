// Finds each arrow's label a free place beside it. Where there is none, the least important go without.

import { LINE, SMALLEST_FONT } from "./grid.js";
import { distance, gapBetween, middleOf, stretchesOf } from "./shapes.js";
import { isStub } from "./stubs.js";
import { broken, wrapped } from "./text.js";

/** @import { Arrow, Drawing, Network } from "./layout.js" */
/** @import { Point, Rectangle } from "./shapes.js" */
/** @import { Measure } from "./text.js" */
/** @typedef {Rectangle & { lines: string[], font: number, cost: number }} Label */
/** @typedef {Pick<Drawing, "grid" | "boxes" | "lines" | "drives">} Unlabelled */

/** From the middle of a line, which may be thick. */
const [ASIDE, HALF_LINE, AMBIGUOUS] = [6, 3.5, 16];
const [WIDEST_EMS, COVERING] = [14, 100];

/** @type {(one: Rectangle, other: Rectangle, clearance: number) => boolean} */
const overlaps = (one, other, clearance) => gapBetween(one, other) < clearance;

/** Only a stub at a corner is not. */
const isStraight = (/** @type {Rectangle} */ { left, right, top, bottom }) => left === right || top === bottom;

/** @type {(label: Rectangle, stretches: Rectangle[], point: Point) => boolean} */
const isNearer = (label, stretches, point) =>
  stretches.every((each) => distance(middleOf(label), point) < distance(middleOf(each), point));

/** @param {Arrow} arrow */
export function importance(arrow) {
  if (!arrow.label) return 0;
  if (arrow.isInfection || arrow.drivers.length) return 3;
  return isStub(arrow) ? 0.3 : 2;
}

/**
 * Every place beside an arrow for a label of this size, as its left, its top and how much less it is liked.
 * @param {Arrow} arrow
 * @param {Point[]} line
 * @param {number} width
 * @param {number} height
 * @param {number} aside
 */
function placesBeside(arrow, line, width, height, aside) {
  const places = [];
  const stretches = stretchesOf(line);
  const longest = Math.max(...stretches.map(({ left, right, top, bottom }) => right - left + bottom - top));
  for (const { left, right, top, bottom } of stretches) {
    const [across, down] = [right - left, bottom - top];
    if (across && down) continue;
    for (const share of [0.5, 0.35, 0.65, 0.2, 0.8, 0.05, 0.95]) {
      const cost = 3 * Math.abs(share - 0.5) + 2 * (1 - (across + down) / longest);
      const [x, y] = [left + share * across - width / 2, top + share * down - height / 2];
      if (across) places.push([x, top - aside - height, cost], [x, top + aside, cost + 0.4]);
      else places.push([left + aside + 2, y, cost], [left - aside - 2 - width, y, cost + 0.4]);
    }
  }
  if (!isStub(arrow)) return places;
  const [[x, y], [boxX, boxY]] = arrow.from === null ? line : [line[1], line[0]];
  const [across, down] = [Math.sign(x - boxX), Math.sign(y - boxY)];
  const beyond = across > 0 ? x + 4 : x - 4 - width;
  // A dotted line comes to the tail of an inflow.
  if (across && !arrow.isDotted) places.push([beyond, y - height / 2 - 2 * down, 1]);
  if (down && !arrow.isDotted) places.push([x - width / 2, down > 0 ? y + 3 : y - 3 - height, 1.5]);
  if (across && down) places.push([across > 0 ? boxX - 2 - width : boxX + 2, y - height / 2 - 3 * down, 1.2]);
  else if (across)
    for (const top of [y - aside - height, y + aside])
      places.push([across > 0 ? boxX + 4 : boxX - 4 - width, top, 1.2]);
  return places;
}

/**
 * The best place for one label, or null. One that is `wanted` may cover lines and the labels that are not.
 * @param {Network} network
 * @param {Unlabelled} drawing
 * @param {Measure} measure
 * @param {(Label | null)[]} placed
 * @param {number} index
 * @param {number[]} wanted
 */
function placeOne({ arrows }, { grid, boxes, lines, drives }, measure, placed, index, wanted) {
  const [arrow, { unit }] = [arrows[index], grid];
  const font = arrow.isSymbols ? grid.font : Math.max(grid.font * (isStub(arrow) ? 0.88 : 0.94), SMALLEST_FONT);
  const widthOf = (/** @type {string} */ text) => font * measure(text, arrow.isSymbols ? "symbol" : "words");
  const others = lines.flatMap((line, each) => (each === index ? [] : stretchesOf(line)));
  const [own, dotted] = [stretchesOf(lines[index]), drives.flatMap(({ line }) => stretchesOf(line))];
  const driver = arrow.isDotted && middleOf(boxes[arrow.drivers[0]]);
  const isWanted = wanted.includes(index);
  const forms = [wrapped(arrow.label, WIDEST_EMS * font, widthOf)];
  for (const count of forms[0].length === 1 ? [2, 3] : []) {
    const form = broken(arrow.label, count, widthOf);
    if (form.length === count) forms.push(form);
  }
  /** @type {Label | null} */
  let best = null;
  let least = isWanted ? Infinity : COVERING;
  for (const form of forms) {
    const [width, height] = [Math.max(...form.map(widthOf)), form.length * LINE * font];
    const places = placesBeside(arrow, lines[index], width, height, ASIDE * unit);
    // The last resort is the gap above or below the boxes that the arrow passes between.
    const far = isWanted ? placesBeside(arrow, lines[index], width, height, grid.y.box / 2 + 2) : [];
    for (const [x, top, dislike] of [...places, ...far.map(([x, y, dislike]) => [x, y, dislike + 5 * COVERING])]) {
      const left = isWanted ? Math.min(Math.max(x, 0), grid.x.length - width) : x;
      const label = { left, top, right: left + width, bottom: top + height, lines: form, font, cost: 0 };
      let cost = dislike + 0.5 * form.length ** 2;
      if (cost >= least || left < 0 || top < 0 || label.right > grid.x.length || label.bottom > grid.y.length) continue;
      if (boxes.some((box) => overlaps(label, box, 1.5))) continue;
      for (let at = 0; at < others.length && cost < least; at += 1) {
        const gap = gapBetween(label, others[at]) / unit;
        // Near another arrow, it could be taken for that one's.
        cost += gap < HALF_LINE ? COVERING : Math.max(AMBIGUOUS - gap, 0) * (isStraight(others[at]) ? 1.3 : 0.3);
      }
      if (cost >= least) continue;
      if (own.length > 1 && own.some((stretch) => overlaps(label, stretch, HALF_LINE * unit))) cost += COVERING;
      if (dotted.some((stretch) => overlaps(label, stretch, 2))) cost += importance(arrow) > 1 ? 9 : COVERING;
      // The side that faces a driver is left to its dotted line.
      if (driver && !drives.length && isNearer(label, own, driver)) cost += 2;
      placed.forEach((other, each) => {
        if (other && overlaps(label, other, 3)) cost += wanted.includes(each) ? Infinity : 2 * COVERING;
      });
      if (cost < least) [best, least] = [{ ...label, cost }, cost];
    }
  }
  return best;
}

/**
 * The most important choose first.
 * @param {Network} network
 * @param {Unlabelled} drawing
 * @param {Measure} measure
 * @param {number} [least] The importance below which arrows are passed over.
 */
export function placeLabels(network, drawing, measure, least = 0) {
  const { arrows } = network;
  /** @type {(Label | null)[]} */
  const labels = arrows.map(() => null);
  const order = [...arrows.keys()].sort((one, other) => importance(arrows[other]) - importance(arrows[one]));
  for (const index of order)
    if (importance(arrows[index]) > least) labels[index] = placeOne(network, drawing, measure, labels, index, []);
  return labels;
}

/**
 * The labels while some arrows are lit: theirs appear, and any in their way step out.
 * @param {Network} network
 * @param {Drawing} drawing
 * @param {Measure} measure
 * @param {number[]} lit
 */
export function labelsWhenLit(network, drawing, measure, lit) {
  let labels = [...drawing.labels];
  for (const index of lit) {
    if (labels[index] || !network.arrows[index].label) continue;
    const label = placeOne(network, drawing, measure, labels, index, lit);
    labels = labels.map((other) => (label && other && overlaps(label, other, 3) ? null : other));
    labels[index] = label;
  }
  return labels;
}
