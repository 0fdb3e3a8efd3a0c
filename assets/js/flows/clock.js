// The time that the diagram shows, with its scrubber and its play button.

import { field, one } from "../dom.js";
import { rounded } from "../markup.js";

const PLAY_MILLISECONDS = 12000;
const STEPS_WITH_REDUCED_MOTION = 10;

/**
 * A round step that gives a run between 100 and 500 positions.
 * @param {number} horizon
 */
export function stepFor(horizon) {
  const power = 10 ** Math.floor(Math.log10(horizon / 100) + 1e-9);
  return horizon / power > 500 ? 5 * power : power;
}

export class Clock {
  /**
   * @param {HTMLElement} host
   * @param {() => void} onMove
   */
  constructor(host, onMove) {
    this.button = one("button", host);
    this.scrubber = field("input", host);
    this.reading = one(".moment", host).appendChild(document.createTextNode(""));
    this.onMove = onMove;
    /** It outlasts a horizon that is dragged below it and back. */
    this.chosen = 0;
    this.horizon = 1;
    this.unit = "";
    this.request = 0;
    this.pausedAt = NaN;
    this.button.addEventListener("click", () => (this.request ? this.pause() : this.play()));
    this.scrubber.addEventListener("input", () => {
      this.pause();
      this.moveTo(Number(this.scrubber.value) * stepFor(this.horizon));
    });
  }

  get time() {
    return Math.min(this.chosen, this.horizon);
  }

  /** @param {number} time */
  moveTo(time) {
    this.chosen = time;
    this.onMove();
  }

  /**
   * Choose the round time nearest to this one. An early time keeps two digits, however long the run.
   * @param {number} time
   */
  startNear(time) {
    const step = stepFor(this.horizon);
    this.chosen = time < 10 * step ? Number(time.toPrecision(2)) : Math.round(time / step) * step;
  }

  show() {
    const { scrubber, time, horizon } = this;
    const step = stepFor(horizon);
    const words = `${this.unit} ${rounded(this.request && time < horizon ? Math.round(time / step) * step : time, 4)}`;
    const [last, position] = [horizon, time].map((each) => Math.ceil(each / step - 1e-6));
    if (this.reading.data === words && scrubber.max === String(last)) return;
    this.reading.data = words;
    scrubber.max = String(last);
    scrubber.value = String(position);
    scrubber.style.setProperty("--share", String(position / last));
    scrubber.setAttribute("aria-valuetext", words);
  }

  /** From the start, unless it was paused part of the way. */
  play() {
    const from = this.pausedAt === this.time && this.time < this.horizon ? this.time / this.horizon : 0;
    const isStepped = matchMedia("(prefers-reduced-motion: reduce)").matches;
    const began = performance.now();
    const advance = () => {
      const played = (performance.now() - began) / PLAY_MILLISECONDS;
      const steps = Math.floor(played * STEPS_WITH_REDUCED_MOTION) / STEPS_WITH_REDUCED_MOTION;
      const share = Math.min(from + (isStepped ? steps : played), 1);
      this.request = requestAnimationFrame(advance);
      this.moveTo(share * this.horizon);
      if (share === 1) this.pause();
    };
    this.button.setAttribute("aria-pressed", "true");
    advance();
  }

  pause() {
    if (!this.request) return;
    cancelAnimationFrame(this.request);
    this.request = 0;
    this.button.setAttribute("aria-pressed", "false");
    const step = stepFor(this.horizon);
    if (this.time < this.horizon) this.moveTo(Math.round(this.time / step) * step);
    this.pausedAt = this.time;
  }
}
