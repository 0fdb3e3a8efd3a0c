// Draws a figure's traces on a canvas, in a small part of the time that Plotly takes.

import { unpack } from "./markup.js";
import { FONT } from "./theme.js";

/** @import { Axis, Figure, Panel, Theme, Trace } from "./types.js" */
/** @typedef {CanvasRenderingContext2D} Pen */

const DASHES = { solid: [], dash: [9, 9], dot: [3, 3] };

/**
 * Where a value lies along an axis, from 0 to 1.
 * @param {Axis} axis
 * @param {number} value
 */
export function shareOn({ type, range }, value) {
  return ((type === "log" ? Math.log10(Math.max(value, 0)) : value) - range[0]) / (range[1] - range[0]);
}

/**
 * @param {Axis} axis
 * @param {number} share
 */
export function valueOn({ type, range: [low, high] }, share) {
  const along = low + share * (high - low);
  return type === "log" ? 10 ** along : along;
}

/**
 * A pen for an opaque canvas of this size in CSS pixels, at the screen's density.
 * @param {HTMLCanvasElement} canvas
 * @param {number} width
 * @param {number} height
 */
export function penFor(canvas, width, height) {
  const density = window.devicePixelRatio;
  const size = { width: Math.round(width * density), height: Math.round(height * density) };
  if (canvas.width !== size.width || canvas.height !== size.height) Object.assign(canvas, size);
  const pen = /** @type {Pen} */ (canvas.getContext("2d", { alpha: false }));
  pen.setTransform(density, 0, 0, density, 0, 0);
  return pen;
}

/**
 * @param {Pen} pen
 * @param {Record<string, Panel>} panels
 * @param {Theme} theme
 * @param {Pick<Figure, "data" | "times">} figure
 */
export function drawTraces(pen, panels, theme, { data, times }) {
  for (const [name, panel] of Object.entries(panels)) {
    const traces = data.filter((trace) => trace.xaxis === name && !trace.fill);
    const room = traces.some((trace) => trace.line || !trace.follows) ? 1 : 10;
    pen.save();
    pen.beginPath();
    pen.rect(panel.left - room, panel.top - room, panel.width + 2 * room, panel.height + 2 * room);
    pen.clip();
    for (const trace of traces) {
      const xs = pixels(unpack(trace.x ?? times ?? []), panel.x, panel.left, panel.width);
      const ys = pixels(unpack(trace.y), panel.y, panel.top + panel.height, -panel.height);
      pen.beginPath();
      pen.globalAlpha = trace.opacity ?? 1;
      if (trace.marker) drawMarkers(pen, xs, ys, trace.marker, theme);
      else if (trace.line) drawLine(pen, xs, ys, trace.line, theme);
      else if (trace.textfont) {
        const { size, color } = trace.textfont;
        Object.assign(pen, {
          font: `${size * theme.zoom}px ${FONT}`,
          fillStyle: theme.colour(color),
          textAlign: "center",
        });
        // A halo keeps it clear of the lines behind.
        Object.assign(pen, { strokeStyle: theme.colour("var(--card)"), lineWidth: 3, lineJoin: "round" });
        pen.strokeText(trace.text[0], xs[0], ys[0] + 0.35 * size * theme.zoom);
        pen.fillText(trace.text[0], xs[0], ys[0] + 0.35 * size * theme.zoom);
      }
    }
    pen.restore();
  }
}

/**
 * @param {ArrayLike<number>} values
 * @param {Axis} axis
 * @param {number} origin
 * @param {number} length
 */
function pixels(values, { type, range: [low, high] }, origin, length) {
  const placed = [];
  for (let index = 0; index < values.length; index += 1) {
    const along = type === "log" ? Math.log10(Math.max(values[index], 0)) : values[index];
    placed.push(origin + length * Math.max(-50, Math.min(50, (along - low) / (high - low))));
  }
  return placed;
}

/**
 * Stroking costs by the segment, and most points add nothing that can be seen.
 * @param {number[]} xs
 * @param {number[]} ys
 * @param {number} last The point drawn last.
 * @param {number} here
 */
function isOnTheWay(xs, ys, last, here) {
  const across = xs[here + 1] - xs[last];
  const up = ys[here + 1] - ys[last];
  const length = Math.sqrt(across * across + up * up);
  const offLine = Math.abs((xs[here] - xs[last]) * up - (ys[here] - ys[last]) * across);
  return length < 24 && offLine < 0.04 * length && (ys[here] - ys[last]) * (ys[here + 1] - ys[here]) >= 0;
}

/**
 * @param {Pen} pen
 * @param {number[]} xs
 * @param {number[]} ys
 * @param {NonNullable<Trace["line"]>} line
 * @param {Theme} theme
 */
function drawLine(pen, xs, ys, { color, width, dash }, theme) {
  let last = -1;
  for (let here = 0; here < ys.length; here += 1) {
    if (Number.isNaN(ys[here])) last = -1;
    else if (last < 0 || !isOnTheWay(xs, ys, last, here)) {
      if (last < 0) pen.moveTo(xs[here], ys[here]);
      else pen.lineTo(xs[here], ys[here]);
      last = here;
    }
  }
  Object.assign(pen, { strokeStyle: theme.colour(color), lineWidth: width * theme.weight, lineJoin: "bevel" });
  pen.setLineDash(DASHES[dash]);
  pen.stroke();
}

/**
 * @param {Pen} pen
 * @param {number[]} xs
 * @param {number[]} ys
 * @param {NonNullable<Trace["marker"]>} marker
 * @param {Theme} theme
 */
function drawMarkers(pen, xs, ys, { color, symbol, size }, theme) {
  const radius = (size * theme.zoom) / 2;
  const [shape, isOpen] = [symbol.split("-")[0], symbol.endsWith("open")];
  // Plotly alone draws the arrowheads on a path.
  if (shape === "arrow") return;
  Object.assign(pen, { strokeStyle: theme.colour(color), fillStyle: theme.colour(color), lineWidth: 1.6 });
  pen.setLineDash([]);
  xs.forEach((x, index) => {
    const y = ys[index];
    pen.beginPath();
    if (shape === "square") pen.rect(x - radius, y - radius, 2 * radius, 2 * radius);
    else if (shape === "x") {
      for (const side of [-radius, radius]) {
        pen.moveTo(x - radius, y - side);
        pen.lineTo(x + radius, y + side);
      }
    } else if (shape === "diamond") {
      const corner = 1.3 * radius;
      pen.moveTo(x + corner, y);
      pen.lineTo(x, y + corner);
      pen.lineTo(x - corner, y);
      pen.lineTo(x, y - corner);
      pen.closePath();
    } else pen.arc(x, y, radius, 0, 2 * Math.PI);
    if (isOpen) pen.stroke();
    else pen.fill();
  });
}
