// Small pieces of SVG. Text only ever becomes text nodes.

import { rich } from "../markup.js";
import { distance, towards } from "./shapes.js";

/** @import { Point } from "./shapes.js" */

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {(Node | string)[]} children
 */
export function svg(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...children);
  return element;
}

/**
 * Text with its subscripts. They are moved with `dy`, since Firefox has no `baseline-shift`.
 * @param {string} text
 */
export function spans(text) {
  const parts = rich(text).filter(Boolean);
  return parts.map((part, index) => {
    if (part[0] === "sub" && Array.isArray(part)) return svg("tspan", { class: "sub", dy: 3 }, part[2]);
    const follows = Array.isArray(parts[index - 1]) && parts[index - 1][0] === "sub";
    return svg("tspan", follows ? { dy: -3 } : {}, Array.isArray(part) ? part[2] : part);
  });
}

/**
 * A path through some corners, each rounded as far as its two sides allow.
 * @param {Point[]} line
 * @param {number} radius
 */
export function pathThrough(line, radius) {
  const turns = line.slice(1, -1).map((corner, index) => {
    const ends = [line[index], line[index + 2]];
    const [before, after] = ends.map((end) => distance(end, corner));
    const far = Math.min(radius, index ? before / 2 : before, index < line.length - 3 ? after / 2 : after);
    return `L${towards(corner, ends[0], far)}Q${corner} ${towards(corner, ends[1], far)}`;
  });
  return `M${line[0]}${turns.join("")}L${line[line.length - 1]}`;
}

/**
 * Writing what is already there would still cost the browser a layout.
 * @param {Element} element
 * @param {string} name
 * @param {string | number} value
 */
export function update(element, name, value) {
  if (element.getAttribute(name) !== String(value)) element.setAttribute(name, String(value));
}
