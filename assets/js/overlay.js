// The light layer: a canvas over a chart, on which a frame is drawn without Plotly.

const DASHES = { solid: [], dash: [6, 5], dot: [2, 4] };

function numbers(array) {
  if (!array.bdata) return array;
  const text = atob(array.bdata);
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index += 1) bytes[index] = text.charCodeAt(index);
  return new Float32Array(bytes.buffer);
}

/** Where a value lies along an axis, from 0 to 1. */
const shareOn = ({ type, range: [low, high] }) =>
  type === "log" ? (value) => (Math.log10(value) - low) / (high - low) : (value) => (value - low) / (high - low);

export function valueOn({ type, range: [low, high] }, share) {
  const along = low + share * (high - low);
  return type === "log" ? 10 ** along : along;
}

export function clear(canvas) {
  canvas.width = 0;
}

export function drawTraces(canvas, { width, height, panels, theme }, { data, times }) {
  const density = window.devicePixelRatio;
  if (canvas.width !== Math.round(width * density) || canvas.height !== Math.round(height * density)) {
    Object.assign(canvas, { width: Math.round(width * density), height: Math.round(height * density) });
  }
  const pen = canvas.getContext("2d");
  pen.setTransform(density, 0, 0, density, 0, 0);
  pen.clearRect(0, 0, width, height);
  pen.lineJoin = "bevel";
  const shared = times && numbers(times);
  for (const trace of data) {
    const panel = panels[trace.xaxis];
    if (!panel) continue;
    const [across, up] = [shareOn(panel.x), shareOn(panel.y)];
    const [xs, ys] = [trace.x ? numbers(trace.x) : shared, numbers(trace.y)];
    const within = (share) => Math.max(-50, Math.min(50, share));
    const points = Array.from(xs, (x, index) => [
      panel.left + panel.width * within(across(x)),
      panel.top + panel.height * (1 - within(up(ys[index]))),
    ]);
    pen.save();
    pen.beginPath();
    const room = trace.marker ? 8 : 1;
    pen.rect(panel.left - room, panel.top - room, panel.width + 2 * room, panel.height + 2 * room);
    pen.clip();
    pen.beginPath();
    if (trace.marker) drawMarkers(pen, points, trace.marker, theme);
    else drawLine(pen, points, trace.line, theme);
    pen.restore();
  }
}

/** Stroking costs by the segment, and most points add nothing that can be seen. */
function liesBetween([x0, y0], [x1, y1], [x2, y2]) {
  const length = Math.hypot(x2 - x0, y2 - y0);
  return (
    length < 12 && Math.abs((x1 - x0) * (y2 - y0) - (y1 - y0) * (x2 - x0)) < 0.08 * length && (y1 - y0) * (y2 - y1) >= 0
  );
}

function drawLine(pen, points, { color, width, dash }, theme) {
  let last = null;
  points.forEach((point, index) => {
    const next = points[index + 1];
    if (Number.isNaN(point[1])) last = null;
    else if (!last || !next || !liesBetween(last, point, next)) {
      pen[last ? "lineTo" : "moveTo"](point[0], point[1]);
      last = point;
    }
  });
  Object.assign(pen, { strokeStyle: theme.colour(color), lineWidth: width * theme.weight });
  pen.setLineDash(DASHES[dash]);
  pen.stroke();
}

function drawMarkers(pen, points, { color, symbol, size }, theme) {
  const radius = (size * theme.zoom) / 2;
  const [shape, open] = symbol.split("-");
  for (const [x, y] of points) {
    if (shape === "square") pen.rect(x - radius, y - radius, 2 * radius, 2 * radius);
    else if (shape === "diamond") {
      pen.moveTo(x + 1.3 * radius, y);
      for (const [dx, dy] of [
        [0, 1],
        [-1, 0],
        [0, -1],
        [1, 0],
      ])
        pen.lineTo(x + 1.3 * radius * dx, y + 1.3 * radius * dy);
    } else {
      pen.moveTo(x + radius, y);
      pen.arc(x, y, radius, 0, 2 * Math.PI);
    }
  }
  Object.assign(pen, { strokeStyle: theme.colour(color), fillStyle: theme.colour(color), lineWidth: 1.6 });
  pen[open ? "stroke" : "fill"]();
}
