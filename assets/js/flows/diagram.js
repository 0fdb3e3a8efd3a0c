// The live flow diagram: keeps its picture with the room, the run, the clock and the slider in hand.

import { showMoment } from "../charts.js";
import { one } from "../dom.js";
import { HORIZON } from "../scale.js";
import { Machine } from "../solver/machine.js";
import { modelOf, state } from "../state.js";
import { settingOf } from "../stepping.js";
import { Clock } from "./clock.js";
import { litBy, watchHand } from "./hand.js";
import { labelsWhenLit } from "./labels.js";
import { Picture } from "./picture.js";
import { drawingFor, measurer } from "./room.js";
import { Run } from "./run.js";
import { Tooltip, tooltipLines } from "./tooltip.js";

/** @import { Curves, Numbers } from "../types.js" */
/** @import { Network } from "./layout.js" */

/** The server's curves. The charts have every one of them, so they are not sent twice. */
function curvesAtRest() {
  const { figures, stepping } = state.good;
  const traces = Object.values(figures).flatMap(({ data }) => data);
  const own = (/** @type {number} */ index) => traces.find((each) => each.follows === "state" && each.state === index);
  const headline = traces.find(({ follows }) => follows === "headline");
  const states = stepping.states.map((_, index) => (own(index) ?? headline)?.y ?? []);
  return { times: /** @type {Numbers} */ (figures.infected.times), states };
}

export class Diagram {
  /** @param {HTMLElement} host */
  constructor(host) {
    this.host = host;
    this.sheet = one(".sheet", host);
    this.measure = measurer(host);
    this.ending = new AbortController();
    const { signal } = this.ending;
    /** @type {Network} */
    this.network = { boxes: [], arrows: [] };
    /** @type {Picture | null} */
    this.picture = null;
    /** @type {Run | null} */
    this.run = null;
    /** @type {import("./run.js").Tops | null} */
    this.tops = null;
    /** @type {Record<string, string | null>} What each part was last made for, so that it is not made again. */
    this.madeFor = { scene: "", room: "", light: null, mark: null };
    this.clock = new Clock(one(".clock", host), () => this.show());
    this.tooltip = new Tooltip(host, signal, () => {
      this.picture?.point(this.tooltip.pointed);
      this.show();
    });
    this.inHand = watchHand(signal, () => this.light());
    document.addEventListener("epiheed-stepped", ({ detail }) => this.follow(detail), { signal });
    this.sizes = new ResizeObserver(() => this.fitSoon());
    this.sizes.observe(this.sheet);
  }

  /**
   * Take the page that the server has sent.
   * @param {Network} network
   */
  rest(network) {
    if (this.ending.signal.aborted) return;
    const { stepping, workspace } = state.good;
    const { program, setting, timeUnit, infected } = stepping;
    const { lesson, step } = workspace.display;
    const scene = JSON.stringify([modelOf(state.good), workspace.scenario.preset, lesson, lesson && step]);
    const isNew = scene !== this.madeFor.scene;
    if (JSON.stringify(network) !== JSON.stringify(this.network)) this.replace(network);
    if (isNew) this.clock.pause();
    Object.assign(this.madeFor, { scene, light: null, mark: null });
    this.run = new Run(program && new Machine(program), setting, curvesAtRest());
    this.tops = this.run.tops(network, isNew ? null : this.tops);
    Object.assign(this.clock, { horizon: setting.horizon, unit: timeUnit });
    if (isNew) this.clock.startNear(this.run.tellingTime(program?.headline ?? infected));
    this.host.classList.toggle("has-rates", Boolean(program));
    this.show();
  }

  /**
   * Laying out takes a few frames' time, so the rest of the page is painted first.
   * @param {Network} network
   */
  replace(network) {
    Object.assign(this, { network, picture: null, tops: null });
    this.madeFor.room = null;
    this.sheet.replaceChildren();
    this.fitSoon();
  }

  fitSoon() {
    requestAnimationFrame(() => setTimeout(() => this.fit()));
  }

  /** @param {Curves} curves */
  follow(curves) {
    const setting = settingOf(state.good, state.draft.scenario);
    if (!setting || !this.run) return;
    this.run = new Run(this.run.machine, setting, curves);
    this.clock.horizon = setting.horizon;
    this.show();
  }

  fit() {
    const { host, sheet, network, measure } = this;
    if (!this.run || !sheet.clientWidth) return;
    // The room is what the page offers, before the diagram asks for more.
    const [asked, scrolled] = [host.style.minHeight, [one("#panel").scrollTop, scrollY]];
    host.classList.toggle("narrow", sheet.clientWidth < 480);
    host.style.minHeight = "";
    const rem = parseFloat(getComputedStyle(document.documentElement).fontSize);
    const room = { width: sheet.clientWidth, height: sheet.clientHeight, rem, measure };
    const below = host.clientHeight - room.height;
    host.style.minHeight = asked;
    if (one("#panel").scrollTop !== scrolled[0]) one("#panel").scrollTop = scrolled[0];
    if (scrollY !== scrolled[1]) scrollTo(scrollX, scrolled[1]);
    if (JSON.stringify(room) === this.madeFor.room) return;
    Object.assign(this.madeFor, { room: JSON.stringify(room), light: null });
    const drawing = drawingFor(network, room);
    host.style.minHeight = drawing.grid.y.length > room.height ? `${Math.ceil(drawing.grid.y.length + below)}px` : "";
    host.classList.toggle("has-drives", drawing.drives.length > 0);
    this.picture = new Picture(network, drawing);
    this.tooltip.pointed = null;
    sheet.replaceChildren(this.picture.element);
    this.show();
  }

  show() {
    const { picture, run, tops, clock, tooltip } = this;
    if (!picture || !run || !tops) return;
    const moment = run.at(clock.time);
    picture.show(moment, tops);
    clock.show();
    tooltip.show(tooltip.pointed && tooltipLines(this.network, tooltip.pointed, moment, clock.unit));
    const marked = `${clock.time} ${clock.horizon}`;
    if (marked !== this.madeFor.mark) showMoment(clock.time);
    this.madeFor.mark = marked;
    this.light();
  }

  light() {
    const { picture } = this;
    const slider = this.inHand();
    if (!picture || this.madeFor.light === slider) return;
    this.madeFor.light = slider;
    const lit = litBy(picture.network, state.good.stepping, slider);
    picture.light(lit, labelsWhenLit(picture.network, picture.drawing, this.measure, lit.arrows));
    this.host.classList.toggle("clock-lit", slider === HORIZON);
  }

  end() {
    this.clock.pause();
    this.ending.abort();
    this.sizes.disconnect();
    this.run = null;
    showMoment(null);
  }
}
