// Keeps the live part of the page with the hand. The curves come from the browser's solver and the outlook from a
// scan; a frame from the server stands in for whichever is missing.

import { snapshot } from "./before.js";
import { all } from "./dom.js";
import { askForFrame } from "./fallback.js";
import { placeMarkers } from "./marker.js";
import { report } from "./notice.js";
import { Painter } from "./painter.js";
import { scanOf, without } from "./scans.js";
import { trailAlong } from "./spectrum/panel.js";
import { shownPoints, state } from "./state.js";
import { canStep, checkAgainst, ownCurves, settingOf } from "./stepping.js";

/** @import { Control, Curves, Outlook, Page, Slider } from "./types.js" */
/**
 * @template Value
 * @typedef {{ value: Value | null, step: number, isStandIn: boolean }} Newest
 */

const SCAN_PATIENCE_MILLISECONDS = 1000;
const DIFFERED =
  "The curves drawn during that drag differed from the server’s. These are the server’s, " +
  "and this model’s drags now come from there.";

/**
 * A control without its reach if another value has changed since that was found.
 * @param {Control} control
 */
function current(control) {
  const [then, now] = [state.good.workspace, state.draft].map(({ scenario }) => without(scenario, control.name));
  return JSON.stringify(then) === JSON.stringify(now) ? control : { ...control, reach: undefined };
}

/**
 * Fetch what a drag of this slider will need.
 * @param {Control} control
 */
export function prepare(control) {
  if (!state.isSwitching && canStep(state.good)) scanOf(state.draft.scenario, current(control));
}

/**
 * Draw the eigenvalues' trail along the slider that was last in hand, or else the first. That is also the likeliest to be
 * dragged next, and a finger gives no warning.
 */
export function prepareTrail() {
  const controls = /** @type {Slider[]} */ (all("[data-slider]")).map(({ control }) => control);
  const control = controls.find(({ name }) => name === state.lastInHand) ?? controls[0];
  trailAlong(control && canStep(state.good) ? scanOf(state.draft.scenario, control) : null, control?.symbol);
}

/** Check the browser's solver against the page that has just arrived, and own up if the user saw it go wrong. */
export function checkOwnCurves() {
  const figures = Object.values(state.good.figures);
  if (!checkAgainst(state.good, figures) && document.body.dataset.curves === "browser") report({ error: DIFFERED });
}

/** One slider's frames, from its first move until the page has caught up with its last. */
export class Follower {
  /**
   * @param {Control} control
   * @param {boolean} goesOn Whether this carries on the last gesture.
   */
  constructor(control, goesOn) {
    /** @type {Page} */
    this.page = state.good;
    this.control = current(control);
    this.position = 0;
    /** Counts the hand's moves, so that a late answer cannot replace a newer picture. */
    this.step = 0;
    this.solvedStep = 0;
    this.answeredStep = 0;
    /** @type {Newest<Curves>} */
    this.curves = { value: null, step: 0, isStandIn: false };
    /** @type {Newest<Outlook>} */
    this.outlook = { value: null, step: 0, isStandIn: false };
    /** @type {import("./scans.js").Scan | undefined} */
    this.awaited = undefined;
    this.before = (goesOn && this.page.before) || snapshot(this.page);
    this.painter = new Painter(this.page, this.before, () => this.isLive);
    this.isScheduled = false;
  }

  get isLive() {
    return this.page === state.good && !state.isSwitching && state.follower === this;
  }

  /** @param {number} position */
  moveTo(position) {
    this.position = position;
    this.step += 1;
    this.schedule();
  }

  schedule() {
    if (this.isScheduled) return;
    this.isScheduled = true;
    requestAnimationFrame(() => {
      this.isScheduled = false;
      if (!this.isLive) return;
      const began = performance.now();
      if (this.solvedStep < this.step) this.solve();
      this.painter.show(this.curves.value, this.outlook.value, began);
      this.showProgress();
      if (this.painter.isBehind) this.schedule();
    });
  }

  solve() {
    const { page, step } = this;
    this.solvedStep = step;
    const setting = canStep(page) ? settingOf(page, state.draft.scenario) : null;
    const scan = setting && scanOf(state.draft.scenario, this.control);
    trailAlong(scan, this.control.symbol);
    if (!scan) return this.askServer();
    const outlook = scan.outlooks?.[this.position];
    // A gap in a scan may be a value that is not allowed, and the server's frame will say why.
    const curves = outlook === null ? null : ownCurves(page, setting, (outlook ?? page.outlook).hasR);
    if (curves) this.curves = { value: curves, step, isStandIn: false };
    if (curves) this.painter.setting = setting;
    if (outlook) this.outlook = { value: outlook, step, isStandIn: false };
    if (curves && outlook) {
      this.answeredStep = step;
      return report(null);
    }
    const patience = scan.outlooks ? 0 : scan.askedAt + SCAN_PATIENCE_MILLISECONDS - performance.now();
    if (!curves || patience <= 0) this.askServer();
    if (scan.outlooks || scan === this.awaited) return;
    this.awaited = scan;
    const again = () => this.moveTo(this.position);
    scan.over.then(again);
    setTimeout(() => scan.outlooks || again(), patience + 1);
  }

  askServer() {
    const { step, control } = this;
    const scenario = structuredClone(state.draft.scenario);
    askForFrame({
      body: { scenario, points: shownPoints(), name: control.name, reach: control.reach },
      isWanted: () => this.isLive && step > this.answeredStep,
      take: (answer) => {
        if (!this.isLive || step <= this.answeredStep) return;
        if (answer.error !== undefined) {
          if (!answer.busy) this.answeredStep = step;
          return report({ ...answer, isStale: true, isWaiting: true });
        }
        this.answeredStep = step;
        if (step > this.curves.step) this.curves = { value: answer.curves, step, isStandIn: true };
        if (step > this.outlook.step) this.outlook = { value: answer.outlook, step, isStandIn: true };
        report(null);
        this.schedule();
      },
    });
  }

  showProgress() {
    // The server's frames always trail the hand a little. Anything else that is behind it is dimmed.
    const [curvesFrom, outlookFrom] = [this.curves, this.outlook].map(({ step, isStandIn }) =>
      isStandIn ? "server" : step === this.solvedStep ? "browser" : "awaited",
    );
    const { dataset } = document.body;
    if (dataset.curves !== curvesFrom) dataset.curves = curvesFrom;
    if (dataset.outlook !== outlookFrom) dataset.outlook = outlookFrom;
    const values = { ...this.page.values, ...state.draft.scenario.set };
    placeMarkers(values, (this.outlook.value ?? this.page.outlook).r0, this.control.name);
  }
}
