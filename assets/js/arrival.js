// Puts a release's answer on the screen, beside what was there before.

import { beforeKey, beforeOf, plotsIn, withBefore } from "./before.js";
import { chartNamed } from "./charts.js";
import { figures } from "./figures.js";
import { prepareTrail } from "./live.js";
import { advice, reading } from "./readout.js";
import { paint } from "./render.js";
import { showSpectrum } from "./spectrum/panel.js";
import { state } from "./state.js";

/** @import { Page } from "./types.js" */

/**
 * @param {Page} page
 * @param {Page | null} last The page that it follows, unless it replaces the whole scene.
 */
export function arrive(page, last) {
  const { regions, outlook, stepping } = page;
  const before = (page.before = beforeOf(page, last, state.follower?.before));
  // A drag has chosen its axes already.
  const isNewGesture = before !== last?.before && !state.follower;
  const plots = Object.values(regions).flatMap(plotsIn);
  page.figures = Object.fromEntries(plots.map(({ name, figure }) => [name, figure]));
  for (const plot of plots) {
    const [earlier, chart] = [before?.figures[plot.name], chartNamed(plot.name)];
    if (earlier && chart) plot.figure = withBefore(plot.figure, earlier, chart.frame ?? chart.figure, isNewGesture);
  }
  Object.assign(regions, {
    reading: reading(outlook, null, stepping),
    advice: advice(outlook),
    figures: figures(page.summary, before?.summary, stepping),
    earlier: beforeKey(before),
  });
  document.body.classList.toggle("embed", Boolean(page.workspace.display.embed));
  document.body.dataset.hidden = page.hidden.filter((part) => !page.shownAtRest.includes(part)).join(" ");
  if (!last) state.lastInHand = "";
  paint(regions);
  prepareTrail();
  showSpectrum(Boolean(before), isNewGesture);
}
