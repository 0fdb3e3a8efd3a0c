// The SVG of a box, an arrow, a dotted arc and a label.

import { LINE } from "./grid.js";
import { towards } from "./shapes.js";
import { isStub } from "./stubs.js";
import { pathThrough, spans, svg } from "./svg.js";

/** @import { Drawing, Network } from "./layout.js" */
/** @import { Point } from "./shapes.js" */

const [HEAD, RADIUS] = [8.5, 12];

/**
 * @param {Network} network
 * @param {Drawing} drawing
 * @param {number} box
 */
export function drawBox(network, drawing, box) {
  const { x, y, unit, font, names, symbols } = drawing.grid;
  const { left, top } = drawing.boxes[box];
  const size = { width: x.box, height: y.box, rx: 8 * unit };
  const symbol = svg("tspan", { class: "symbol" }, ...spans(symbols[box]));
  const amount = document.createTextNode("");
  const hasName = names[box].length > 0;
  const drop = hasName && symbol.lastElementChild?.matches(".sub") ? -3 : 0;
  const figure = svg("tspan", { class: "amount", dx: hasName ? 0.4 * font : 0, dy: drop }, amount);
  const rows = hasName ? [...names[box].map(spans), [symbol, figure]] : [[symbol], [figure]];
  const first = y.box / 2 - ((rows.length - 1) / 2) * LINE * font + 0.3 * font;
  const texts = rows.map((row, index) => {
    const isLast = index === rows.length - 1;
    const place = { x: x.box / 2, y: first + index * LINE * font + (isLast ? 1 : -1) };
    return svg("text", { ...place, class: hasName && !isLast ? "name" : "" }, ...row);
  });
  const level = svg("rect", { class: "level", width: x.box, height: y.box, y: y.box, "clip-path": "url(#flow-box)" });
  const style = `color: ${network.boxes[box].colour}`;
  const element = svg(
    "g",
    { class: "box", transform: `translate(${left} ${top})`, style, "data-box": box },
    svg("rect", { class: "glow", ...size }),
    svg("rect", { class: "ground", ...size }),
    level,
    svg("rect", { class: "outline", ...size }),
    ...texts,
  );
  return { element, level, amount };
}

/**
 * An arrow's shaft, which stops short for its head.
 * @param {Point[]} line
 * @param {number} unit
 */
function courseOf(line, unit) {
  const [end, before] = [line[line.length - 1], line[line.length - 2]];
  const [tip, base] = [1, 1 + HEAD].map((far) => towards(end, before, far * unit));
  const path = pathThrough([...line.slice(0, -1), towards(base, tip, 0.5)], RADIUS * unit);
  return { path, tip, base, side: [(base[1] - tip[1]) / HEAD, (tip[0] - base[0]) / HEAD] };
}

/**
 * @param {Network} network
 * @param {Drawing} drawing
 * @param {number} index
 */
export function drawArrow(network, drawing, index) {
  const [arrow, line, { unit }] = [network.arrows[index], drawing.lines[index], drawing.grid];
  const [shaft, head] = [svg("path", { class: "shaft" }), svg("path", { class: "head" })];
  const isPlain = isStub(arrow) && !arrow.isInfection && !arrow.drivers.length;
  const colour = isPlain || arrow.to === null ? "var(--edge)" : network.boxes[arrow.to].colour;
  const glow = svg("path", { class: "glow", d: pathThrough(line, RADIUS * unit), "stroke-width": 17 * unit });
  const element = svg("g", { class: "arrow", style: `--own: ${colour}`, "data-arrow": index }, glow, shaft, head);
  const [forwards, backwards] = [line, [...line].reverse()].map((corners) => courseOf(corners, unit));
  return { element, shaft, head, forwards, backwards, grade: NaN };
}

/**
 * @param {Network} network
 * @param {import("./drives.js").Drive} drive
 * @param {number} unit
 */
export function drawDrive({ boxes }, { driver, arrow, line }, unit) {
  const [cx, cy] = line[line.length - 1];
  const marks = [svg("path", { d: `M${line.join("L")}` }), svg("circle", { cx, cy, r: 3.2 * unit })];
  return svg("g", { class: "drive", style: `color: ${boxes[driver].colour}`, "data-arrow": arrow }, ...marks);
}

/**
 * @param {Network} network
 * @param {import("./labels.js").Label} label
 * @param {number} arrow
 * @param {number[]} lit
 */
export function drawLabel({ arrows }, { left, right, top, bottom, lines, font }, arrow, lit) {
  const texts = lines.map((line, index) => {
    const words = arrows[arrow].isSymbols ? [svg("tspan", { class: "symbol" }, ...spans(line))] : spans(line);
    return svg("text", { x: (left + right) / 2, y: top + (index * LINE + 0.88) * font }, ...words);
  });
  const ground = svg("rect", { x: left - 1, y: top, width: right - left + 2, height: bottom - top, rx: 3 });
  const kind = lit.includes(arrow) ? "label lit" : "label";
  return svg("g", { class: kind, "font-size": font, "data-arrow": arrow }, ground, ...texts);
}
