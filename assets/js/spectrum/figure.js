// The eigenvalues in the complex plane: a linear zoom on the leading few, or all of them on signed-log axes.

import { plotlyText } from "../theme.js";
import { INSET, heldLayout, isWithin, scaleOf } from "./axes.js";
import { placeLabels } from "./labels.js";
import { FEW, inWords, isSame, leadingFew, valuesOf } from "./values.js";

/** @import { Figure, Outlook, Trace } from "../types.js" */
/** @import { Value } from "./values.js" */
/**
 * @typedef {object} Lens
 * @property {boolean} isWhole
 * @property {boolean} isOnPairs Whether to zoom in on leading pairs, and leave out a leading one that would dwarf them.
 * @property {string} timeUnit
 * @property {number} horizon
 * @property {(layout: Figure["layout"]) => Trace[]} trail
 * @property {number[]} size The chart's width and height, in pixels at its usual zoom.
 */

/**
 * @param {Value[]} values
 * @param {(value: number) => number} scale
 * @param {Trace["marker"]} marker
 * @returns {Trace}
 */
export function dots(values, scale, marker) {
  const [x, y] = [0, 1].map((part) => values.map((value) => scale(value[part])));
  const line = { width: marker?.symbol.endsWith("open") ? 1.6 : 0 };
  return { mode: "markers", xaxis: "x", yaxis: "y", x, y, marker: marker && { ...marker, line }, hoverinfo: "skip" };
}

/**
 * @param {Outlook} outlook
 * @param {Lens} lens
 * @param {Figure["layout"] | null} shown The layout whose axes are to hold.
 * @returns {Figure}
 */
export function spectrumFigure({ equilibria }, lens, shown, isNewGesture = false) {
  const [layout, scale] = [heldLayout(equilibria, lens, shown, isNewGesture), scaleOf(lens.isWhole)];
  const isSeen = (/** @type {Value} */ [re, im]) =>
    isWithin(scale(re), layout.xaxis.range) && isWithin(scale(im), layout.yaxis.range);
  const shownOfEach = equilibria.length > 1 ? 2 : FEW;
  const traces = equilibria.map((each) => {
    const [color, symbol, size] = each.look;
    const few = leadingFew(each).slice(0, shownOfEach);
    const isAmongFew = (/** @type {Value} */ [re, im]) => few.some((value) => isSame(value, [re, Math.abs(im)]));
    const values = valuesOf(each).filter((value) => lens.isWhole || (isAmongFew(value) && isSeen(value)));
    const hover = { hoverinfo: undefined, hovertemplate: `<b>${each.name}</b><br>%{hovertext}<extra></extra>` };
    const hovertext = values.map((value) => `Eigenvalue: ${inWords(value, 4)} per ${plotlyText(lens.timeUnit)}`);
    return { ...dots(values, scale, { color, symbol, size }), ...hover, hovertext, meta: each.name };
  });
  // A cycle's negative multiplier is one exponent, with no twin.
  const leading = equilibria.flatMap((each) => valuesOf(each).slice(0, each.im[0] * each.im[1] < 0 ? 2 : 1));
  const rings = {
    ...dots(leading.filter(isSeen), scale, { color: "var(--ink)", symbol: "circle-open", size: 18 }),
    meta: "leading",
  };
  const cross = { color: "var(--muted)", symbol: "x-thin-open", size: 9 };
  const zeros = equilibria.some((each) => each.zeros) ? [{ ...dots([[0, 0]], scale, cross), meta: "always 0" }] : [];
  const ranked = Array.from({ length: lens.isWhole ? 1 : shownOfEach }, (_, rank) =>
    equilibria.flatMap((each) => {
      const value = leadingFew(each)[rank];
      const [color, edge] = [each.look[0], layout.xaxis.range[1]];
      if (value && !rank && scale(value[0]) > edge)
        return [{ x: edge, y: 0, text: `${inWords(value)} →`, color, isRinged: false }];
      if (!value || !isSeen(value)) return [];
      return [{ x: scale(value[0]), y: scale(value[1]), text: inWords(value), color, isRinged: !rank }];
    }),
  );
  const room = [lens.size[0] - INSET[0] - INSET[2], lens.size[1] - INSET[1] - INSET[3]];
  const moving = [...zeros, ...traces, rings, ...placeLabels(ranked.flat(), [...traces, ...zeros], layout, room)];
  return { layout, data: [...lens.trail(layout), ...moving.map((trace) => ({ ...trace, follows: "outlook" }))] };
}

/**
 * How many eigenvalues a figure leaves out.
 * @param {Outlook} outlook
 * @param {Figure} figure
 */
export const leftOut = ({ equilibria }, { data }) =>
  equilibria.flatMap(({ re }) => re).length - data.flatMap(({ hovertext }) => hovertext ?? []).length;
