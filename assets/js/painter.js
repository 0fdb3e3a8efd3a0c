// Puts a drag's newest curves and outlook on the screen.

import { liveCharts, showFrame } from "./charts.js";
import { curvesFrame, spectrumFrame } from "./frames.js";
import { curvesInWords, outlookInWords, reading } from "./readout.js";
import { paint } from "./render.js";

/** @import { Chart } from "./charts.js" */
/** @import { Curves, Outlook, Stepping } from "./types.js" */

const SMALL_PRINT_MILLISECONDS = 100;
/** Where solving and the main chart take longer than this, the whole screen does not fit in a frame. */
const STRAINED_MILLISECONDS = 2;

export class Painter {
  /**
   * @param {Stepping} stepping
   * @param {() => boolean} isLive
   */
  constructor(stepping, isLive) {
    this.stepping = stepping;
    this.isLive = isLive;
    /** @type {Curves | null} */
    this.curves = null;
    /** @type {Outlook | null} */
    this.outlook = null;
    this.usualMilliseconds = 0;
    this.hasSmallPrintDue = false;
    const [main, ...others] = liveCharts().sort((one, other) => Number(isMain(other)) - Number(isMain(one)));
    this.main = main;
    this.drawOthers = () => others.forEach((chart) => chart.figure.times && this.drawCurves(chart));
    this.drawOutlook = () => {
      const { curves, outlook } = this;
      if (!outlook) return;
      for (const chart of others)
        if (!chart.figure.times) showFrame(chart, spectrumFrame((chart.frame ?? chart.figure).layout, outlook));
      paint({ reading: reading(outlook, curves, stepping) });
    };
    /** @type {Set<() => void>} Longest waiting first. */
    this.due = new Set();
  }

  get isBehind() {
    return this.due.size > 0;
  }

  /**
   * The main chart is drawn at once. On a slow machine the two halves of the rest take turns, a frame each.
   * @param {Curves | null} curves
   * @param {Outlook | null} outlook
   * @param {number} began When work on this frame did.
   */
  show(curves, outlook, began) {
    if (curves === this.curves && outlook === this.outlook) return this.drawDue();
    Object.assign(this, { curves, outlook });
    this.drawCurves(this.main);
    this.usualMilliseconds += 0.1 * (performance.now() - began - this.usualMilliseconds);
    this.due.add(this.drawOutlook).add(this.drawOthers);
    this.drawDue();
    // Small print costs more to lay out than the curves do to draw, and nobody reads it at 60 a second.
    if (!this.hasSmallPrintDue) setTimeout(() => this.writeSmallPrint(), SMALL_PRINT_MILLISECONDS);
    this.hasSmallPrintDue = true;
  }

  drawDue() {
    for (const draw of this.due) {
      this.due.delete(draw);
      draw();
      if (this.usualMilliseconds > STRAINED_MILLISECONDS) break;
    }
  }

  /** @param {Chart} chart */
  drawCurves(chart) {
    const { layout } = chart.frame ?? chart.figure;
    if (this.curves) showFrame(chart, curvesFrame(chart.figure, layout, this.curves, this.outlook));
  }

  writeSmallPrint() {
    const { curves, outlook, stepping } = this;
    this.hasSmallPrintDue = false;
    if (!this.isLive()) return;
    paint({
      ...(outlook && outlookInWords(outlook, stepping)),
      ...(curves && curvesInWords(curves, outlook, stepping)),
    });
  }
}

/** @param {Chart} chart */
const isMain = ({ host }) => host.dataset.chart === "infected";
