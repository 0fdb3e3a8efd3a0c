// During a drag: keep a few frames in flight, skip the values between, and draw the newest answer.

import { markSliders } from "./charts.js";
import { OFFLINE, post } from "./network.js";
import { report } from "./notice.js";
import { settle } from "./release.js";
import { paint } from "./render.js";
import { POSITIONS, positionOf, showPosition, valueAt, written } from "./scale.js";
import { setValue, shownPoints, state } from "./state.js";
import { suspendView } from "./views.js";

// Browsers open six connections to a host.
const MOST_IN_FLIGHT = 6;
const PROSE_MILLISECONDS = 90;
const KEY_PAUSE_MILLISECONDS = 220;
const pace = { allowed: MOST_IN_FLIGHT, inFlight: 0, roundTrip: 0, notBefore: 0 };
let [drag, isHeld, idle] = [null, false, 0];

/** A drag's frames count until the page has caught up with its end, or has moved on to something else. */
const isLive = (own) =>
  own === drag && own.page === state.good && !state.isSwitching && Boolean(document.body.dataset.dragged);

export function slide(slider) {
  if (state.isSwitching || !state.good) return;
  const { name, scale, reach } = slider.control;
  const position = slider.value;
  const value = valueAt(scale, Number(position));
  if (!drag || !isLive(drag) || drag.name !== name) {
    // A refused value is no part of the new frames, so its box must not go on showing it.
    if (state.problem?.isStale && !state.problem.isWaiting) {
      paint({ controls: structuredClone(state.good.regions.controls) });
      slider.value = position;
    }
    drag = { name, reach, page: state.good, asked: 0, shown: 0, failures: 0 };
    document.body.dataset.dragged = name;
    document.body.dataset.settled = "false";
    for (const row of document.querySelectorAll("[data-param]"))
      row.classList.toggle("in-hand", row.dataset.param === name);
    // The charts stay put while the sentence above them grows shorter.
    const verdict = document.querySelector(".verdict");
    verdict.style.setProperty("--held", `${verdict.offsetHeight}px`);
    suspendView();
  }
  state.dragged = slider;
  setValue(name, value);
  showPosition(slider, value);
  Object.assign(slider.closest("[data-param]").querySelector("[data-exact]"), {
    value: written(value),
    isBeingEdited: false,
  });
  drag.isDue = true;
  request(drag);
  clearTimeout(idle);
  if (!isHeld) idle = setTimeout(letGo, KEY_PAUSE_MILLISECONDS);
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

async function request(own) {
  const now = performance.now();
  if (!own.isDue || pace.inFlight >= pace.allowed || !isLive(own)) return;
  clearTimeout(pace.timer);
  if (now < pace.notBefore) {
    pace.timer = setTimeout(() => request(own), pace.notBefore - now + 1);
    return;
  }
  own.isDue = false;
  pace.inFlight += 1;
  // Evenly spaced requests give evenly spaced answers.
  pace.notBefore = now + Math.min(250, Math.max(12, pace.roundTrip / pace.allowed));
  const order = (own.asked += 1);
  const { scenario, display } = state.draft;
  const body = { scenario, log: Boolean(display.log), points: shownPoints(), name: own.name, reach: own.reach };
  const answer = await post("drag", body)
    .then((response) => response.json())
    .catch(() => ({ error: OFFLINE, busy: true }));
  pace.inFlight -= 1;
  if (answer.busy) {
    own.isDue = true;
    own.failures += 1;
    Object.assign(pace, {
      allowed: 1,
      notBefore: performance.now() + Math.min(60 * own.failures, 1000) * (0.5 + Math.random()),
    });
  } else {
    own.failures = 0;
    pace.allowed = Math.min(MOST_IN_FLIGHT, pace.allowed + 0.25);
    pace.roundTrip += 0.3 * (performance.now() - now - pace.roundTrip);
  }
  if (order > own.shown && (!answer.busy || own.failures > 3)) {
    if (!own.newest) requestAnimationFrame(() => show(own));
    Object.assign(own, { shown: order, newest: answer });
  }
  request(drag);
}

function show(own) {
  const answer = own.newest;
  own.newest = null;
  if (!isLive(own)) return;
  if (answer.error) return report({ ...answer, isStale: true, isWaiting: true });
  report(null);
  paint(answer.regions, true);
  // Small print costs more to lay out than the curves do to draw, and nobody reads it at 60 a second.
  own.prose = answer.prose;
  own.proseTimer ??= setTimeout(() => {
    own.proseTimer = null;
    if (isLive(own)) paint(own.prose);
  }, PROSE_MILLISECONDS);
  markSliders({ ...state.good.values, ...state.draft.scenario.set }, answer.r0, own.name);
}

let sweep = null;

export function stopSweep() {
  if (!sweep) return;
  sweep.button.setAttribute("aria-pressed", "false");
  clearInterval(sweep.timer);
  sweep = null;
  letGo();
}

/** Sweep a slider through its threshold, or across its range if it has none. */
export function toggleSweep(button) {
  const wasThis = sweep?.button === button;
  stopSweep();
  if (wasThis) return;
  const slider = button.closest("[data-param]").querySelector("[data-slider]");
  const from = Number(slider.value);
  const marks = slider.control.marks.map((mark) => positionOf(slider.control.scale, mark));
  const mark = marks.find((position) => position > 0 && position < POSITIONS) ?? POSITIONS / 2;
  const beyond = marks.length ? Math.max(Math.abs(mark - from), POSITIONS / 6) : POSITIONS;
  const to = Math.max(1, Math.min(POSITIONS, mark + (from <= mark ? beyond : -beyond)));
  const [steps, interval] = matchMedia("(prefers-reduced-motion: reduce)").matches ? [5, 800] : [200, 20];
  let step = 0;
  const advance = () => {
    if (!slider.isConnected || state.isSwitching) return stopSweep();
    slider.value = Math.round(from + ((to - from) * (step += 1)) / steps);
    hold();
    slide(slider);
    if (step === steps) stopSweep();
  };
  button.setAttribute("aria-pressed", "true");
  sweep = { button, timer: setInterval(advance, interval) };
}
