// The trail that the leading eigenvalues follow along a slider. A scan has them at each of its positions.

import { shareOn } from "../overlay.js";
import { scaleOf } from "./axes.js";
import { dots } from "./figure.js";
import { leadingFew } from "./values.js";

/** @import { Figure, Outlook, Trace } from "../types.js" */

const TRAILED = 2;
/** At most one dot stands in each cell of a grid over the chart, as Plotly is slow with thousands. */
const [COLUMNS, ROWS] = [56, 28];
/** @type {{ outlooks: object, layout: object, trail: Trace[] } | null} */
let last = null;

/**
 * It is dotted, since the lead can jump from one eigenvalue to another.
 * @param {(Outlook | null)[]} outlooks
 * @param {Figure["layout"]} layout
 */
export function trailOf(outlooks, layout) {
  if (last?.outlooks !== outlooks || last.layout !== layout)
    last = { outlooks, layout, trail: newTrail(outlooks, layout) };
  return last.trail;
}

/**
 * @param {(Outlook | null)[]} outlooks
 * @param {Figure["layout"]} layout
 * @returns {Trace[]}
 */
function newTrail(outlooks, { xaxis, yaxis, meta }) {
  const scale = scaleOf(meta.isWhole);
  /** @type {Record<string, Map<number, import("./values.js").Value>>} */
  const byColour = {};
  for (const each of outlooks.flatMap((outlook) => outlook?.equilibria ?? [])) {
    const cells = (byColour[each.look[0]] ??= new Map());
    for (const [re, im] of leadingFew(each).slice(0, TRAILED)) {
      const [across, up] = [shareOn(xaxis, scale(re)), shareOn(yaxis, scale(im))];
      if (across > 0 && across < 1 && up < 1)
        cells.set(Math.floor(across * COLUMNS) * ROWS + Math.floor(up * ROWS), [re, im]);
    }
  }
  return Object.entries(byColour).map(([color, cells]) => {
    const upper = [...cells.values()];
    const lower = upper.flatMap(([re, im]) => (im ? [/** @type {import("./values.js").Value} */ ([re, -im])] : []));
    return { ...dots([...upper, ...lower], scale, { color, symbol: "circle", size: 3.5 }), opacity: 0.55 };
  });
}

/** @type {WeakMap<object, boolean>} */
const pairsCross = new WeakMap();

/**
 * Whether all that crosses zero along a slider is a pair, as where waves begin.
 * @param {(Outlook | null)[]} outlooks
 */
export function hasOnlyPairsCrossing(outlooks) {
  if (!pairsCross.has(outlooks)) {
    const crossings = outlooks
      .slice(1)
      .flatMap((outlook, place) =>
        (outlook?.equilibria ?? []).filter(({ name, re }) =>
          outlooks[place]?.equilibria.some((last) => last.name === name && last.re[0] > 0 !== re[0] > 0),
        ),
      );
    pairsCross.set(outlooks, crossings.length > 0 && crossings.every(({ im }) => im[0]));
  }
  return Boolean(pairsCross.get(outlooks));
}
