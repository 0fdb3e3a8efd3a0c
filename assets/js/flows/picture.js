// A drawing as SVG. It is built once for each size; a new moment changes only widths, levels and amounts.

import { rounded } from "../markup.js";
import { crowdOf } from "./grid.js";
import { drawArrow, drawBox, drawDrive, drawLabel } from "./marks.js";
import { isNothing, rateOf, thickness } from "./run.js";
import { svg, update } from "./svg.js";

/** @import { Drawing, Network } from "./layout.js" */

const [THINNEST, THICKEST, GRADES] = [1.1, 8, 40];
/** With more arrows than this for each box, they are thinner, and the small flows fade so that the large stand out. */
const CROWDED = 2.5;
const COMPACT = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 3 });

/**
 * An amount in about six characters. The tooltip has it in full.
 * @param {number} amount
 */
export function brief(amount) {
  const size = Math.abs(amount);
  if (size >= 1e5 && size < 1e15) return COMPACT.format(amount);
  if (size && (size < 1e-3 || size >= 1e15)) return rounded(Number(amount.toPrecision(1)), 1);
  return rounded(amount, size < 0.01 ? 1 : size < 0.1 ? 2 : 3);
}

export class Picture {
  /**
   * @param {Network} network
   * @param {Drawing} drawing
   */
  constructor(network, drawing) {
    this.network = network;
    this.drawing = drawing;
    const { x, y, unit, font } = drawing.grid;
    this.isCrowded = crowdOf(network) > CROWDED;
    this.boxes = network.boxes.map((_, box) => drawBox(network, drawing, box));
    this.arrows = network.arrows.map((_, arrow) => drawArrow(network, drawing, arrow));
    this.labels = svg("g", {});
    const names = network.boxes.map(({ label, symbol }) => label || symbol).join(", ");
    const name = `Flow diagram of ${names}. The Equations view lists its arrows.`;
    this.element = svg(
      "svg",
      {
        class: this.isCrowded ? "flows crowded" : "flows",
        width: x.length,
        height: y.length,
        "font-size": font,
        role: "img",
        "aria-label": name,
      },
      svg("clipPath", { id: "flow-box" }, svg("rect", { width: x.box, height: y.box, rx: 8 * unit })),
      ...this.arrows.map(({ element }) => element),
      ...drawing.drives.map((drive) => drawDrive(network, drive, unit)),
      ...this.boxes.map(({ element }) => element),
      this.labels,
    );
  }

  /**
   * @param {{ amounts: number[], rates: Float64Array | null }} moment
   * @param {import("./run.js").Tops} tops
   */
  show({ amounts, rates }, tops) {
    const { boxes, arrows } = this.network;
    const { y } = this.drawing.grid;
    this.boxes.forEach(({ level, amount }, box) => {
      const top = tops.amounts[boxes[box].scale];
      const share = Math.min(Math.max(amounts[box] / top || 0, 0), 1);
      update(level, "y", Math.round(2 * y.box * (1 - share)) / 2);
      const text = amounts[box] && isNothing(amounts[box], top) ? "≈ 0" : brief(amounts[box]);
      if (amount.data !== text) amount.data = text;
    });
    this.arrows.forEach((drawn, index) => {
      const { from, to } = arrows[index];
      const top = tops.rates[boxes[from ?? to ?? 0].scale];
      const rate = rates ? rateOf(arrows[index], rates) : NaN;
      // Most arrows change too little in one frame to be seen, and are left alone.
      const grade = isNothing(rate, top) ? 0 : (rate < 0 ? -1 : 1) * (1 + Math.round(GRADES * thickness(rate, top)));
      if (grade !== drawn.grade) this.regrade(drawn, grade);
    });
  }

  /**
   * @param {ReturnType<typeof drawArrow>} drawn
   * @param {number} grade Zero for an idle arrow, and negative for one that runs backwards.
   */
  regrade(drawn, grade) {
    const { element, shaft, head, forwards, backwards } = Object.assign(drawn, { grade });
    const share = Math.abs(grade) / GRADES;
    const width = THINNEST + (THICKEST - THINNEST) * share * (this.isCrowded ? 0.45 : 1);
    const { path, tip, base, side } = grade < 0 ? backwards : forwards;
    const corner = (/** @type {number} */ far) => base.map((at, axis) => Math.round(10 * (at + far * side[axis])) / 10);
    if (this.isCrowded) update(element, "opacity", Math.min(0.15 + share ** 2, 1));
    element.classList.toggle("idle", grade === 0);
    update(shaft, "d", path);
    update(shaft, "stroke-width", width * this.drawing.grid.unit);
    update(head, "d", `M${tip}L${corner(3 + 0.55 * width)}L${corner(-3 - 0.55 * width)}Z`);
  }

  /**
   * Bring out the arrow under the pointer with the boxes that drive it, or the box under it with its arrows.
   * @param {{ box?: string, arrow?: string } | null} pointed
   */
  point(pointed) {
    const { arrows } = this.network;
    const [box, arrow] = [Number(pointed?.box), Number(pointed?.arrow)];
    const boxes = arrows[arrow]?.drivers ?? [box];
    this.boxes.forEach(({ element }, index) => element.classList.toggle("pointed", boxes.includes(index)));
    this.arrows.forEach(({ element }, index) => {
      element.classList.toggle("pointed", index === arrow || arrows[index].from === box || arrows[index].to === box);
    });
    this.element.classList.toggle("has-pointed", Boolean(pointed));
  }

  /**
   * @param {{ arrows: number[], boxes: number[] }} lit
   * @param {Drawing["labels"]} labels
   */
  light(lit, labels) {
    this.arrows.forEach(({ element }, arrow) => element.classList.toggle("lit", lit.arrows.includes(arrow)));
    this.boxes.forEach(({ element }, box) => element.classList.toggle("lit", lit.boxes.includes(box)));
    this.element.classList.toggle("has-lit", lit.arrows.length > 0);
    const drawn = labels.flatMap((label, arrow) => (label ? drawLabel(this.network, label, arrow, lit.arrows) : []));
    this.labels.replaceChildren(...drawn);
  }
}
