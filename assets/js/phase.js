// The phase portrait during a drag: every path is solved again, from the start that it had.

import { showFrame } from "./charts.js";
import { widened } from "./frames.js";
import { ownPath, ownPoint } from "./stepping.js";

/** @import { Chart } from "./charts.js" */
/** @import { Setting } from "./solver/machine.js" */
/** @import { Outlook, Page, Trace } from "./types.js" */

/** For the other starts. Those that must wait are left for the next frame. */
const MILLISECONDS_A_FRAME = 4;

export class Portrait {
  /**
   * @param {Chart} chart
   * @param {Page} page
   */
  constructor(chart, page) {
    this.chart = chart;
    this.page = page;
    const { data } = chart.figure;
    this.own = /** @type {Trace} */ (data.find(({ follows }) => follows === "path"));
    this.before = { ...this.own, follows: undefined, opacity: 0.3, meta: "before", hoverinfo: "skip" };
    /** @type {Trace[]} Longest waiting first. All are grey, as only the release says which end each leads to. */
    this.others = data
      .filter(({ follows }) => follows === "other path")
      .map((trace) => ({ ...trace, line: trace.line && { ...trace.line, color: "var(--muted)" } }));
    /** @type {Setting | null} */
    this.setting = null;
    this.waiting = 0;
  }

  /**
   * Returns whether some paths are still behind.
   * @param {Setting} sliders
   * @param {Outlook | null} outlook
   */
  follow(sliders, outlook) {
    const { chart, page } = this;
    const { pair, horizons } = chart.figure.layout.meta;
    const setting = { ...sliders, campaigns: [], seasons: [], horizon: Math.min(horizons * sliders.horizon, 1e6) };
    const moved = (/** @type {Trace} */ trace) => ({
      ...trace,
      ...ownPath(page, { ...setting, starts: trace.start ?? setting.starts }, pair),
    });
    if (sliders !== this.setting) {
      Object.assign(this, { setting: sliders, waiting: this.others.length, own: moved(this.own) });
    }
    const began = performance.now();
    for (; this.waiting && performance.now() - began < MILLISECONDS_A_FRAME; this.waiting -= 1)
      this.others = [...this.others.slice(1), moved(this.others[0])];
    const points = (outlook?.equilibria ?? [])
      .filter(({ period }) => !period)
      .map(({ state, verdict }) => ({
        ...{ xaxis: "x", follows: "outlook", ...ownPoint(page, setting, pair, state) },
        marker: { color: "var(--ink)", symbol: verdict === "stable" ? "circle" : "circle-open", size: 12 },
      }));
    let { layout } = chart.frame ?? chart.figure;
    for (const letter of ["x", "y"]) {
      const axis = layout[`${letter}axis`];
      const range = widened(axis, [{ xaxis: "x", y: this.own[letter] }], [], 0.25);
      if (range) layout = { ...layout, [`${letter}axis`]: { ...axis, range } };
    }
    showFrame(chart, { layout, data: [this.before, ...this.others, this.own, ...points] });
    return this.waiting > 0;
  }
}
