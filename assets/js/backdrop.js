// Draws what lies behind a live chart's traces, as Plotly would: shades, grid, ticks and titles.

import { shareOn } from "./overlay.js";

/** @import { Panel } from "./types.js" */
/** @typedef {CanvasRenderingContext2D} Pen */

const LINE = 1.3;
/** @type {Record<string, string>} */
const ESCAPED = { "&amp;": "&", "&lt;": "<", "&gt;": ">", "&#123;": "{" };

/**
 * @param {Pen} pen
 * @param {Record<string, Panel>} panels
 * @param {Record<string, any>} layout As `themed` gives it.
 */
export function drawBackdrop(pen, panels, layout) {
  pen.fillStyle = layout.paper_bgcolor;
  pen.fillRect(0, 0, layout.width, layout.height);
  for (const { xref, x0, x1, fillcolor } of layout.shapes) {
    const panel = panels[xref];
    const [from, to] = [x0, x1].map((value) => Math.max(0, Math.min(1, shareOn(panel.x, value))) * panel.width);
    pen.fillStyle = fillcolor;
    pen.fillRect(panel.left + from, panel.top, to - from, panel.height);
  }
  for (const panel of Object.values(panels)) drawAxes(pen, panel, layout);
  for (const label of layout.annotations) {
    const panel = panels[label.xref.split(" ")[0]];
    const font = { ...layout.font, ...label.font };
    const x = panel.left + label.x * panel.width + label.xshift + (label.xanchor === "right" ? -2 : 2);
    const baseline = label.yanchor === "top" ? font.size + 1 : -0.5 * font.size - label.yshift;
    write(pen, label.text, x, panel.top + baseline, font, label.xanchor === "right" ? 1 : 0);
  }
}

/**
 * @param {Pen} pen
 * @param {Panel} panel
 * @param {Record<string, any>} layout
 */
function drawAxes(pen, { suffix, left, top, width, height }, layout) {
  const [x, y, bottom] = [layout[`xaxis${suffix}`], layout[`yaxis${suffix}`], top + height];
  const font = { ...layout.font, ...x.tickfont };
  let widest = 0;
  for (const { share, label, colour } of visibleTicks(x)) {
    const across = left + share * width;
    pen.fillStyle = colour;
    pen.fillRect(Math.round(across - 0.5), top, 1, height);
    write(pen, label, across, bottom + 2 + font.size, font, 0.5);
  }
  for (const { share, label, colour } of visibleTicks(y)) {
    const down = bottom - share * height;
    pen.fillStyle = colour;
    pen.fillRect(left, Math.round(down - 0.5), width, 1);
    widest = Math.max(widest, write(pen, label, left - 2, down + 0.35 * font.size, font, 1));
  }
  pen.fillStyle = x.linecolor;
  pen.fillRect(Math.round(left) - 1, top, 1, height);
  pen.fillRect(left - 1, Math.round(bottom), width + 1, 1);
  if (x.title) {
    const { text, standoff, font: own } = x.title;
    writeTitle(pen, text, left + width / 2, bottom + 4 + font.size + standoff + 0.9 * own.size, { ...font, ...own });
  }
  if (y.title) {
    const { text, standoff, font: own } = y.title;
    const depth = (0.3 + LINE * (text.split("<br>").length - 1)) * own.size;
    pen.save();
    pen.translate(Math.max(own.size, left - 2 - widest - standoff - depth), top + height / 2);
    pen.rotate(-Math.PI / 2);
    writeTitle(pen, text, 0, 0, { ...font, ...own });
    pen.restore();
  }
}

/** @param {import("./types.js").Axis} axis */
function visibleTicks(axis) {
  const ticks = /** @type {number[]} */ (axis.tickvals).map((value, index) => ({
    share: shareOn(axis, value),
    label: axis.ticktext[index],
    colour: axis.zeroline && value === 0 ? axis.zerolinecolor : axis.gridcolor,
  }));
  // The line at zero comes last, so that it lies on top.
  const isZero = (/** @type {{ colour: string }} */ tick) => Number(tick.colour === axis.zerolinecolor);
  return ticks.filter(({ share }) => Math.abs(share - 0.5) <= 0.500001).sort((a, b) => isZero(a) - isZero(b));
}

/**
 * An axis's title, centred. A long one has its unit on a second line.
 * @param {Pen} pen
 * @param {string} text
 * @param {number} x
 * @param {number} baseline Of the first line.
 * @param {{ family: string, size: number, color: string }} font
 */
function writeTitle(pen, text, x, baseline, font) {
  text.split("<br>").forEach((line, index) => write(pen, line, x, baseline + index * LINE * font.size, font, 0.5));
}

/**
 * Write text that is escaped for Plotly and may have subscripts. Returns its width.
 * @param {Pen} pen
 * @param {string} text
 * @param {number} x
 * @param {number} baseline
 * @param {{ family: string, size: number, color: string }} font
 * @param {number} anchor The share of the text that lies left of x.
 */
function write(pen, text, x, baseline, { family, size, color }, anchor) {
  const pieces = text.split(/<\/?sub>/).map((escaped, index) => {
    const [words, isLow] = [escaped.replace(/&#?\w+;/g, (entity) => ESCAPED[entity]), index % 2 === 1];
    const font = `${isLow ? 0.7 * size : size}px ${family}`;
    pen.font = font;
    return { words, font, drop: isLow ? 0.21 * size : 0, width: pen.measureText(words).width };
  });
  const whole = pieces.reduce((sum, piece) => sum + piece.width, 0);
  let left = x - anchor * whole;
  pen.fillStyle = color;
  for (const { words, font, drop, width } of pieces) {
    pen.font = font;
    pen.fillText(words, left, baseline + drop);
    left += width;
  }
  return whole;
}
