// The axes of the eigenvalues' chart.

import { heldRange } from "../before.js";
import { FEW, leadingFew, valuesOf } from "./values.js";

/** @import { Equilibrium, Figure } from "../types.js" */
/** @import { Lens } from "./figure.js" */

/** How many times further from zero than the leading ones the next may lie, and still be taken in. */
const REACH = 4;
/** Below this size a signed-log axis is linear. */
const KNEE = 1e-5;
const DECADES = { 0.001: "0.001", 0.1: "0.1", 10: "10", 1e3: "1000", 1e5: "10⁵", 1e7: "10⁷" };
export const INSET = [54, 38, 8, 4];

/** @param {number} value */
const signedLog = (value) => Math.sign(value) * Math.log10(1 + Math.abs(value) / KNEE);

/** @param {boolean} isWhole */
export const scaleOf = (isWhole) => (isWhole ? signedLog : Number);

/**
 * The ranges of a zoom: zero, every leading eigenvalue, and those next to them that would not dwarf them.
 * @param {Equilibrium[]} equilibria
 * @param {number} horizon
 */
function zoomedRanges(equilibria, horizon) {
  const few = equilibria.map(leadingFew);
  // A rate too slow to show within the horizon sets no scale.
  const pace = Math.max(1 / horizon, ...few.flatMap(([first]) => (first ? [Math.abs(first[0])] : [])));
  const next = few.flatMap((values) => values.slice(1)).filter(([re]) => Math.abs(re) <= REACH * pace);
  next.sort(([one], [other]) => other - one);
  const taken = [...few.flatMap((values) => values.slice(0, 1)), ...next].slice(0, Math.max(FEW, few.length));
  const [left, right] = [-1, 1].map((side) => Math.max(0, ...taken.map(([re]) => side * re)));
  const span = Math.max(left + right, pace);
  const height = Math.max(...taken.map(([, im]) => 1.9 * im), 0) || 0.25 * span;
  // Either side has room, since a slider may take the leading one there.
  return [
    [-Math.max(left + 0.12 * span, 0.4 * span), Math.max(right + 0.12 * span, 0.4 * span)],
    [-height, height],
  ];
}

/** @param {Equilibrium[]} equilibria */
function wholeRanges(equilibria) {
  const [real, imaginary] = [equilibria.flatMap(({ re }) => re), equilibria.flatMap(({ im }) => im)];
  const height = Math.max(4.7, signedLog(Math.max(0, ...imaginary)) + 0.8);
  const [left, right] = [-1, 1].map((side) =>
    Math.max(5.2, signedLog(Math.max(0, ...real.map((re) => side * re))) + 0.8),
  );
  return [
    [-left, right],
    [-height, height],
  ];
}

/**
 * @param {number[][]} ranges
 * @param {Lens} lens
 */
function layoutOf([across, up], { isWhole, timeUnit, isOnPairs }) {
  const decades = Object.entries(DECADES);
  const ticks = {
    tickvals: [0, ...decades.flatMap(([size]) => [signedLog(Number(size)), -signedLog(Number(size))])],
    ticktext: ["0", ...decades.flatMap(([, label]) => [label, `−${label}`])],
  };
  const shared = { zeroline: true, domain: [0, 1], ...(isWhole ? ticks : { nticks: 5 }) };
  const unit = timeUnit.replace(/[&<>]/g, "");
  const corner = { xref: "x domain", yref: "y domain", showarrow: false, y: 1, yanchor: "top" };
  const shade = { type: "rect", xref: "x", yref: "y domain", y0: 0, y1: 1, layer: "below", line: { width: 0 } };
  return {
    meta: { live: "spectrum", isWhole, isOnPairs, insets: [INSET] },
    xaxis: { ...shared, range: across, title: { text: `Real part (per ${unit}${isWhole ? ", signed log" : ""})` } },
    yaxis: { ...shared, range: up, title: { text: "Imaginary part" } },
    shapes: [{ ...shade, x0: 0, x1: across[1], fillcolor: "var(--unstable)" }],
    annotations: [
      { ...corner, x: 0, xanchor: "left", xshift: 4, text: "fades" },
      { ...corner, x: 1, xanchor: "right", xshift: -4, text: "grows" },
    ],
  };
}

/**
 * The layout on the screen, as the same object, for as long as every leading eigenvalue is in it.
 * @param {Equilibrium[]} all
 * @param {Lens} lens
 * @param {Figure["layout"] | null} shown
 * @param {boolean} isNewGesture
 */
export function heldLayout(all, lens, shown, isNewGesture) {
  const followed = lens.isOnPairs ? all.filter(({ im }) => im[0]) : all;
  const equilibria = followed.length ? followed : all;
  const needed = lens.isWhole ? wholeRanges(equilibria) : zoomedRanges(equilibria, lens.horizon);
  if (shown?.meta.isWhole !== lens.isWhole || shown.meta.isOnPairs !== lens.isOnPairs) return layoutOf(needed, lens);
  const ranges = [shown.xaxis.range, shown.yaxis.range];
  const vital = followed.flatMap((each) => (lens.isWhole ? valuesOf(each) : leadingFew(each).slice(0, 1)));
  const held = ranges.map((range, part) => {
    const isOut = vital.some((value) => !isWithin(scaleOf(lens.isWhole)(value[part]), range));
    if (!isOut) return isNewGesture ? heldRange(range, needed[part], true) : range;
    return heldRange(range, lens.isWhole ? needed[part] : needed[part].map((end) => 1.4 * end), false);
  });
  return String(held) === String(ranges) ? shown : layoutOf(held, lens);
}

/**
 * @param {number} value
 * @param {number[]} range
 */
export const isWithin = (value, [low, high]) => Math.abs(value - (low + high) / 2) < 0.48 * (high - low);
