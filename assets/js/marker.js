// Charts over the sliders' own values: the marker that shows where they are, and the click that moves them.

import { charts, drawMarker } from "./charts.js";
import { valueOn } from "./overlay.js";
import { panelsOf } from "./panels.js";

/** @import { Chart } from "./charts.js" */

/**
 * The page places the marker, so a diagram can stay while the slider that it is drawn over moves.
 * @param {Chart} chart
 * @param {Record<string, number | string>} values
 * @param {number | null} r0
 * @param {string} [dragged]
 */
export function placeMarker(chart, values, r0, dragged) {
  const { sliders, r0: overR0 } = chart.figure.layout.meta;
  const here = chart.figure.data.find((trace) => trace.uid === "here");
  if (!sliders || !here) return;
  // Another parameter changes the whole picture, which is redrawn on release.
  const marked = !dragged || sliders.includes(dragged) ? "holds" : "behind";
  if (chart.host.dataset.marked !== marked) chart.host.dataset.marked = marked;
  const [x, y] = [overR0 ? r0 : Number(values[sliders[0]]), Number(values[sliders[1]])];
  chart.marker = { ...here, ...(sliders[1] ? { x: [x], y: [y] } : { x: [x, x] }) };
  drawMarker(chart);
}

/**
 * @param {Record<string, number | string>} values
 * @param {number | null} r0
 * @param {string} [dragged]
 */
export function placeMarkers(values, r0, dragged) {
  for (const chart of charts.values()) placeMarker(chart, values, r0, dragged);
}

/**
 * What a click on a chart asks for: `set` for sliders, or `start` for the phase portrait.
 * @param {Element} host
 * @param {MouseEvent} event
 * @returns {{ set?: Record<string, number>, start?: Record<string, number> }}
 */
export function clickedIn(host, event) {
  const { figure, width, height, theme } = /** @type {Chart} */ (charts.get(host));
  /** @type {{ sliders?: string[], start: string[], r0?: number[][] }} */
  const { sliders, start, r0 } = figure.layout.meta;
  const [panel, bounds] = [panelsOf(figure, width, height, theme).x, host.getBoundingClientRect()];
  const across = (event.clientX - bounds.left - panel.left) / panel.width;
  const up = 1 - (event.clientY - bounds.top - panel.top) / panel.height;
  if (Math.min(across, up) < 0 || Math.max(across, up) > 1) return {};
  const point = [valueOn(panel.x, across), valueOn(panel.y, up)];
  if (r0) {
    const gaps = r0[0].map((value) => Math.abs((value ?? Infinity) - point[0]));
    point[0] = r0[1][gaps.indexOf(Math.min(...gaps))];
  }
  const values = Object.fromEntries(
    (sliders ?? start).map((name, index) => [name, Number(point[index].toPrecision(3))]),
  );
  return sliders ? { set: values } : { start: values };
}
