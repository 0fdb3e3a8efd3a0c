// What the page knows. The server keeps nothing.

import { HORIZON } from "./scale.js";

export const state = {
  /** The last page that the server accepted. */
  good: null,
  /** The workspace with the edits made since. */
  draft: null,
  /** { error, field, isStale } */
  problem: null,
  /** The data points that lie over the curves. */
  points: null,
  /** The slider in hand. */
  dragged: null,
  /** What draws its frames, until the page has caught up with it. */
  follower: null,
  /** True while the sliders on screen belong to a scenario that is being replaced. */
  isSwitching: false,
  /** Parts that arrive later, by name: { tree, status }. */
  slots: new Map(),
};

const listeners = new Set();
let version = 0;

export const changes = {
  version: () => version,
  subscribe(listener) {
    listeners.add(listener);
    return () => listeners.delete(listener);
  },
};

function changed() {
  version += 1;
  listeners.forEach((listener) => listener());
}

export function setProblem(problem) {
  if (problem === state.problem) return;
  state.problem = problem;
  changed();
}

export function setSlot(name, more) {
  if (more) state.slots.set(name, { ...state.slots.get(name), ...more });
  else state.slots.delete(name);
  changed();
}

/** A lesson sets its own scene, so the user's data waits until it is over. */
export const shownPoints = () => (state.draft?.display.lesson ? null : state.points);

export function setValue(name, value) {
  if (name === HORIZON) state.draft.scenario.days = value;
  else state.draft.scenario.set = { ...state.draft.scenario.set, [name]: value };
}

const unstored = new Map();

/** Kept through a reload where the browser allows it, and until then in any case. */
export const memory = {
  get(key, area = "sessionStorage") {
    try {
      return unstored.has(key) ? unstored.get(key) : JSON.parse(window[area].getItem(`epiheed.${key}`));
    } catch {
      return null;
    }
  },
  set(key, value, area = "sessionStorage") {
    unstored.set(key, value);
    try {
      window[area].removeItem(`epiheed.${key}`);
      if (value !== null) window[area].setItem(`epiheed.${key}`, JSON.stringify(value));
    } catch {
      // Storage is full or forbidden; `unstored` still has it.
    }
  },
};
