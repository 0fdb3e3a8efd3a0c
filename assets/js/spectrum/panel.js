// Keeps the eigenvalues' chart and their list up to date, at rest and during a drag.

import { chartNamed, showFrame } from "../charts.js";
import { paint } from "../render.js";
import { state } from "../state.js";
import { leftOut, spectrumFigure } from "./figure.js";
import { leadingList } from "./leading.js";
import { hasOnlyPairsCrossing, trailOf } from "./trail.js";

/** @import { Scan } from "../scans.js" */
/** @import { Figure, Outlook } from "../types.js" */

const USUAL_SIZE = [335, 180];
/** @type {Outlook[]} */
const NONE = [];
let isWhole = false;
/** @type {{ scan: Scan, symbol: string } | null} */
let trailed = null;

const shownFigure = () => chartNamed("eigenvalues")?.frame ?? chartNamed("eigenvalues")?.figure;

const trailedOutlooks = () => (!state.good.hidden.includes("trail") && trailed?.scan.outlooks) || NONE;

/**
 * @param {Outlook} outlook
 * @param {boolean} holdsAxes
 * @param {boolean} isNewGesture
 */
function figureFor(outlook, holdsAxes, isNewGesture) {
  const [chart, { timeUnit, setting }] = [chartNamed("eigenvalues"), state.good.stepping];
  const size = chart?.width ? [chart.width, chart.height].map((pixels) => pixels / chart.theme.zoom) : USUAL_SIZE;
  const trail = (/** @type {Figure["layout"]} */ layout) => trailOf(trailedOutlooks(), layout);
  const isOnPairs = !isWhole && hasOnlyPairsCrossing(trailedOutlooks());
  const lens = { isWhole, isOnPairs, timeUnit, horizon: setting.horizon, trail, size };
  return spectrumFigure(outlook, lens, (holdsAxes && shownFigure()?.layout) || null, isNewGesture);
}

/**
 * @param {Outlook} outlook
 * @param {Figure | undefined} figure
 */
export function spectrumList(outlook, figure = shownFigure()) {
  const along = trailedOutlooks().length ? trailed?.symbol : undefined;
  return leadingList(outlook, state.good.stepping, along, figure ? leftOut(outlook, figure) : 0);
}

/** Draw the page's own outlook. */
export function showSpectrum(holdsAxes = true, isNewGesture = false) {
  const { outlook } = state.good;
  const figure = figureFor(outlook, holdsAxes, isNewGesture);
  paint({
    spectrum: ["plot", { name: "eigenvalues", title: "Eigenvalues", figure }],
    leading: spectrumList(outlook, figure),
  });
}

/** @param {Outlook} outlook A frame of a drag. */
export function followSpectrum(outlook) {
  const chart = chartNamed("eigenvalues");
  if (chart) showFrame(chart, figureFor(outlook, true, !chart.frame));
}

/**
 * Take the trail from this scan, once it is there.
 * @param {Scan | null} scan
 * @param {string} symbol Of its slider.
 */
export function trailAlong(scan, symbol) {
  if (scan === trailed?.scan) return;
  trailed = scan && { scan, symbol };
  if (scan && !scan.outlooks) scan.over.then(() => trailed?.scan === scan && !state.follower && showSpectrum());
}

/** @param {HTMLElement} button */
export function toggleWhole(button) {
  isWhole = !isWhole;
  button.setAttribute("aria-pressed", String(isWhole));
  showSpectrum();
}
