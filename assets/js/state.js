// What the page knows. The server keeps nothing.

import { HORIZON } from "./scale.js";

/** @import { Page, Points, Problem, Slider, Slot, Workspace } from "./types.js" */

/** `good` and `draft` are null until the first page arrives, but no event is handled before that. */
export const state = {
  /** @type {Page} The last page that the server accepted. */
  good: /** @type {any} */ (null),
  /** @type {Workspace} The workspace with the edits made since. */
  draft: /** @type {any} */ (null),
  /** @type {Problem | null} */
  problem: null,
  /** @type {Points | null} The data points that lie over the curves. */
  points: null,
  /** @type {Slider | null} The slider in hand. */
  dragged: null,
  /** @type {import("./live.js").Follower | null} What draws its frames, until the page has caught up with it. */
  follower: null,
  /** The name of the slider that was moved last. */
  lastInHand: "",
  /** True while the sliders on screen belong to a scenario that is being replaced. */
  isSwitching: false,
  /** @type {Map<string, Slot>} */
  slots: new Map(),
};

const listeners = new Set();
let version = 0;

export const changes = {
  version: () => version,
  /** @param {() => void} listener */
  subscribe(listener) {
    listeners.add(listener);
    return () => listeners.delete(listener);
  },
};

function changed() {
  version += 1;
  listeners.forEach((listener) => listener());
}

/** @param {Problem | null} problem */
export function setProblem(problem) {
  if (problem === state.problem) return;
  state.problem = problem;
  changed();
}

/**
 * @param {string} name
 * @param {Slot | null} more
 */
export function setSlot(name, more) {
  if (more) state.slots.set(name, { ...state.slots.get(name), ...more });
  else state.slots.delete(name);
  changed();
}

/** A lesson sets its own scene, so the user's data waits until it is over. */
export const shownPoints = () => (state.draft?.display.lesson ? null : state.points);

/**
 * @param {string} name
 * @param {number | string} value
 */
export function setValue(name, value) {
  if (name === HORIZON) state.draft.scenario.days = value;
  else state.draft.scenario.set = { ...state.draft.scenario.set, [name]: value };
}

const unstored = new Map();

/** Kept through a reload where the browser allows it, and until then in any case. */
export const memory = {
  /**
   * @param {string} key
   * @param {"sessionStorage" | "localStorage"} area
   */
  get(key, area = "sessionStorage") {
    try {
      return unstored.has(key) ? unstored.get(key) : JSON.parse(window[area].getItem(`epiheed.${key}`) ?? "null");
    } catch {
      return null;
    }
  },
  /**
   * @param {string} key
   * @param {unknown} value
   * @param {"sessionStorage" | "localStorage"} area
   */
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

/** @param {Page | null} page */
export const modelOf = (page) => page?.workspace.scenario.model ?? page?.workspace.scenario.source;
