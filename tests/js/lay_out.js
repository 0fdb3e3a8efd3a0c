// Lays out flow diagrams for tests/layouts/test_flows.py: jobs on standard input, drawings on standard output.

import { json } from "node:stream/consumers";

import { labelsWhenLit } from "../../assets/js/flows/labels.js";
import { layOut } from "../../assets/js/flows/layout.js";

/** @type {import("../../assets/js/flows/text.js").Measure} About the widths of Arial. */
const measure = (text, face) =>
  [...text].reduce((width, letter) => width + (letter > "\u2e80" ? 1 : face === "words" ? 0.5 : 0.54), 0);

/** @param {any} job */
function draw({ network, room, lights }) {
  const drawing = layOut(network, { ...room, measure });
  const lit = lights.map((/** @type {number[]} */ arrows) => labelsWhenLit(network, drawing, measure, arrows));
  const widest = Math.max(0, ...drawing.grid.names.flat().map((line) => drawing.grid.font * measure(line, "name")));
  return { ...drawing, lit, widest };
}

console.log(JSON.stringify(/** @type {unknown[]} */ (await json(process.stdin)).map(draw)));
