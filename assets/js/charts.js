// Every chart on the page: Plotly at rest, and the overlay during a drag.

import { pause } from "./network.js";
import { clear, drawTraces, valueOn } from "./overlay.js";
import { panelsOf, plotlyText, themeOf, themed } from "./theme.js";

const CONFIG = { displayModeBar: false, showSendToCloud: false, doubleClick: false, showTips: false };
// Plotly takes many frames' time to redraw, so axes give way at most this often.
const RESCALE_MILLISECONDS = 350;
const charts = new Map();
let plotlyLoaded;

/** Plotly takes long to start, so it does so while the server works on the first page, and not before. */
export function loadPlotly() {
  plotlyLoaded ??= new Promise((onload) => {
    const src = document.getElementById("plotly").href;
    document.head.append(Object.assign(document.createElement("script"), { src, onload }));
  });
  return plotlyLoaded;
}

let drawing = Promise.resolve();

const sizes = new ResizeObserver((entries) => {
  for (const { target } of entries) {
    const chart = charts.get(target);
    if (chart && (chart.width !== target.clientWidth || chart.height !== target.clientHeight))
      requestAnimationFrame(() => draw(chart));
  }
});

function chartIn(host) {
  if (!charts.has(host)) {
    const [plot, canvas] = ["div", "canvas"].map((tag) => host.appendChild(document.createElement(tag)));
    charts.set(host, { host, plot, canvas, rescaledAt: 0 });
    clear(canvas);
    sizes.observe(host);
  }
  return charts.get(host);
}

async function draw(chart) {
  const { host, figure } = chart;
  host.style.setProperty("--panels", figure.layout.meta.insets.length);
  Object.assign(chart, { width: host.clientWidth, height: host.clientHeight, theme: themeOf(host) });
  chart.panels = panelsOf(figure, chart.width, chart.height, chart.theme);
  if (chart.frame) drawTraces(chart.canvas, chart, chart.frame);
  // One chart a task, so that the first is seen, and a new drag is heard, before the last is drawn.
  await (drawing = drawing.then(loadPlotly).then(() => pause(0)));
  if (!host.isConnected || !chart.width || chart.figure !== figure) return;
  const { data, layout } = themed(figure, chart.width, chart.height, chart.theme);
  window.Plotly.react(chart.plot, data, layout, CONFIG);
}

export function showChart(host, figure, isFrame) {
  const chart = chartIn(host);
  clearTimeout(chart.timer);
  chart.frame = isFrame ? figure : null;
  delete host.dataset.marked;
  host.classList.toggle("overlaid", isFrame);
  host.classList.toggle("clickable", Boolean(figure.layout.meta.sliders ?? figure.layout.meta.start));
  if (isFrame && chart.figure) return showFrame(chart);
  clear(chart.canvas);
  const text = JSON.stringify(figure);
  if (text === chart.text) return;
  Object.assign(chart, { figure, text });
  draw(chart);
}

function showFrame(chart) {
  const wider = widened(chart.figure, chart.frame);
  const wait = chart.rescaledAt + RESCALE_MILLISECONDS - performance.now();
  if (wider && wait <= 0) {
    Object.assign(chart, { figure: wider, text: null });
    draw(chart);
    chart.rescaledAt = performance.now();
  } else {
    drawTraces(chart.canvas, chart, chart.frame);
    if (wider) chart.timer = setTimeout(() => showFrame(chart), wait);
  }
}

/** Axes hold still unless a curve leaves them. Then they give it room to spare, and this is the figure to show. */
function widened(shown, frame) {
  if (shown.layout.meta.shape !== frame.layout.meta.shape) return { ...frame, data: frame.data.map(hidden) };
  const axes = {};
  for (const [name, axis] of Object.entries(frame.layout)) {
    if (!axis.range || !shown.layout[name]) continue;
    const [[low, high], [wantedLow, wantedHigh]] = [shown.layout[name].range, axis.range];
    const span = Math.max(high, wantedHigh) - Math.min(low, wantedLow);
    const [isBelow, isAbove] = [wantedLow < low - 0.04 * span, wantedHigh > high + 0.06 * span];
    const room = (axis.tickvals ? 0.05 : axis.type === "log" ? 0.2 : 0.6) * span;
    if (isBelow || isAbove) {
      const range = [isBelow ? wantedLow - room : Math.min(low, wantedLow), isAbove ? wantedHigh + room : high];
      axes[name] = { ...axis, range };
    }
  }
  return Object.keys(axes).length ? { ...shown, layout: { ...shown.layout, ...axes } } : null;
}

const hidden = (trace) => ({ ...trace, opacity: 0 });

export function removeChart(host) {
  const chart = charts.get(host);
  clearTimeout(chart.timer);
  window.Plotly?.purge(chart.plot);
  sizes.unobserve(host);
  charts.delete(host);
}

export function redrawCharts() {
  charts.forEach(draw);
}

/** Move the marker of each chart that shows where the sliders are. */
export function markSliders(values, r0, dragged) {
  for (const chart of charts.values()) {
    const { sliders, r0: overR0 } = chart.figure.layout.meta;
    if (!sliders) continue;
    // Another parameter changes the whole picture, which is redrawn on release.
    chart.host.dataset.marked = sliders.includes(dragged) ? "holds" : "behind";
    const here = chart.figure.data.find((trace) => trace.uid === "here");
    const x = overR0 ? r0 : values[sliders[0]];
    const moved = sliders[1] ? { x: [x], y: [values[sliders[1]]] } : { x: [x, x] };
    drawTraces(chart.canvas, chart, { data: [{ ...here, ...moved }] });
  }
}

/** What a click on a chart asks for: { set } for sliders, or { start } for the phase portrait. */
export function clickedIn(host, event) {
  const { figure, panels } = charts.get(host);
  const { sliders, start, r0 } = figure.layout.meta;
  const [panel, bounds] = [panels.x, host.getBoundingClientRect()];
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

export const chartsOnPage = () =>
  Array.from(document.querySelectorAll("[data-chart]"), (host) => [
    host.dataset.chart,
    host.getAttribute("aria-label"),
  ]);

/** A chart as a data URL: in the light theme, with its title and key. */
export function imageOf(name, format, caption) {
  const { host, figure } = charts.get(document.querySelector(`[data-chart="${name}"]`));
  const [width, height, top, side, bottom] = [960, 520, 48, 12, 44];
  const probe = Object.assign(document.body.appendChild(document.createElement("div")), { className: "light" });
  const image = themed(figure, width, height, themeOf(probe));
  probe.remove();
  Object.assign(image.layout, {
    title: { text: plotlyText(`${host.getAttribute("aria-label")} · ${caption}`), x: 0.02, xanchor: "left" },
    margin: { l: side, r: side, t: top, b: bottom, autoexpand: false },
    showlegend: true,
    legend: { orientation: "h", x: 0.05, y: 0, yanchor: "top" },
  });
  const size = { width: width + 2 * side, height: height + top + bottom };
  return window.Plotly.toImage(image, { format, ...size, scale: format === "png" ? 2 : 1 });
}
