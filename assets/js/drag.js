// A slider in hand, by pointer, by keys or by the ▶ sweep.

import { all, field, one } from "./dom.js";
import { Follower } from "./live.js";
import { settle } from "./release.js";
import { paint } from "./render.js";
import { POSITIONS, positionOf, valueAt, written } from "./scale.js";
import { showPosition } from "./slider.js";
import { setValue, state } from "./state.js";
import { suspendView } from "./views.js";

/** @import { Slider } from "./types.js" */

const KEY_PAUSE_MILLISECONDS = 220;
const KEY_RUN_MILLISECONDS = 1200;
const SWEEP_MILLISECONDS = 4000;
const STEPS_WITH_REDUCED_MOTION = 5;
let [isHeld, idle, lastKeyed] = [false, 0, -Infinity];

/** @param {Element} part Any part of a slider's row. */
export const sliderBeside = (part) => /** @type {Slider} */ (field("[data-slider]", part.closest("[data-param]")));

/** @param {Slider} slider */
export function slide(slider) {
  if (state.isSwitching || !state.good) return;
  const { name, scale } = slider.control;
  const position = Number(slider.value);
  const value = valueAt(scale, position);
  const follower = state.follower?.isLive && state.follower.control.name === name ? state.follower : begin(slider);
  state.dragged = slider;
  setValue(name, value);
  const box = field("[data-exact]", slider.closest("[data-param]"));
  Object.assign(box, { value: written(value), isBeingEdited: false });
  showPosition(slider, value);
  follower.moveTo(position);
  clearTimeout(idle);
  lastKeyed = isHeld ? -Infinity : performance.now();
  if (!isHeld) idle = window.setTimeout(letGo, KEY_PAUSE_MILLISECONDS);
}

/** @param {Slider} slider */
function begin(slider) {
  const { control, value: position } = slider;
  // A refused value is no part of the new frames, so its box must not go on showing it.
  if (state.problem?.isStale && !state.problem.isWaiting) {
    paint({ controls: structuredClone(state.good.regions.controls) });
    slider.value = position;
  }
  // The charts stay put while the sentence above them grows shorter.
  const verdict = one(".verdict");
  verdict.style.setProperty("--held", `${verdict.getBoundingClientRect().height}px`);
  Object.assign(document.body.dataset, {
    dragged: control.name,
    settled: "false",
    hidden: state.good.hidden.join(" "),
  });
  for (const row of all("[data-param]")) row.classList.toggle("in-hand", row.contains(slider));
  suspendView();
  // Keys move a slider in steps, each with its own release, but a run of them is one gesture.
  const goesOn = !isHeld && state.lastInHand === control.name && performance.now() - lastKeyed < KEY_RUN_MILLISECONDS;
  state.lastInHand = control.name;
  return (state.follower = new Follower(control, goesOn));
}

export function hold() {
  isHeld = true;
}

export function letGo() {
  isHeld = false;
  clearTimeout(idle);
  if (!state.dragged) return;
  state.dragged = null;
  settle();
}

/** @type {{ button: Element, request: number } | null} */
let sweep = null;

export function stopSweep() {
  if (!sweep) return;
  sweep.button.setAttribute("aria-pressed", "false");
  cancelAnimationFrame(sweep.request);
  sweep = null;
  letGo();
}

/**
 * Sweep a slider through its threshold, or across its range if it has none.
 * @param {Element} button
 */
export function toggleSweep(button) {
  const wasThis = sweep?.button === button;
  stopSweep();
  if (wasThis) return;
  const slider = sliderBeside(button);
  const from = Number(slider.value);
  const marks = slider.control.marks.map((mark) => positionOf(slider.control.scale, mark));
  const mark = marks.find((position) => position > 0 && position < POSITIONS) ?? POSITIONS / 2;
  const beyond = marks.length ? Math.max(Math.abs(mark - from), POSITIONS / 6) : POSITIONS;
  const to = Math.max(1, Math.min(POSITIONS, mark + (from <= mark ? beyond : -beyond)));
  const steps = matchMedia("(prefers-reduced-motion: reduce)").matches ? STEPS_WITH_REDUCED_MOTION : POSITIONS;
  const began = performance.now();
  const advance = () => {
    if (!slider.isConnected || state.isSwitching) return stopSweep();
    const share = Math.min(1, Math.floor((steps * (performance.now() - began)) / SWEEP_MILLISECONDS) / steps);
    const position = String(Math.round(from + (to - from) * share));
    if (position !== slider.value) {
      slider.value = position;
      hold();
      slide(slider);
    }
    if (share === 1) stopSweep();
    else sweep = { button, request: requestAnimationFrame(advance) };
  };
  button.setAttribute("aria-pressed", "true");
  sweep = { button, request: requestAnimationFrame(advance) };
}
