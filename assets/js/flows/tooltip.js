// What a box or an arrow says when it is pointed at or tapped.

import { rich, rounded } from "../markup.js";
import { rateOf } from "./run.js";

/** @import { Network } from "./layout.js" */
/** @typedef {{ amounts: number[], rates: Float64Array | null }} Moment */

const MOST_PARTS = 8;

/**
 * A heading, and then further lines.
 * @param {Network} network
 * @param {{ box?: string, arrow?: string }} pointed
 * @param {Moment} moment
 * @param {string} timeUnit
 */
export function tooltipLines({ boxes, arrows }, pointed, { amounts, rates }, timeUnit) {
  const nameOf = (/** @type {number} */ box) => boxes[box].label || boxes[box].symbol;
  if (pointed.box) {
    const { symbol, label, unit } = boxes[Number(pointed.box)];
    return [label ? `${label} (${symbol})` : symbol, `${rounded(amounts[Number(pointed.box)])} ${unit}`.trim()];
  }
  const arrow = arrows[Number(pointed.arrow)];
  const { from, to, label, flows, parts = [], drivers } = arrow;
  const unit = `${boxes[from ?? to ?? 0].unit} per ${timeUnit}`.trim();
  const rate = rates && flows.length ? rateOf(arrow, rates) : null;
  const [source, target] = rate && rate < 0 ? [to, from] : [from, to];
  const ends = [source !== null && `from ${nameOf(source)}`, target !== null && `to ${nameOf(target)}`];
  return [
    label || "Flow",
    rate === null ? "" : `${rounded(Math.abs(rate))} ${unit}`,
    ends.filter(Boolean).join(" "),
    rate && rate < 0 ? "Its rate is negative, so it runs backwards." : "",
    ...parts.slice(0, MOST_PARTS).map((part, index) => (rates ? `${part}: ${rounded(rates[flows[index]])}` : part)),
    parts.length > MOST_PARTS ? `and ${parts.length - MOST_PARTS} more` : "",
    drivers.length ? `driven by ${drivers.map(nameOf).join(", ")}` : "",
  ].filter(Boolean);
}

export class Tooltip {
  /**
   * @param {HTMLElement} host
   * @param {AbortSignal} signal
   * @param {() => void} onChange
   */
  constructor(host, signal, onChange) {
    this.element = host.appendChild(
      Object.assign(document.createElement("div"), { className: "flow-tip", hidden: true }),
    );
    /** @type {DOMStringMap | null} */
    this.pointed = null;
    /** @param {PointerEvent} event */
    const point = ({ target, clientX, clientY }) => {
      const part = /** @type {SVGElement | null} */ (
        /** @type {Element} */ (target).closest?.(".flows [data-box], .flows [data-arrow]")
      );
      if (!part && !this.pointed) return;
      this.pointed = part?.dataset ?? null;
      onChange();
      const { left, top, width } = host.getBoundingClientRect();
      const { offsetWidth, offsetHeight, style } = this.element;
      const above = clientY - top - offsetHeight - 14;
      style.left = `${Math.max(0, Math.min(clientX - left - offsetWidth / 2, width - offsetWidth))}px`;
      style.top = `${above < 0 ? clientY - top + 22 : above}px`;
    };
    host.addEventListener("pointermove", point, { signal });
    for (const type of /** @type {const} */ (["pointerover", "pointerdown"]))
      document.addEventListener(type, point, { signal });
    const dismiss = (/** @type {KeyboardEvent} */ { key }) => {
      if (key !== "Escape") return;
      this.pointed = null;
      onChange();
    };
    document.addEventListener("keydown", dismiss, { signal });
  }

  /** @param {string[] | null} lines */
  show(lines) {
    if (!lines && this.element.hidden) return;
    const filled = (/** @type {string} */ tag, /** @type {(Node | string)[]} */ ...children) => {
      const element = document.createElement(tag);
      element.append(...children);
      return element;
    };
    const toNode = (/** @type {any} */ part) => (Array.isArray(part) ? filled(part[0], part[2]) : part);
    this.element.replaceChildren(...(lines ?? []).map((line) => filled("p", ...rich(line).map(toNode))));
    this.element.hidden = !lines;
  }
}
