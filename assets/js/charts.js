// Every chart on the page. Plotly draws it at rest; a live one is on a canvas during a drag, and until Plotly is ready.

import { drawBackdrop } from "./backdrop.js";
import { afterDrag } from "./before.js";
import { unpack } from "./markup.js";
import { drawTraces, penFor, shareOn } from "./overlay.js";
import { gridOf, panelsOf } from "./panels.js";
import { plotlysTurn } from "./plotly.js";
import { themeOf, themed } from "./theme.js";

/** @import { Figure, Theme, Trace } from "./types.js" */
/**
 * @typedef {object} Chart
 * @property {HTMLElement} host
 * @property {HTMLElement} plot
 * @property {HTMLCanvasElement} canvas
 * @property {Figure} figure At rest.
 * @property {Figure | null} frame During a drag.
 * @property {Trace | null} marker Over a chart that shows where the sliders are.
 * @property {number} width
 * @property {number} height
 * @property {Theme} theme
 * @property {{ shows: object[], image: HTMLCanvasElement } | null} backdrop
 */

const CONFIG = { displayModeBar: false, showSendToCloud: false, doubleClick: false, showTips: false };

/** @type {Map<Element, Chart>} */
export const charts = new Map();

/** @param {string} name */
export function chartNamed(name) {
  for (const chart of charts.values()) if (chart.host.dataset.chart === name) return chart;
}

const sizes = new ResizeObserver((entries) => {
  for (const { target } of entries) {
    const chart = charts.get(target);
    if (chart && (chart.width !== target.clientWidth || chart.height !== target.clientHeight))
      requestAnimationFrame(() => draw(chart));
  }
});

/** @param {HTMLElement} host */
const measured = (host) => ({ width: host.clientWidth, height: host.clientHeight, theme: themeOf(host) });

/**
 * @param {HTMLElement} host
 * @param {Figure} figure
 */
export function showChart(host, figure) {
  let chart = charts.get(host);
  if (!chart) {
    const plot = host.appendChild(document.createElement("div"));
    const canvas = host.appendChild(Object.assign(document.createElement("canvas"), { width: 0 }));
    chart = { host, plot, canvas, figure, frame: null, marker: null, backdrop: null, ...measured(host) };
    charts.set(host, chart);
    sizes.observe(host);
  } else if (!chart.frame && JSON.stringify(figure) === JSON.stringify(chart.figure)) return chart;
  if (chart.frame && figure.layout.meta.live === "phase") figure = afterDrag(chart.frame, figure);
  Object.assign(chart, { figure, frame: null });
  host.classList.toggle("live-chart", Boolean(figure.layout.meta.live));
  host.classList.toggle("clickable", Boolean(figure.layout.meta.sliders ?? figure.layout.meta.start));
  draw(chart);
  return chart;
}

/** @param {Chart} chart */
async function draw(chart) {
  const { host, figure } = chart;
  host.style.setProperty("--rows", String(gridOf(figure.layout.meta.insets.length, host.clientWidth)[1]));
  Object.assign(chart, measured(host), { backdrop: null });
  if (figure.layout.meta.live) drawLive(chart);
  drawMarker(chart);
  await plotlysTurn();
  if (!host.isConnected || !chart.width || chart.figure !== figure || chart.frame) return;
  const { data, layout } = themed(figure, chart.width, chart.height, chart.theme);
  window.Plotly.react(chart.plot, data, layout, CONFIG);
  if (!figure.layout.meta.live) return;
  host.classList.remove("on-canvas");
  chart.canvas.width = 0;
}

/**
 * @param {Chart} chart
 * @param {Figure} frame
 */
export function showFrame(chart, frame) {
  chart.frame = frame;
  drawLive(chart);
}

/** @param {Chart} chart */
function drawLive(chart) {
  const { host, canvas, figure, frame, width, height, theme } = chart;
  if (!width || !height) return;
  const shown = frame ?? figure;
  const panels = panelsOf(shown, width, height, theme);
  const still = shown.data.filter(({ follows }) => !follows);
  const shows = [shown.layout, ...still];
  if (chart.backdrop?.shows.length !== shows.length || chart.backdrop.shows.some((each, at) => each !== shows[at])) {
    const image = chart.backdrop?.image ?? document.createElement("canvas");
    const behind = penFor(image, width, height);
    drawBackdrop(behind, panels, themed({ data: [], layout: shown.layout }, width, height, theme).layout);
    drawTraces(behind, panels, theme, { ...shown, data: still });
    chart.backdrop = { shows, image };
  }
  const pen = penFor(canvas, width, height);
  const { image } = chart.backdrop;
  pen.drawImage(image, 0, 0, image.width / window.devicePixelRatio, image.height / window.devicePixelRatio);
  drawTraces(pen, panels, theme, { ...shown, data: shown.data.filter(({ follows }) => follows) });
  host.classList.toggle("on-canvas", true);
}

/**
 * It is an element, since moving one costs far less than drawing.
 * @param {Chart} chart
 */
export function drawMarker({ host, figure, frame, marker, width, height, theme }) {
  if (!marker) return;
  const element = /** @type {HTMLElement} */ (
    host.querySelector(".here") ?? host.appendChild(document.createElement("i"))
  );
  const panel = panelsOf(frame ?? figure, width, height, theme).x;
  const across = shareOn(panel.x, unpack(marker.x ?? [])[0]);
  const up = marker.marker ? shareOn(panel.y, unpack(marker.y)[0]) : 0.5;
  const kind = marker.marker ? "here dot" : "here";
  if (element.className !== kind) element.className = kind;
  Object.assign(element.style, {
    visibility: [across, up].every((share) => Math.abs(share - 0.5) < 0.501) ? "" : "hidden",
    height: marker.marker ? "" : `${panel.height}px`,
    transform: `translate(${panel.left + across * panel.width}px, ${panel.top + (1 - up) * panel.height}px)`,
  });
}

/**
 * Mark a time on the chart of the infected.
 * @param {number | null} time
 */
export function showMoment(time) {
  const chart = chartNamed("infected");
  if (chart) drawMarker(Object.assign(chart, { marker: { xaxis: "x", x: [time], y: [] } }));
}

/** @param {HTMLElement} host */
export function removeChart(host) {
  window.Plotly?.purge(charts.get(host)?.plot);
  sizes.unobserve(host);
  charts.delete(host);
}

export function redrawCharts() {
  charts.forEach(draw);
}
